// Rows only say how to get from bits to text. Running their functions on a word that is partly known, and watching
// which fields they ask for, lets a search go the other way.
import { type Field, placeField, readField } from '../isa/bit-pattern.js';
import { operandRules } from '../isa/decode.js';
import type { Encoding, Fields } from '../isa/format.js';
import { Instruction } from '../isa/instruction.js';

/** Some bits of a word. A field is known whole or not at all. */
export interface Known {
  readonly mask: number;
  readonly bits: number;
}

export const NOTHING_KNOWN: Known = { mask: 0, bits: 0 };

export const withField = (known: Known, field: Field, value: number): Known => ({
  mask: known.mask | placeField(field, -1),
  bits: known.bits | placeField(field, value),
});

/** All that two agree on or only one knows, or nothing if they contradict each other. */
export const merge = (a: Known, b: Known): Known | undefined =>
  (a.bits ^ b.bits) & a.mask & b.mask ? undefined : { mask: a.mask | b.mask, bits: a.bits | b.bits };

/** A field with too many values to try one by one where that can be helped. */
export const isWide = ({ width }: Field): boolean => width > 6;

export type Question<Answer> = (instruction: Instruction, fields: Fields) => Answer;

/** An answer counts only if no field is `missing`. It is undefined where reserved values made the question fail. */
export interface Reply<Answer> {
  readonly answer: Answer | undefined;
  readonly missing: Field | undefined;
}

/** Asks questions about one encoding's partly known words. */
export class Probe {
  readonly isAllocated: Question<boolean> = (_, fields) => this.encoding.when(fields);
  private readonly fields: Fields = {};
  private readonly instruction: Instruction;
  private known = NOTHING_KNOWN;
  private missing: Field | undefined;

  constructor(readonly encoding: Encoding) {
    for (const field of encoding.fields) {
      const mask = placeField(field, -1);
      Object.defineProperty(this.fields, field.name, { get: () => this.read(field, mask) });
    }
    this.instruction = Object.create(new Instruction(encoding.value >>> 0, encoding, encoding.family, encoding.op));
    const { feature } = encoding;
    Object.defineProperty(this.instruction, 'feature', {
      get: () => (typeof feature === 'function' ? feature(this.fields) : feature),
    });
    for (const [name, rule] of operandRules(encoding)) {
      Object.defineProperty(this.instruction, name, { get: () => rule(this.fields) });
    }
  }

  private read(field: Field, mask: number): number {
    const isPreferred = !this.missing || (isWide(this.missing) && !isWide(field));
    if (!(this.known.mask & mask) && isPreferred) this.missing = field;
    return readField(field, this.known.bits);
  }

  ask<Answer>(known: Known, question: Question<Answer>): Reply<Answer> {
    this.known = known;
    this.missing = undefined;
    try {
      return { answer: question(this.instruction, this.fields), missing: this.missing };
    } catch {
      return { answer: undefined, missing: this.missing };
    }
  }

  /** False if the known bits alone break a condition. */
  mayHold(known: Known, condition: Question<boolean>): boolean {
    const { answer, missing } = this.ask(known, condition);
    return answer === true || missing !== undefined;
  }

  /** The words that have the known bits and meet a condition. Fields that it does not read are zero. */
  *words(known: Known, condition: Question<boolean>): Generator<number> {
    const { answer, missing } = this.ask(known, condition);
    if (missing) {
      for (let value = 0; value < 2 ** missing.width; value++)
        yield* this.words(withField(known, missing, value), condition);
    } else if (answer) yield (this.encoding.value | this.encoding.shouldBeOne | known.bits) >>> 0;
  }
}
