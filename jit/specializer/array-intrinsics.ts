// The built-in functions of templates that SME needs.
import { SPARE_OFFSET, SVCR_OFFSET, Z_STRIDE, ZT0_OFFSET } from '../../src/core/layout.js';
import { D, PART, VECTOR_OPERANDS } from '../../src/isa/lists.js';
import { add, multiply } from '../ir/arithmetic.js';
import { field, load } from '../ir/bits.js';
import type { Node } from '../ir/node.js';
import { constant, within, ZERO } from '../ir/ranges.js';
import { TILE_ROW } from '../runtime/scratch.js';
import { placeIn } from './accesses.js';
import { arrayRow, partsOfVector, selected } from './array.js';
import { ArrayVector } from './array-vector.js';
import type { Evaluation } from './evaluation.js';
import type { Register } from './pending-registers.js';
import { isVariable, ofInteger, toInteger, toNumber, type Value } from './value.js';

type Operands = Record<string, Value>;

/** Which vector of ZA is which is known only at run time, so an instruction that uses one is a transaction by itself. */
function standingAlone({ builder }: Evaluation, vector: ArrayVector): Value {
  Object.assign(builder.observed, { needsCommit: true, endsTransaction: true, usesArray: true });
  return vector as unknown as Value;
}

function arrayVector(now: Evaluation, member: number, row: number): Value {
  const { s, slice, tile, slicing, esize, vectors, rows } = now as unknown as Operands;
  const selector = field(now.builder.registers.x(s as Register), 0, 32);
  const shape = { slicing, esize, vectors, rows } as Record<'slicing' | 'esize' | 'vectors' | 'rows', number>;
  const selection = { ...shape, selector, slice: toInteger(slice), tile: toInteger(tile) };
  return standingAlone(now, selected(now.builder, selection, member, row));
}

/** Evaluates a family's template for each member of an instruction's lists. Its writes wait until the last is done. */
export function overLists(now: Evaluation, evaluate: () => void): void {
  const operands = now as unknown as Operands;
  const { vectors, rows, lists, za, slicing, esize } = operands as Record<string, number>;
  const firsts = VECTOR_OPERANDS.map((name) => operands[name]);
  // A tile of the widest elements may have fewer slices than a list has members.
  if (slicing !== 0 && vectors * esize > 128 && vectors * esize > now.VL) now.builder.observed.isRefused = true;
  now.isForZa = (za & D) !== 0;
  for (let index = 0; index < vectors * rows && !now.builder.observed.isRefused; index++) {
    const [member, row] = [Math.floor(index / rows), index % rows];
    const inZa = za === 0 ? undefined : arrayVector(now, member, row);
    VECTOR_OPERANDS.forEach((name, at) => {
      if (za & (1 << at)) operands[name] = inZa;
      else if (lists & (1 << at) && member > 0)
        operands[name] = ofInteger(field(add(toInteger(firsts[at]), constant(member)), 0, 5));
    });
    if (rows > 1) operands.part = operands.part2 = row;
    if (lists & PART) operands.part = member;
    evaluate();
  }
}

export function arrayIntrinsics(now: Evaluation): Readonly<Record<string, Value>> {
  const operands = now as unknown as Operands;
  const rowIndex = (): Node =>
    within(now.builder.registers.scalar(TILE_ROW, 4), 0, 2048 / toNumber(operands.esize) - 1);
  const vectorAt = (offset: number, index: Value): Value =>
    standingAlone(
      now,
      isVariable(index)
        ? new ArrayVector(offset, multiply(index, constant(Z_STRIDE)))
        : new ArrayVector(offset + Z_STRIDE * toNumber(index), ZERO),
    );
  return {
    arrayVector: (member: number, row = 0) => arrayVector(now, member, row),
    arrayRow: (index: Value) => standingAlone(now, arrayRow(toInteger(index))),
    lookUpTable: () => vectorAt(ZT0_OFFSET, 0),
    spare: (index: Value) => vectorAt(SPARE_OFFSET, index),
    rowIndex,
    lanesOfVector: (size: number) => ofInteger(partsOfVector(now.builder, size / 8)),
    elementOf({ offset, base }: ArrayVector, index: Value, size: number): Value {
      // Neighbours then share a base, and can be loaded as one vector.
      const place = placeIn(now.builder.registers.at(offset, base), multiply(toInteger(index), constant(size / 8)));
      return load(place, size / 8);
    },
    isAllTrue(n: Value, size: number): boolean {
      const { governors, areActive } = now.builder.assumption;
      return toInteger(n).max < 0 || (areActive && (governors.get(n as number) ?? Infinity) <= size);
    },
    forZa(compute: () => Value): Value {
      now.isForZa = true;
      return compute();
    },
    svcr: () => within(now.builder.registers.scalar(SVCR_OFFSET, 4), 0, 3),
    endBlock(): void {
      now.builder.observed.endsBlock = true;
    },
  };
}
