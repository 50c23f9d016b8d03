import {
  countLeadingZeros,
  extend,
  ones,
  reverseBits,
  reverseGroups,
  signed,
  unsigned,
} from '../../src/core/big-integers.js';
import type { BITS_FORMATS } from '../../src/isa/base/bits.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { packFlags } from '../flags.js';
import { readX, writeX } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { secondOperand } from './operands.js';

const LOGIC = {
  and: (x, y) => x & y,
  orr: (x, y) => x | y,
  eor: (x, y) => x ^ y,
} satisfies Record<string, (x: bigint, y: bigint) => bigint>;

const UNARY = {
  rbit: (x, { esize }) => reverseBits(x, esize),
  // Reversing all the bytes also reverses the containers, so those are put back.
  rev: (x, { esize, ssize }) => reverseGroups(reverseGroups(x, esize, 8), esize, ssize),
  clz: (x, { esize }) => BigInt(countLeadingZeros(x, esize)),
  cls: (x, { esize }) => BigInt(countLeadingZeros(unsigned(x ^ (x >> 1n), esize - 1), esize - 1)),
} satisfies Record<string, (x: bigint, instruction: Instruction) => bigint>;

/** With the lowest power in the highest bit. */
const POLYNOMIALS = { crc32: 0xedb88320n, crc32c: 0x82f63b78n };

export const BITS_SEMANTICS: Semantics<typeof BITS_FORMATS> = {
  generalLogic(cpu, instruction) {
    const { op, d, n, esize, negate } = instruction;
    const y = secondOperand(cpu, instruction);
    const result = LOGIC[op](cpu.x[n], negate ? ~y : y);
    if (instruction.setsFlags) {
      const value = signed(result, esize);
      cpu.nzcv = packFlags(value < 0n, value === 0n, false, false);
    }
    writeX(cpu, d, result, esize);
  },

  moveWide(cpu, { op, d, esize, shift, constant }) {
    writeX(cpu, d, op === 'movk' ? (cpu.x[d] & ~(0xffffn << BigInt(shift))) | constant : constant, esize);
  },

  bitfieldMove(cpu, { op, d, n, esize, imm: rotation, imm2: highest, signed: isSigned }) {
    const lowest = rotation <= highest ? rotation : 0;
    const position = BigInt(rotation <= highest ? 0 : esize - rotation);
    const length = highest - lowest + 1;
    const field = extend(cpu.x[n] >> BigInt(lowest), length, isSigned) << position;
    writeX(cpu, d, op === 'bfm' ? (cpu.x[d] & ~(ones(length) << position)) | field : field, esize);
  },

  extractRegister(cpu, { d, n, m, esize, shift }) {
    writeX(cpu, d, ((cpu.x[n] << BigInt(esize)) | readX(cpu, m, esize)) >> BigInt(shift), esize);
  },

  generalUnary(cpu, instruction) {
    const { op, d, n, esize } = instruction;
    writeX(cpu, d, UNARY[op](readX(cpu, n, esize), instruction), esize);
  },

  crc(cpu, { op, d, n, m, esize }) {
    let remainder = readX(cpu, n, 32) ^ readX(cpu, m, esize);
    for (let bit = 0; bit < esize; bit++) remainder = (remainder >> 1n) ^ (remainder & 1n ? POLYNOMIALS[op] : 0n);
    writeX(cpu, d, remainder, 32);
  },
};
