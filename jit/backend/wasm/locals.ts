// Chooses the parts of the CPU's state that a function keeps in its locals.
import { NZCV_OFFSET, P_OFFSET, P_STRIDE, SP, X_OFFSET, Z_OFFSET, Z_STRIDE } from '../../../src/core/layout.js';
import {
  BUDGET_FLOOR,
  BUDGET_LEFT,
  BYTES_DONE,
  FLAG_OPERANDS,
  isVectorOffset,
  TESTED_MASK,
  TILE_ROW,
  WIDE_REGISTERS,
} from '../../runtime/scratch.js';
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
  [TILE_ROW, 'row'],
]);

/** With more vectors than this, the host would only move them between the CPU's state and its stack. */
const MAX_VECTORS = 24;
/** The most ops that a loop over pieces may have once it is unrolled. */
const MAX_UNROLLED = 800;

export const isUnrolled = ({ bits, size }: Statement & { kind: 'pieces' }, vl: number): boolean =>
  (size * vl) / bits <= MAX_UNROLLED;

/** Predicates are written a piece at a time and read whole, which would stall the host if they were in memory. */
export const isInBits = (offset: number): boolean =>
  (offset >= P_OFFSET && offset < Z_OFFSET) || (offset >= TESTED_MASK && offset < FLAG_OPERANDS);

function nameOf(offset: number): string {
  if (offset < NZCV_OFFSET) return (offset - X_OFFSET) / 8 === SP ? 'sp' : `x${(offset - X_OFFSET) / 8}`;
  if (offset < Z_OFFSET) return `p${Math.floor((offset - P_OFFSET) / P_STRIDE)}_${(offset % P_STRIDE) / 8}`;
  if (isVectorOffset(offset)) return `z${Math.floor((offset - Z_OFFSET) / Z_STRIDE)}_${(offset % Z_STRIDE) / 16}`;
  return COUNTERS.get(offset) ?? `tested${(offset - TESTED_MASK) / 8}`;
}

const sizeOf = (offset: number): number =>
  offset < NZCV_OFFSET || isInBits(offset) ? 8 : isVectorOffset(offset) ? 16 : COUNTERS.has(offset) ? 4 : 0;

function registerOf(offset: number): number {
  const stride = isVectorOffset(offset) ? Z_STRIDE : isInBits(offset) ? P_STRIDE : 4;
  return offset < NZCV_OFFSET ? offset & ~7 : offset - (offset % stride);
}

/** By offset. A register qualifies only if all its accesses are at places that are known, and fit its locals. */
export function chooseLocals(body: readonly Statement[], vl: number, mayHoldVectors: boolean): Map<number, Local> {
  const all = new Map<number, Local>();
  const wanted = new Set<number>();
  const ruledOut = new Set<number>();
  forEachStateAccess(body, ({ access: { offset, bytes, stride, view }, base, isStore, depth, pieces }) => {
    const size = sizeOf(offset);
    if (size === 0) return;
    const isFixed = isConstant(base.op) && (stride === 0 || (pieces !== undefined && isUnrolled(pieces, vl)));
    const fits = offset % bytes === 0 && (bytes === size || (isInBits(offset) && bytes < size));
    const isVectorState = size === 16 || isInBits(offset);
    if (!isFixed || !fits || view.endsWith('_s') || (isVectorState && !mayHoldVectors))
      ruledOut.add(registerOf(offset));
    for (let piece = 0; piece < (stride === 0 ? 1 : vl / (pieces?.bits ?? vl)); piece++) {
      const at = (offset + piece * stride) & -size;
      const local = all.get(at) ?? { name: nameOf(at), bytes: size, isWritten: false };
      local.isWritten ||= isStore;
      all.set(at, local);
      // A vector that is only written would take up one of the host's registers, to save one store.
      if (size === 4 || (depth > 0 && !(isVectorState && isStore))) wanted.add(at);
    }
  });
  const chosen = [...all].filter(([offset]) => wanted.has(offset) && !ruledOut.has(registerOf(offset)));
  const holdsVectors = chosen.filter(([, { bytes }]) => bytes === 16).length <= MAX_VECTORS;
  return new Map(chosen.filter(([, { bytes }]) => holdsVectors || bytes < 16));
}
