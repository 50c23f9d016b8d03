import { ZR } from '../../../src/core/layout.js';
import type { BITS_FORMATS } from '../../../src/isa/base/bits.js';
import { type Table, table } from '../../runtime/links.js';
import { js, opening, type Templates, template } from '../template.js';
import { operands } from './operands.js';

/** What each byte leaves after division by a polynomial, whose lowest power is in the highest bit. */
function crcTable(name: string, polynomial: number): Table {
  const divide = (rest: number, steps: number): number =>
    steps === 0 ? rest : divide((rest >>> 1) ^ (-(rest & 1) & polynomial), steps - 1);
  return table(name, 32, () => new Uint32Array(256).map((_, byte) => divide(byte, 8)));
}

const CRC_TABLES = { crc32: crcTable('crc32', 0xedb88320), crc32c: crcTable('crc32c', 0x82f63b78) };

export const BITS_TEMPLATES: Templates<typeof BITS_FORMATS> = {
  generalLogic: opening(
    ['constant', 'shift'],
    template(
      js`
    const LOGIC = { and: (y, z) => y & z, orr: (y, z) => y | z, eor: (y, z) => y ^ z };
    const result = unsigned(LOGIC[op](x(n, esize), negate ? ~secondOperand() : secondOperand()), esize);
    if (setsFlags) setAddFlags(result, 0, esize);
    setX(d, result, esize);
  `,
      operands,
    ),
    { d: [ZR], n: [ZR], shift: [0] },
  ),

  moveWide: opening(
    ['constant', 'imm'],
    template(js`setX(d, op === 'movk' ? (x(d) & ~(0xffff << shift)) | constant : constant, esize);`),
  ),

  bitfieldMove: opening(
    ['imm', 'imm2'],
    template(js`
    const [right, top] = [imm & (esize - 1), imm2 & (esize - 1)];
    const [lowest, position] = right <= top ? [right, 0] : [0, (esize - right) & (esize - 1)];
    const source = isConstant(top) ? extended(x(n), top + 1, signed) : extended(x(n) << (esize - 1 - top), esize, signed) >> (esize - 1 - top);
    const moved = (source >> lowest) << position;
    setX(d, op === 'bfm' ? (x(d) & ~(ones(top - lowest + 1) << position)) | moved : moved, esize);
  `),
    // Extensions, and shifts to the right.
    { imm: [0], imm2: [7, 15, 31, 63] },
  ),

  extractRegister: opening(
    ['shift'],
    template(js`
    const joined = unsigned(join([x(m, esize), x(n, esize)], esize) >> shift, esize);
    setX(d, predictable(n === m, rotateRight(x(n, esize), shift & (esize - 1), esize), joined), esize);
  `),
  ),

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
