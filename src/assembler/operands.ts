import { type CanonicalText, isRegister } from './canonical.js';
import { AssemblyError, quote } from './error.js';
import { integerOf, OPENING_MARKS, readExpression, type Scope } from './expression.js';
import { type Numeric, numeric } from './spellings.js';
import { Cursor } from './tokens.js';

/** An expression among an instruction's operands. */
export interface NumberOperand {
  readonly value: Numeric;
  /** Where it ends in the canonical text. */
  readonly end: number;
}

/** The spellers that take a label, and the bits of an address that count towards its distance. */
const LABEL_MASKS: ReadonlyMap<string | undefined, bigint> = new Map([
  ['Label', ~0n],
  ['Page', ~0xfffn],
]);

export const takesLabel = (speller: string | undefined): boolean => LABEL_MASKS.has(speller);

/** Works out the expressions of one instruction, wherever a syntax looks for one. */
export class NumberReader {
  private readonly results = new Map<number, NumberOperand | AssemblyError | undefined>();

  constructor(
    private readonly line: CanonicalText,
    private readonly scope: Scope,
    private readonly address: number,
  ) {}

  /**
   * The expression that starts at a token, or why it is wrong, or nothing if none starts there.
   * For a speller that takes a label, an address stands for its distance from the instruction.
   */
  at(index: number, speller: string | undefined): NumberOperand | AssemblyError | undefined {
    const mask = LABEL_MASKS.get(speller);
    const key = mask ? -index : index;
    if (!this.results.has(key)) this.results.set(key, this.read(index, mask));
    return this.results.get(key);
  }

  /** The bits in an element of the first operand, at which a negative number is taken as a bit pattern. */
  get elementBits(): number {
    const [, scalar, element] = /^[^ {]*[ {](\w)\w*(?:\.\d*(\w))?/.exec(this.line.text) ?? [];
    return { b: 8, h: 16, s: 32, w: 32 }[element ?? (scalar === 'w' ? scalar : '')] ?? 64;
  }

  private read(index: number, mask: bigint | undefined): NumberOperand | AssemblyError | undefined {
    const { tokens, endOf } = this.line;
    const first = tokens[index];
    if (first.kind === 'end' || (first.kind === 'mark' && !OPENING_MARKS.includes(first.text))) return undefined;
    if (!mask && tokens[index - 1].text !== '#' && isRegister(this.line.word(index))) return undefined;
    try {
      const cursor = new Cursor(tokens, index);
      const result = readExpression(cursor)(this.scope);
      const end = endOf[cursor.at - 1];
      if (typeof result.number === 'number') return { value: numeric(result.number), end };
      if (this.scope.leavesToLinker(result, mask === ~0n)) {
        if (mask || first.text === ':') return { value: 0n, end };
        return new AssemblyError(first, `${quote(first.text)} is not defined as a constant`);
      }
      const value = integerOf(result, first);
      // As in other assemblers, 64 bits are read as signed. Bit patterns get their top bits back when matched.
      if (!mask || !result.origin) return { value: value >> 63n === 1n ? BigInt.asIntN(64, value) : value, end };
      return { value: (value & mask) - (BigInt(this.address) & mask), end };
    } catch (error) {
      if (error instanceof AssemblyError) return error;
      throw error;
    }
  }
}
