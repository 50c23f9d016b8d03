// Matches an instruction's text against each syntax that has its mnemonic, gathering the bits that each piece implies.
import { decode } from '../isa/decode.js';
import { type Placeholder, spell } from '../isa/syntax.js';
import { type Candidate, candidatesFor, type Element, type Slot } from './candidates.js';
import { CanonicalText, canonical } from './canonical.js';
import { Diagnosis } from './diagnosis.js';
import { AssemblyError } from './error.js';
import type { Scope } from './expression.js';
import { type NumberOperand, NumberReader } from './operands.js';
import { type Known, merge, NOTHING_KNOWN, type Question } from './probe.js';
import { respellings } from './respellings.js';
import type { Numeric } from './spellings.js';
import type { Token } from './tokens.js';

/** Goes on from a place in the text with some bits known, and gives the word if the rest matches. */
type Rest = (position: number, known: Known) => number | undefined;

const MOST_WAYS = 64;
const DIGITS = /\d+/y;

class Matcher {
  private allows: Question<boolean>;

  constructor(
    private readonly line: CanonicalText,
    private readonly numbers: NumberReader,
    private readonly candidate: Candidate,
    private readonly diagnosis?: Diagnosis,
  ) {
    this.allows = candidate.allows;
  }

  match(): number | undefined {
    return this.sequence(this.candidate.elements, 0, 0, NOTHING_KNOWN, (position, known) =>
      this.finish(position, known),
    );
  }

  private sequence(
    elements: readonly Element[],
    index: number,
    position: number,
    known: Known,
    then: Rest,
  ): number | undefined {
    if (index === elements.length) return then(position, known);
    const element = elements[index];
    const rest: Rest = (next, more) => this.sequence(elements, index + 1, next, more, then);
    const { text, tokenAt } = this.line;
    switch (element.kind) {
      case 'gap':
        return tokenAt.has(this.pastSpace(position)) ? rest(this.pastSpace(position), known) : undefined;
      case 'text':
        if (text.startsWith(element.text, position)) return rest(position + element.text.length, known);
        return this.diagnosis?.expectText(position, element.text);
      case 'number': {
        const operand = this.numberAt(position);
        if (operand?.value === element.value) return rest(operand.end, known);
        return this.diagnosis?.expectNumber(position, element.value);
      }
      case 'slot':
        return this.slot(element, position, known, rest);
      case 'optional':
        return (
          this.sequence(element.elements, 0, position, known, rest) ??
          this.omitted(element.defaults, position, known, rest)
        );
    }
  }

  private slot(slot: Slot, start: number, known: Known, rest: Rest): number | undefined {
    const { text } = this.line;
    // This saves listing all the constants of an instruction that was given a register.
    if (slot.isNumber && !this.diagnosis && !this.numberAt(start, slot.placeholder.speller)) return undefined;
    const spellings = this.candidate.inverse.spellings(slot.placeholder);
    this.diagnosis?.expectSlot(start, slot, spellings, (more) => this.extend(known, more) !== undefined);
    if (!text.startsWith(slot.prefix, start)) return undefined;
    const position = start + slot.prefix.length;
    for (const length of spellings.nameLengths) {
      const word = this.name(slot, text.slice(position, position + length), position + length, known, rest);
      if (word !== undefined) return word;
    }
    const operand = spellings.hasNumbers ? this.numberAt(position, slot.placeholder.speller) : undefined;
    return operand && this.tryEach(this.waysToSpell(slot, operand.value), operand.end, known, rest);
  }

  private *waysToSpell({ placeholder }: Slot, value: Numeric): Generator<Known> {
    const { inverse } = this.candidate;
    // Where only some values of an operand have names, as with patterns and hints, all may be given as numbers.
    const isPartlyNamed = inverse.spellings(placeholder).names.size > 0 && placeholder.operand;
    const spellings = inverse.spellings(isPartlyNamed ? { ...placeholder, speller: undefined } : placeholder);
    yield* spellings.ofNumber(value);
    if (!spellings.isBitPattern || typeof value !== 'bigint' || value >= 0) return;
    const wrapped = value + (1n << BigInt(this.numbers.elementBits));
    if (wrapped > 0) yield* spellings.ofNumber(wrapped);
  }

