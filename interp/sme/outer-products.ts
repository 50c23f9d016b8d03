import { extend, times } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import type { Instruction } from '../../src/isa/instruction.js';
import type { OUTER_PRODUCT_FORMATS, OuterOp } from '../../src/isa/sme/outer-products.js';
import { bfloatDot, halfDot } from '../../src/softfloat/dot.js';
import { addFp8Products } from '../../src/softfloat/fp8.js';
import { multiplyAdd } from '../../src/softfloat/index.js';
import { formatOf } from '../float/sources.js';
import { readPredicate, readVector, writeVector } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { asForZa, tileRow } from './array.js';

/** The source elements that go with one row or column. An inactive one is missing. */
type Group = readonly (bigint | undefined)[];

type Operation = (cpu: Cpu, instruction: Instruction, old: bigint, row: Group, column: Group) => bigint;

/** A group of floats as one value, in which an inactive element is a positive zero. */
const packed = (group: Group, { ssize }: Instruction, isNegated = 0): bigint =>
  group.reduce<bigint>((all, bits, index) => {
    const element = bits === undefined ? 0n : bits ^ (BigInt(isNegated) << BigInt(ssize - 1));
    return all | (element << BigInt(index * ssize));
  }, 0n);

const floats =
  (dot: typeof halfDot): Operation =>
  (cpu, instruction, old, row, column) =>
    dot(cpu, old, packed(row, instruction, instruction.negate), packed(column, instruction));

const OPERATIONS: Readonly<Record<OuterOp, Operation>> = {
  float: (cpu, instruction, ...operands) =>
    floats((env, ...sources) => multiplyAdd(env, formatOf(instruction), ...sources))(cpu, instruction, ...operands),
  half: floats(halfDot),
  bfloat: floats(bfloatDot),
  fp8(cpu, { esize }, old, row, column) {
    const [xs, ys] = [row, column].map((group) => group.map((bits = 0n) => bits));
    return addFp8Products(cpu, esize, old, xs, ys);
  },
  integer(_, { ssize, signed, signed2, negate }, old, row, column) {
    const products = row.map((x = 0n, index) => extend(x, ssize, signed) * extend(column[index] ?? 0n, ssize, signed2));
    return products.reduce((total, product) => (negate ? total - product : total + product), old);
  },
  bits(_, { negate }, old, [x = 0n], [y = 0n]) {
    const equal = BigInt(32 - (x ^ y).toString(2).replaceAll('0', '').length);
    return negate ? old - equal : old + equal;
  },
  addRow: (_cpu, _instruction, old, _row, [y = 0n]) => old + y,
  addColumn: (_cpu, _instruction, old, [x = 0n]) => old + x,
};

export const OUTER_PRODUCT_SEMANTICS: Semantics<typeof OUTER_PRODUCT_FORMATS> = {
  outerProduct(cpu, instruction) {
    const { op, tile, n, m, g, a, esize, ssize, part, part2 } = instruction;
    const [side, ways] = [cpu.svl / esize, esize / ssize];
    const groupsOf = (register: number, predicate: number): Group[] => {
      const active = readPredicate(cpu, predicate, ssize);
      const elements = readVector(cpu, register, ssize).map((value, index) => (active[index] ? value : undefined));
      return times(side, (index) => elements.slice(ways * index, ways * (index + 1)));
    };
    const rows = [groupsOf(n, g), groupsOf(n + part, g)];
    const columns = [groupsOf(m, a), groupsOf(m + part2, a)];
    const halfOf = (index: number): number => Number(index >= side / 2);
    const element = (old: bigint, row: number, column: number): bigint => {
      const [x, y] = [rows[halfOf(column)][row], columns[halfOf(row)][column]];
      const hasPair = x.some((value, index) => value !== undefined && y[index] !== undefined);
      return hasPair ? OPERATIONS[op](cpu, instruction, old, x, y) : old;
    };
    asForZa(cpu, () => {
      for (let row = 0; row < side; row++) {
        const register = tileRow(tile, esize, row);
        writeVector(
          cpu,
          register,
          esize,
          readVector(cpu, register, esize).map((old, column) => element(old, row, column)),
        );
      }
    });
  },
};
