import { extend, signed, unsigned } from '../../src/core/big-integers.js';
import type { OpsOf } from '../../src/isa/format.js';
import type { LONG_FORMATS } from '../../src/isa/widening/long.js';
import { WIDE } from '../../src/isa/widening/shapes.js';
import { readElement, writeActive } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { narrowIndex, saturateResult, secondNarrowIndex } from './shapes.js';

interface Lane {
  readonly x: bigint;
  readonly y: bigint;
  readonly accumulator: bigint;
  readonly shift: number;
  readonly saturated: (value: bigint) => bigint;
}

const distance = (x: bigint, y: bigint): bigint => (x > y ? x - y : y - x);

function carrylessProduct(x: bigint, y: bigint): bigint {
  let product = 0n;
  for (let bit = 0n; y >> bit; bit++) if ((y >> bit) & 1n) product ^= x << bit;
  return product;
}

const LONG_OPS: Record<OpsOf<typeof LONG_FORMATS, 'long'>, (lane: Lane) => bigint> = {
  add: ({ x, y }) => x + y,
  sub: ({ x, y }) => x - y,
  abd: ({ x, y }) => distance(x, y),
  aba: ({ x, y, accumulator }) => accumulator + distance(x, y),
  mul: ({ x, y }) => x * y,
  mla: ({ x, y, accumulator }) => accumulator + x * y,
  mls: ({ x, y, accumulator }) => accumulator - x * y,
  sqdmul: ({ x, y, saturated }) => saturated(2n * x * y),
  sqdmla: ({ x, y, accumulator, saturated }) => saturated(accumulator + saturated(2n * x * y)),
  sqdmls: ({ x, y, accumulator, saturated }) => saturated(accumulator - saturated(2n * x * y)),
  pmul: ({ x, y }) => carrylessProduct(x, y),
  shl: ({ x, shift }) => x << BigInt(shift),
};

export const LONG_SEMANTICS: Semantics<typeof LONG_FORMATS> = {
  long(cpu, instruction) {
    const { op, d, n, m, esize, ssize, mode, part, shift } = instruction;
    const source = (register: number, at: number, size: number, isSigned = instruction.signed): bigint =>
      extend(readElement(cpu, register, at, size), size, isSigned);
    const saturated = (value: bigint): bigint => saturateResult(cpu, instruction, value, 1);
    writeActive(cpu, instruction, (e) => {
      const x = mode === WIDE ? source(n, e, esize) : source(n, narrowIndex(instruction, e, part), ssize);
      const y = source(m, secondNarrowIndex(instruction, e), ssize, instruction.signed2);
      const accumulator = signed(readElement(cpu, d, e, esize), esize);
      return LONG_OPS[op]({ x, y, accumulator, shift, saturated });
    });
  },

  longPairwise(cpu, instruction) {
    const { op, d, n, esize, ssize } = instruction;
    const source = (at: number): bigint => extend(readElement(cpu, n, at, ssize), ssize, instruction.signed);
    writeActive(cpu, instruction, (e) => {
      const accumulator = op === 'ada' ? readElement(cpu, d, e, esize) : 0n;
      return accumulator + source(2 * e) + source(2 * e + 1);
    });
  },

  /** Each even element gets a sum, and the odd one above it the carry. */
  longCarry(cpu, instruction) {
    const { op, d, n, m, esize, part } = instruction;
    writeActive(cpu, instruction, (e) => {
      const even = e & ~1;
      const y = readElement(cpu, n, even + part, esize);
      const carry = readElement(cpu, m, even + 1, esize) & 1n;
      const total = readElement(cpu, d, even, esize) + (op === 'sbcl' ? unsigned(~y, esize) : y) + carry;
      return e === even ? total : total >> BigInt(esize);
    });
  },
};
