import { extend, signed, unsigned } from '../../src/core/big-integers.js';
import type { ARITHMETIC_FORMATS } from '../../src/isa/base/arithmetic.js';
import { conditionHolds, packFlags } from '../flags.js';
import { readX, writeX } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { SHIFTS, secondOperand } from './operands.js';

/** The flags of `x + y + carry`, where `x` and `y` are unsigned. */
function sumFlags(x: bigint, y: bigint, carry: bigint, bits: number): number {
  const sum = x + y + carry;
  const result = signed(sum, bits);
  const overflows = result !== signed(x, bits) + signed(y, bits) + carry;
  return packFlags(result < 0n, result === 0n, unsigned(sum, bits) !== sum, overflows);
}

const addSubtractFlags = (op: 'add' | 'sub', x: bigint, y: bigint, bits: number): number =>
  op === 'add' ? sumFlags(x, y, 0n, bits) : sumFlags(x, unsigned(~y, bits), 1n, bits);

type Binary = (x: bigint, y: bigint, bits: number) => bigint;

const shiftBy =
  (type: number): Binary =>
  (x, y, bits) =>
    SHIFTS[type](x, Number(y & 63n) % bits, bits);

const BINARY = {
  smulh: (x, y) => (signed(x, 64) * signed(y, 64)) >> 64n,
  umulh: (x, y) => (x * y) >> 64n,
  udiv: (x, y) => (y === 0n ? 0n : x / y),
  sdiv: (x, y, bits) => (y === 0n ? 0n : signed(x, bits) / signed(y, bits)),
  lsl: shiftBy(0),
  lsr: shiftBy(1),
  asr: shiftBy(2),
  ror: shiftBy(3),
} satisfies Record<string, Binary>;

const OTHERWISE = {
  csel: (y) => y,
  csinc: (y) => y + 1n,
  csinv: (y) => ~y,
  csneg: (y) => -y,
} satisfies Record<string, (y: bigint) => bigint>;

export const ARITHMETIC_SEMANTICS: Semantics<typeof ARITHMETIC_FORMATS> = {
  addSubtract(cpu, instruction) {
    const { op, d, n, esize } = instruction;
    const x = readX(cpu, n, esize);
    const y = secondOperand(cpu, instruction);
    if (instruction.setsFlags) cpu.nzcv = addSubtractFlags(op, x, y, esize);
    writeX(cpu, d, op === 'add' ? x + y : x - y, esize);
  },

  addWithCarry(cpu, { op, d, n, m, esize, setsFlags }) {
    const x = readX(cpu, n, esize);
    const y = unsigned(op === 'adc' ? cpu.x[m] : ~cpu.x[m], esize);
    const carry = cpu.nzcv & 2 ? 1n : 0n;
    if (setsFlags) cpu.nzcv = sumFlags(x, y, carry, esize);
    writeX(cpu, d, x + y + carry, esize);
  },

  conditionalCompare(cpu, instruction) {
    const { op, n, esize, cond, imm2 } = instruction;
    cpu.nzcv = conditionHolds(cond, cpu.nzcv)
      ? addSubtractFlags(op, readX(cpu, n, esize), secondOperand(cpu, instruction), esize)
      : imm2;
  },

  conditionalSelect(cpu, { op, d, n, m, esize, cond }) {
    writeX(cpu, d, conditionHolds(cond, cpu.nzcv) ? cpu.x[n] : OTHERWISE[op](cpu.x[m]), esize);
  },

  generalMultiplyAdd(cpu, { d, n, m, a, esize, ssize, signed: isSigned, negate }) {
    const product = extend(cpu.x[n], ssize, isSigned) * extend(cpu.x[m], ssize, isSigned);
    writeX(cpu, d, negate ? cpu.x[a] - product : cpu.x[a] + product, esize);
  },

  generalBinary(cpu, { op, d, n, m, esize }) {
    writeX(cpu, d, BINARY[op](readX(cpu, n, esize), readX(cpu, m, esize), esize), esize);
  },

  pcRelative(cpu, { op, d, imm }) {
    writeX(cpu, d, BigInt((op === 'adrp' ? cpu.pc - (cpu.pc % 4096) : cpu.pc) + imm));
  },
};
