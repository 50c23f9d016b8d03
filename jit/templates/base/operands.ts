import { SECOND } from '../../../src/isa/base/modes.js';
import { js, type Library, library } from '../template.js';

export const operands: Library = library(
  js`
  const SHIFTS = [
    (value, amount) => unsigned(value << amount, esize),
    (value, amount) => value >> amount,
    (value, amount) => unsigned(signed(value, esize) >> amount, esize),
    (value, amount) => rotateRight(value, amount & (esize - 1), esize),
  ];
  const extendedRegister = () => extended(x(m), 8 << (extend & 3), extend >= 4) << shift;
  const secondOperand = () => {
    if (mode === SECOND.CONSTANT) return constant;
    if (mode === SECOND.EXTENDED) return unsigned(extendedRegister(), esize);
    return SHIFTS[shiftType](x(m, esize), shift);
  };
`,
  { SECOND },
);
