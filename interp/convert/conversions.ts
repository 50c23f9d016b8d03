import type { CONVERSION_FORMATS } from '../../src/isa/convert/index.js';
import { HALVES } from '../../src/isa/widening/shapes.js';
import { CONVERSIONS } from '../../src/softfloat/conversions.js';
import { toInt32 } from '../../src/softfloat/convert.js';
import { packFlags } from '../flags.js';
import { writeFloats } from '../float/results.js';
import { readElement, readX, writeX } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { narrowIndex, writeHalf } from '../widening/shapes.js';

export const CONVERSION_SEMANTICS: Semantics<typeof CONVERSION_FORMATS> = {
  convertLanes(cpu, instruction) {
    const { op, d, n, esize, ssize, rsize, variant, part, part2 } = instruction;
    writeFloats(cpu, instruction, d, (e) => {
      const at = variant === HALVES ? narrowIndex(instruction, e, part) : (e * esize) / ssize + part;
      const result = CONVERSIONS[op](cpu, readElement(cpu, n, at, ssize), instruction);
      return part2 ? (result << BigInt(rsize)) | readElement(cpu, d, 2 * e, rsize) : result;
    });
  },

  convertNarrow(cpu, instruction) {
    const { op, n, ssize } = instruction;
    writeHalf(cpu, instruction, (e) => CONVERSIONS[op](cpu, readElement(cpu, n, e, ssize), instruction));
  },

  convertToGeneral(cpu, instruction) {
    const { op, d, n, esize, ssize } = instruction;
    writeX(cpu, d, CONVERSIONS[op](cpu, readElement(cpu, n, 0, ssize), instruction), esize);
  },

  convertFromGeneral(cpu, instruction) {
    const { op, d, n, ssize } = instruction;
    writeFloats(cpu, instruction, d, () => CONVERSIONS[op](cpu, readX(cpu, n, ssize), instruction));
  },

  convertAsJavaScript(cpu, { d, n }) {
    const { value, isExact } = toInt32(cpu, readElement(cpu, n, 0, 64));
    writeX(cpu, d, value, 32);
    cpu.nzcv = packFlags(false, isExact, false, false);
  },
};
