import type { BITS_FORMATS } from '../../../src/isa/base/bits.js';
import { js, type Templates, template } from '../template.js';
import { operands } from './operands.js';

const crcTables = new Map<number, Uint32Array>();

/** What each byte leaves after division by a polynomial, whose lowest power is in the highest bit. */
function crcTable(polynomial: number): Uint32Array {
  const divide = (rest: number, steps: number): number =>
    steps === 0 ? rest : divide((rest >>> 1) ^ (-(rest & 1) & polynomial), steps - 1);
  const table = crcTables.get(polynomial) ?? new Uint32Array(256).map((_, byte) => divide(byte, 8));
  crcTables.set(polynomial, table);
  return table;
}

const CRC_TABLES = {
  get crc32(): Uint32Array {
    return crcTable(0xedb88320);
  },
  get crc32c(): Uint32Array {
    return crcTable(0x82f63b78);
  },
};

export const BITS_TEMPLATES: Templates<typeof BITS_FORMATS> = {
  generalLogic: template(
    js`
    const LOGIC = { and: (y, z) => y & z, orr: (y, z) => y | z, eor: (y, z) => y ^ z };
    const result = unsigned(LOGIC[op](x(n, esize), negate ? ~secondOperand() : secondOperand()), esize);
    if (setsFlags) setAddFlags(result, 0, esize);
    setX(d, result, esize);
  `,
    operands,
  ),

  moveWide: template(js`setX(d, op === 'movk' ? (x(d) & ~(0xffff << shift)) | constant : constant, esize);`),

  bitfieldMove: template(js`
    const [lowest, position] = imm <= imm2 ? [imm, 0] : [0, esize - imm];
    const length = imm2 - lowest + 1;
    const field = (extended(x(n), imm2 + 1, signed) >> lowest) << position;
    setX(d, op === 'bfm' ? (x(d) & ~(ones(length) << position)) | field : field, esize);
  `),

  extractRegister: template(js`setX(d, join([x(m, esize), x(n, esize)], esize) >> shift, esize);`),

  generalUnary: template(js`
    const UNARY = {
      rbit: (value) => reverseGroups(value, esize, 1),
      rev: (value) => join(split(value, ssize, esize / ssize).map((part) => reverseGroups(part, ssize, 8)), ssize),
      clz: (value) => countLeadingZeros(value, esize),
      cls: (value) => countLeadingZeros(unsigned(value ^ (value << 1), esize) | 1, esize),
    };
    setX(d, UNARY[op](x(n, esize)), esize);
  `),

  crc: template(
    js`
    const step = (remainder, byte) => lookup(CRC_TABLES[op], (remainder ^ byte) & 255) ^ (remainder >> 8);
    setX(d, split(x(m), 8, esize / 8).reduce(step, x(n, 32)), 32);
  `,
    { CRC_TABLES },
  ),
};
