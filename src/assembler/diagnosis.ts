import type { Slot } from './candidates.js';
import { type CanonicalText, isRegister } from './canonical.js';
import { describeNames, describeNumbers, oneOf, type Span, shapeOfList } from './choices.js';
import { AssemblyError, quote } from './error.js';
import { takesLabel } from './operands.js';
import { type Known, withField } from './probe.js';
import type { Numeric, Spellings } from './spellings.js';
import { describe, textOf } from './tokens.js';

/** The other operands may rule out some of a short run's numbers, as an element's size does with shifts. */
const SHORT_RUN = 128;

/** What would have let some syntax go on. */
class Expected {
  readonly names = new Set<string>();
  readonly numbers = new Set<Numeric>();
  readonly spans: Span[] = [];
  readonly labelSpans: Span[] = [];
  readonly phrases = new Set<string>();
  error: AssemblyError | undefined;

  /** Someone who wrote a number, a list or a part of ZA where one may stand need not hear of the rest. */
  describe(found: string, foundNumber: boolean): string[] {
    const labels = describeNumbers([], this.labelSpans).map((range) => `a label at a distance of ${range}`);
    const numbers = [...describeNumbers(this.numbers, this.spans), ...labels];
    if (foundNumber && numbers.length > 0) return numbers;
    const names = [...this.names];
    const lists = names.filter((name) => found[0] === '{' && shapeOfList(name) === shapeOfList(found));
    if (lists.length > 0) return describeNames(lists, true);
    const parts = names.filter((name) => /^za(\d|\b)/.test(found) && name.startsWith('za'));
    return parts.length > 0
      ? describeNames(parts, false)
      : [...describeNames(names, false), ...numbers, ...this.phrases];
  }
}

/** Says why an instruction matches nothing, from the syntaxes that got furthest through its text. */
export class Diagnosis {
  private furthest = 0;
  private notes: ((expected: Expected) => void)[] = [];
  private matchedText = false;

  constructor(private readonly line: CanonicalText) {}

  expectText(position: number, text: string): undefined {
    if (/^[\w.]/.test(text)) this.note(position, ({ names }) => names.add(this.wordBefore(position) + text));
    else if (this.isBetweenTokens(position))
      this.note(this.line.text[position] === ' ' ? position + 1 : position, ({ phrases }) => phrases.add(`'${text}'`));
  }

  expectEnd(position: number): undefined {
    if (this.isBetweenTokens(position)) this.note(position, ({ phrases }) => phrases.add('the end of the line'));
  }

  expectNumber(position: number, value: Numeric): undefined {
    this.note(position, ({ numbers }) => numbers.add(value));
  }

  expectSlot(
    position: number,
    { prefix, placeholder }: Slot,
    spellings: Spellings,
    fits: (way: Known) => boolean,
  ): void {
    const before = this.wordBefore(position) + prefix;
    const { text } = this.line;
    // The z of `za` is not that of a vector.
    const reached =
      text.startsWith(prefix, position) && !text.startsWith('za', position) ? position + prefix.length : position;
    this.note(reached, ({ names, numbers, spans, labelSpans }) => {
      for (const [name, ways] of spellings.names) if (ways.some(fits)) names.add(before + name);
      for (const [number, ways] of spellings.numbers) {
        if (!ways.some(fits)) continue;
        if (before) names.add(before + number);
        else numbers.add(number);
      }
      for (const { known, field, from, first, step, length } of spellings.runs) {
        const last = first + step * BigInt(length - 1);
        const span = step > 0 ? { low: first, high: last, step } : { low: last, high: first, step: -step };
        if (length <= SHORT_RUN) {
          for (let index = 0; index < length; index++)
            if (fits(withField(known, field, from + index))) numbers.add(first + step * BigInt(index));
        } else if (fits(known)) (takesLabel(placeholder.speller) ? labelSpans : spans).push(span);
      }
    });
  }

  /** An expression is wrong in itself. */
  reject(position: number, error: AssemblyError): undefined {
    this.note(position, (expected) => {
      expected.error = error;
    });
  }

  rejectCombination(): undefined {
    this.matchedText = true;
  }

  error(): AssemblyError {
    const { tokens, endOf, mnemonic } = this.line;
    if (this.matchedText) return new AssemblyError(tokens[0], `${mnemonic} cannot take these operands together`);
    if (this.furthest <= endOf[0])
      return new AssemblyError(tokens[0], `there is no instruction ${quote(tokens[0].text)}`);
    const expected = new Expected();
    for (const note of this.notes) note(expected);
    const index = this.line.tokenAround(this.furthest);
    const token = tokens[index];
    const isMarked = tokens[index - 1].text === '#';
    const mayBeNoSymbol = isRegister(token.text) || (token.kind === 'word' && ![...expected.names].every(isRegister));
    if (expected.error && (isMarked || !mayBeNoSymbol)) return expected.error;
    const found = this.line.textOfToken(index);
    const choices = oneOf(expected.describe(found, isMarked || /^[\d-]/.test(token.text)));
    return new AssemblyError(token, `expected ${choices}, but found ${this.operandAt(index)}`);
  }

  /** The source from a token to the end of its operand. */
  private operandAt(index: number): string {
    const { tokens } = this.line;
    const isList = tokens[index].text === '{';
    if (!isList && !/^[\w+\-~(:.]/.test(tokens[index].text)) return describe(tokens[index]);
    const stops = isList ? ['}'] : [',', '[', ']', '/', '#'];
    const end = tokens.findIndex(({ kind, text }, at) => at > index && (kind === 'end' || stops.includes(text)));
    return quote(textOf(tokens.slice(index, isList ? end + 1 : end)));
  }

  private isBetweenTokens(position: number): boolean {
    return this.line.tokenAt.has(position) || this.line.text[position] === ' ';
  }

  private wordBefore(position: number): string {
    return /[\w.]*$/.exec(this.line.text.slice(Math.max(0, position - 16), position))?.[0] ?? '';
  }

  private note(position: number, note: (expected: Expected) => void): void {
    if (position > this.furthest) [this.furthest, this.notes] = [position, []];
    if (position === this.furthest) this.notes.push(note);
  }
}
