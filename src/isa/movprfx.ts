// The rules for a MOVPRFX and the instruction after it.
import { type Instruction, type OperandName, UNPREDICATED } from './instruction.js';

/** A source in a syntax that is, or overlaps, a Z register: `z<m>`, `<V:n>` or a list. */
const VECTOR_SOURCE = /z<([nma])>|<(Vs?|Zlist):([nma])>/g;

/** The vector registers that an instruction reads, other than as its destructive operand. */
function otherSources(instruction: Instruction): number[] {
  return [...instruction.encoding.syntax.matchAll(VECTOR_SOURCE)].flatMap(([, plain, speller, spelled]) => {
    const first = Number(instruction[(plain ?? spelled) as OperandName]);
    return Array.from({ length: speller === 'Zlist' ? instruction.count : 1 }, (_, i) => (first + i) % 32);
  });
}

/** A conversion's predicate governs the larger of its two sizes. The size of a second source does not count. */
const governedSize = ({ encoding, esize, ssize }: Instruction): number =>
  encoding.syntax.includes('z<n>') ? Math.max(esize, ssize) : esize;

/** The rule that a MOVPRFX and the next instruction break, if any. `next` is missing where nothing decodes. */
export function prefixProblem(prefix: Instruction, next: Instruction | undefined): string | undefined {
  // A debugger may plant a breakpoint over any instruction.
  if (next?.op === 'brk' || next?.op === 'hlt') return undefined;
  if (!next || next.encoding.prefix === 'none') return 'the next instruction cannot be prefixed';
  if (next.d !== prefix.d) return `the next instruction must have the same destination, z${prefix.d}`;
  if (otherSources(next).includes(prefix.d)) return `the destination, z${prefix.d}, must not be another source too`;
  if (prefix.g === UNPREDICATED) return undefined;
  if (next.encoding.prefix === 'unpredicated' || next.g === UNPREDICATED) {
    return 'the next instruction allows only an unpredicated prefix';
  }
  if (next.g !== prefix.g) return `the next instruction must have the same governing predicate, p${prefix.g}`;
  if (governedSize(next) !== prefix.esize) {
    return `the next instruction must have the same element size, ${prefix.esize} bits`;
  }
  return undefined;
}

/** Tells both forms of MOVPRFX without decoding. */
export const isMovprfx = (word: number): boolean =>
  (word & 0xfffffc00) === 0x0420bc00 || (word & 0xff3ee000) === 0x04102000;
