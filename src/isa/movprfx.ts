// The rules for a MOVPRFX and the instruction after it.
import type { Encoding } from './format.js';
import { type Instruction, type OperandName, UNPREDICATED } from './instruction.js';

/** A source in a syntax that is, or overlaps, a Z register: `z<m>`, `<V:n>` or a list. */
const VECTOR_SOURCE = /z<([nma])>|<(Vs?|Zlist):([nma])>/g;

/** What the rules ask about either instruction of a pair. */
export interface PairFacts {
  /** Which MOVPRFX may come before it. */
  readonly prefix: Encoding['prefix'];
  readonly d: number;
  readonly g: number;
  /** The size of the elements that its predicate governs. */
  readonly size: number;
  /** The vector registers that it reads, other than as its destructive operand. */
  readonly sources: readonly number[];
}

/** The operands that name those registers, and whether each starts a list. */
export const sourceOperands = ({ syntax }: Encoding): [name: OperandName, isList: boolean][] =>
  [...syntax.matchAll(VECTOR_SOURCE)].map(([, plain, speller, spelled]) => [
    (plain ?? spelled) as OperandName,
    speller === 'Zlist',
  ]);

export function pairFacts(instruction: Instruction): PairFacts {
  const { encoding, d, g, esize, ssize, count } = instruction;
  const sources = sourceOperands(encoding).flatMap(([name, isList]) =>
    Array.from({ length: isList ? count : 1 }, (_, index) => (Number(instruction[name]) + index) % 32),
  );
  // A conversion's predicate governs the larger of its two sizes. The size of a second source does not count.
  const size = encoding.syntax.includes('z<n>') ? Math.max(esize, ssize) : esize;
  return { prefix: encoding.prefix, d, g, size, sources };
}

/** The rule that a MOVPRFX and the next instruction break, if any. */
export function pairProblem(prefix: PairFacts, next: PairFacts | undefined): string | undefined {
  if (!next || next.prefix === 'none') return 'the next instruction cannot be prefixed';
  if (next.d !== prefix.d) return `the next instruction must have the same destination, z${prefix.d}`;
  if (next.sources.includes(prefix.d)) return `the destination, z${prefix.d}, must not be another source too`;
  if (prefix.g === UNPREDICATED) return undefined;
  if (next.prefix === 'unpredicated' || next.g === UNPREDICATED) {
    return 'the next instruction allows only an unpredicated prefix';
  }
  if (next.g !== prefix.g) return `the next instruction must have the same governing predicate, p${prefix.g}`;
  if (next.size !== prefix.size) return `the next instruction must have the same element size, ${prefix.size} bits`;
  return undefined;
}

/** The same for two instructions. `next` is missing where nothing decodes. */
export function prefixProblem(prefix: Instruction, next: Instruction | undefined): string | undefined {
  // A debugger may plant a breakpoint over any instruction.
  if (next?.op === 'brk' || next?.op === 'hlt') return undefined;
  return pairProblem(pairFacts(prefix), next && pairFacts(next));
}

/** Tells both forms of MOVPRFX without decoding. */
export const isMovprfx = (word: number): boolean =>
  (word & 0xfffffc00) === 0x0420bc00 || (word & 0xff3ee000) === 0x04102000;
