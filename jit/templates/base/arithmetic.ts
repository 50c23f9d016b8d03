import { ZR } from '../../../src/core/layout.js';
import type { ARITHMETIC_FORMATS } from '../../../src/isa/base/arithmetic.js';
import { js, library, opening, type Templates, template } from '../template.js';
import { operands } from './operands.js';

/** N, Z, C and V one by one, for what the deferred flags cannot express. */
const explicitFlags = library(js`
  const sumFlags = (first, second, carry) => {
    const total = first + second + carry;
    const overflow = (first ^ total) & (second ^ total);
    return [bit(total, esize - 1), unsigned(total, esize) === 0, bit(total, esize), bit(overflow, esize - 1)];
  };
  const differenceFlags = (first, second) => {
    const overflow = (first ^ second) & (first ^ (first - second));
    return [bit(first - second, esize - 1), first === second, first >= second, bit(overflow, esize - 1)];
  };
`);

export const ARITHMETIC_TEMPLATES: Templates<typeof ARITHMETIC_FORMATS> = {
  addSubtract: opening(
    ['constant', 'imm', 'shift'],
    template(
      js`
    const [first, second] = [x(n, esize), secondOperand()];
    if (setsFlags && op === 'add') setAddFlags(first, second, esize);
    if (setsFlags && op === 'sub') setSubtractFlags(first, second, esize);
    setX(d, op === 'add' ? first + second : first - second, esize);
  `,
      operands,
    ),
    { d: [ZR], shift: [0] },
  ),

  addWithCarry: template(
    js`
    const HS = 2;
    const [first, second, carry] = [x(n, esize), unsigned(op === 'adc' ? x(m) : ~x(m), esize), holds(HS)];
    if (setsFlags) setFlags(...sumFlags(first, second, carry));
    setX(d, first + second + carry, esize);
  `,
    explicitFlags,
  ),

  conditionalCompare: opening(
    ['constant', 'cond', 'imm', 'imm2'],
    template(
      js`
    const [first, second, compares] = [x(n, esize), secondOperand(), holds(cond)];
    const compared = op === 'add' ? sumFlags(first, second, 0) : differenceFlags(first, second);
    setFlags(...compared.map((flag, i) => (bit(imm2, 3 - i) ? !compares || flag : compares && flag)));
  `,
      operands,
      explicitFlags,
    ),
  ),

  conditionalSelect: template(js`
    const OTHERWISE = { csel: (y) => y, csinc: (y) => y + 1, csinv: (y) => ~y, csneg: (y) => -y };
    setX(d, holds(cond) ? x(n, esize) : unsigned(OTHERWISE[op](x(m, esize)), esize), esize);
  `),

  generalMultiplyAdd: template(js`
    const product = extended(x(n), ssize, signed) * extended(x(m), ssize, signed);
    setX(d, negate ? x(a) - product : x(a) + product, esize);
  `),

  generalBinary: template(
    js`
    const shiftBy = (type) => (value, amount) => SHIFTS[type](value, amount & (esize - 1));
    const BINARY = {
      smulh: (first, second) => (signed(first, 64) * signed(second, 64)) >> 64,
      umulh: (first, second) => (first * second) >> 64,
      udiv: (first, second) => quotient(first, second, esize, false),
      sdiv: (first, second) => quotient(signed(first, esize), signed(second, esize), esize, true),
      lsl: shiftBy(0),
      lsr: shiftBy(1),
      asr: shiftBy(2),
      ror: shiftBy(3),
    };
    setX(d, BINARY[op](x(n, esize), x(m, esize)), esize);
  `,
    operands,
  ),

  pcRelative: opening(['imm'], template(js`setX(d, (op === 'adrp' ? pc & ~4095 : pc) + imm);`)),
};
