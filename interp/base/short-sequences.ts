import { countLeadingZeros, extend, reverseBits, signed } from '../../src/core/big-integers.js';
import type { SHORT_SEQUENCE_FORMATS } from '../../src/isa/base/short-sequences.js';
import { readX, writeX } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { secondOperand } from './operands.js';

const MEASURES = {
  abs: (x, bits) => (signed(x, bits) < 0n ? -x : x),
  cnt: (x) => BigInt(x.toString(2).replaceAll('0', '').length),
  ctz: (x, bits) => BigInt(countLeadingZeros(reverseBits(x, bits), bits)),
} satisfies Record<string, (x: bigint, bits: number) => bigint>;

export const SHORT_SEQUENCE_SEMANTICS: Semantics<typeof SHORT_SEQUENCE_FORMATS> = {
  generalMeasure(cpu, { op, d, n, esize }) {
    writeX(cpu, d, MEASURES[op](readX(cpu, n, esize), esize), esize);
  },

  generalExtreme(cpu, instruction) {
    const { op, d, n, esize } = instruction;
    const [x, y] = [cpu.x[n], secondOperand(cpu, instruction)].map((value) => extend(value, esize, op[0] === 's'));
    writeX(cpu, d, x > y === op.endsWith('max') ? x : y, esize);
  },
};
