// What an instruction does with vector registers, as far as following data through them needs to know.
import { isSme } from '../../isa/classes.js';
import type { Role } from '../../isa/effects/family.js';
import { registerUseOf, roleOf } from '../../isa/effects/index.js';
import type { Instruction } from '../../isa/instruction.js';

export interface VectorUse {
  readonly role: Role;
  readonly reads: readonly number[];
  readonly writes: readonly number[];
  /** A register whose old value is only kept in the inactive lanes. */
  readonly keeps?: number;
}

const vectorsAmong = (names: readonly (string | undefined)[]): number[] =>
  names.filter((name) => name?.[0] === 'z').map((name) => Number(name?.slice(1)));

/** Outside SME's class, no instruction with bit 26 clear has a vector register. */
const MAY_HAVE_VECTORS = 1 << 26;

export function vectorUseOf(instruction: Instruction): VectorUse | undefined {
  if (!(instruction.word & MAY_HAVE_VECTORS) && !isSme(instruction.word)) return undefined;
  const use = registerUseOf(instruction);
  const [reads, writes, [keeps]] = [use.reads, use.writes, [use.keeps]].map(vectorsAmong);
  if (reads.length + writes.length === 0) return undefined;
  const role = roleOf(instruction);
  // A single element of a vector is a scalar, which has no lanes to fill.
  return { role, reads: role === 'fill' ? [] : reads, writes, keeps };
}