  private name({ placeholder }: Slot, name: string, end: number, known: Known, rest: Rest): number | undefined {
    const spellings = this.candidate.inverse.spellings(placeholder);
    const ways = spellings.names.get(name);
    if (!ways || end > this.line.text.length) return undefined;
    if (ways.length <= MOST_WAYS) return this.tryEach(ways, end, known, rest);
    // A name that says so little, like the size of a bit mask, is checked when the other operands have said more.
    const before = this.allows;
    this.allows = (instruction, fields) =>
      before(instruction, fields) && canonical(String(spell(placeholder, instruction))) === name;
    const word = rest(end, known);
    this.allows = before;
    return word;
  }

  private omitted(
    [first, ...others]: readonly Placeholder[],
    position: number,
    known: Known,
    rest: Rest,
  ): number | undefined {
    if (!first) return rest(position, known);
    const ways = this.candidate.inverse.spellings(first).ofNumber(BigInt(first.fallback));
    return this.tryEach(ways, position, known, (_, more) => this.omitted(others, position, more, rest));
  }

  private pastSpace(position: number): number {
    return this.line.text[position] === ' ' ? position + 1 : position;
  }

  /** An expression, or the digits inside a word such as `z12.s`. */
  private numberAt(position: number, speller?: string): NumberOperand | undefined {
    const index = this.line.tokenAt.get(position);
    if (index === undefined) {
      DIGITS.lastIndex = position;
      const digits = DIGITS.exec(this.line.text)?.[0];
      return digits && !/^0./.test(digits) ? { value: BigInt(digits), end: DIGITS.lastIndex } : undefined;
    }
    const operand = index > 0 ? this.numbers.at(index, speller) : undefined;
    return operand instanceof AssemblyError ? this.diagnosis?.reject(position, operand) : operand;
  }

  private tryEach(ways: Iterable<Known>, position: number, known: Known, rest: Rest): number | undefined {
    for (const way of ways) {
      const more = this.extend(known, way);
      const word = more && rest(position, more);
      if (word !== undefined) return word;
    }
    return undefined;
  }

  /** Adds bits, unless they contradict those known or already make the word reserved. */
  private extend(known: Known, more: Known): Known | undefined {
    const merged = merge(known, more);
    return merged && this.candidate.inverse.probe.mayHold(merged, this.allows) ? merged : undefined;
  }

  private finish(position: number, known: Known): number | undefined {
    if (this.pastSpace(position) < this.line.text.length) return this.diagnosis?.expectEnd(this.pastSpace(position));
    const { probe, encoding } = this.candidate.inverse;
    for (const word of probe.words(known, this.allows)) {
      if (decode(word)?.encoding === encoding) return word;
    }
    return this.diagnosis?.rejectCombination();
  }
}

function firstMatch(line: CanonicalText, numbers: NumberReader, diagnosis?: Diagnosis): number | undefined {
  for (const candidate of candidatesFor(line.mnemonic)) {
    const word = new Matcher(line, numbers, candidate, diagnosis).match();
    if (word !== undefined) return word;
  }
  return undefined;
}

/** What surrounds an instruction. */
export interface Context {
  readonly address: number;
  readonly scope: Scope;
  /** The names that `.req` has given to registers. */
  readonly registerNames: ReadonlyMap<string, string> | undefined;
}

/** The word for one instruction's tokens. */
export function encodeInstruction(tokens: readonly Token[], { address, scope, registerNames }: Context): number {
  const line = new CanonicalText(tokens, registerNames);
  const numbers = new NumberReader(line, scope, address);
  const word = firstMatch(line, numbers);
  if (word !== undefined) return word;
  const words = tokens.map((_, at) => (at === 0 ? line.mnemonic : line.word(at)));
  for (const respelled of respellings({ tokens, words, scope })) {
    const other = new CanonicalText(respelled, registerNames);
    const word = firstMatch(other, new NumberReader(other, scope, address));
    if (word !== undefined) return word;
  }
  const diagnosis = new Diagnosis(line);
  firstMatch(line, numbers, diagnosis);
  throw diagnosis.error();
}
