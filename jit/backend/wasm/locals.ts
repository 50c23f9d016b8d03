// Chooses the parts of the CPU's state that a function keeps in its locals.
import { NZCV_OFFSET, SP, X_OFFSET, Z_OFFSET, Z_STRIDE } from '../../../src/core/layout.js';
import { BUDGET_FLOOR, BUDGET_LEFT, BYTES_DONE, isVectorOffset, WIDE_REGISTERS } from '../../runtime/scratch.js';
import { isConstant } from '../op.js';
import { forEachStateAccess, type Statement } from '../statements.js';

export interface Local {
  readonly name: string;
  readonly bytes: number;
  isWritten: boolean;
}

const COUNTERS = new Map([
  [BUDGET_LEFT, 'left'],
  [BUDGET_FLOOR, 'least'],
  [BYTES_DONE, 'done'],
  [WIDE_REGISTERS, 'wide'],
]);

/** With more vectors than this, the host would only move them between the CPU's state and its stack. */
const MAX_VECTORS = 24;
/** The most ops that a loop over pieces may have once it is unrolled. */
const MAX_UNROLLED = 320;

export const isUnrolled = ({ bits, size }: Statement & { kind: 'pieces' }, vl: number): boolean =>
  (size * vl) / bits <= MAX_UNROLLED;

function nameOf(offset: number): string {
  if (offset < NZCV_OFFSET) return (offset - X_OFFSET) / 8 === SP ? 'sp' : `x${(offset - X_OFFSET) / 8}`;
  return COUNTERS.get(offset) ?? `z${Math.floor((offset - Z_OFFSET) / Z_STRIDE)}_${(offset % Z_STRIDE) / 16}`;
}

/** By offset. A vector register qualifies only if it is always moved in whole segments, at places that are known. */
export function chooseLocals(body: readonly Statement[], vl: number, mayHoldVectors: boolean): Map<number, Local> {
  const all = new Map<number, Local>();
  const inLoops = new Set<number>();
  const ruledOut = new Set<number>();
  const registerOf = (offset: number): number => (isVectorOffset(offset) ? offset - (offset % Z_STRIDE) : offset & ~7);
  forEachStateAccess(body, ({ access: { offset, bytes, stride, view }, base, isStore, depth, pieces }) => {
    const size = offset < NZCV_OFFSET ? 8 : isVectorOffset(offset) ? 16 : COUNTERS.has(offset) ? 4 : 0;
    if (size === 0) return;
    const isFixed = isConstant(base.op) && (stride === 0 || (pieces !== undefined && isUnrolled(pieces, vl)));
    if (!isFixed || bytes !== size || offset % size !== 0 || view.endsWith('_s')) ruledOut.add(registerOf(offset));
    for (let piece = 0; piece < (stride === 0 ? 1 : vl / (pieces?.bits ?? vl)); piece++) {
      const at = offset + piece * stride;
      const local = all.get(at) ?? { name: nameOf(at), bytes: size, isWritten: false };
      local.isWritten ||= isStore;
      all.set(at, local);
      if (depth > 0 || size === 4) inLoops.add(at);
    }
  });
  const chosen = [...all].filter(([offset]) => inLoops.has(offset) && !ruledOut.has(registerOf(offset)));
  const holdsVectors = mayHoldVectors && chosen.filter(([, { bytes }]) => bytes === 16).length <= MAX_VECTORS;
  return new Map(chosen.filter(([, { bytes }]) => holdsVectors || bytes < 16));
}
