import { signed } from '../../src/core/big-integers.js';
import { type BRANCH_FORMATS, LINK_REGISTER } from '../../src/isa/base/branches.js';
import { conditionHolds } from '../flags.js';
import { readX, writeX } from '../registers.js';
import type { Semantics } from '../semantics.js';

export const BRANCH_SEMANTICS: Semantics<typeof BRANCH_FORMATS> = {
  branch(cpu, { op, imm }) {
    if (op === 'bl') writeX(cpu, LINK_REGISTER, BigInt(cpu.pc + 4));
    cpu.nextPc = cpu.pc + imm;
  },

  branchOnFlags(cpu, { cond, imm }) {
    if (conditionHolds(cond, cpu.nzcv)) cpu.nextPc = cpu.pc + imm;
  },

  branchOnZero(cpu, { op, n, esize, imm }) {
    if ((readX(cpu, n, esize) === 0n) === (op === 'cbz')) cpu.nextPc = cpu.pc + imm;
  },

  branchOnBit(cpu, { op, n, index, imm }) {
    if ((((cpu.x[n] >> BigInt(index)) & 1n) === 0n) === (op === 'tbz')) cpu.nextPc = cpu.pc + imm;
  },

  branchOnComparison(cpu, { op, n, m, mode, esize, imm, imm2 }) {
    const [x, y] = [readX(cpu, n, esize), mode ? readX(cpu, m, esize) : BigInt(imm2)];
    const excess = signed(x, esize) - signed(y, esize);
    const holds = {
      eq: x === y,
      ne: x !== y,
      hi: x > y,
      hs: x >= y,
      lo: x < y,
      gt: excess > 0n,
      ge: excess >= 0n,
      lt: excess < 0n,
    };
    if (holds[op]) cpu.nextPc = cpu.pc + imm;
  },

  branchToRegister(cpu, { op, n }) {
    cpu.nextPc = cpu.pcFor(readX(cpu, n, 64));
    if (op === 'blr') writeX(cpu, LINK_REGISTER, BigInt(cpu.pc + 4));
  },
};
