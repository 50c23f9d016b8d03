// Exact arithmetic, for the elements that are not ordinary.
import { CONVERSIONS } from '../../../src/softfloat/conversions.js';
import { toInt32 } from '../../../src/softfloat/convert.js';
import { bfloatDot, type DotProduct, halfDot } from '../../../src/softfloat/dot.js';
import { type Native, native } from '../../runtime/links.js';
import { joinWords, splitResult } from '../../runtime/services.js';
import { reals } from '../float/reals.js';
import { js, type Library, library } from '../template.js';

const CONVERSION_NATIVES: Readonly<Record<string, Native>> = Object.fromEntries(
  Object.entries(CONVERSIONS).map(([op, convert]) => [
    op,
    native(
      `convert_${op}`,
      [64, 32, 32, 32, 32, 32, 32, 32],
      64,
      (cpu) => (low, high, ssize, rsize, rounding, signed, shift, imm, width) =>
        splitResult(
          cpu.words,
          convert(cpu, joinWords(low, high), { ssize, rsize, rounding, signed, shift, imm, width }),
        ),
    ),
  ]),
);

const dotNative = (name: string, dot: DotProduct): Native =>
  native(
    name,
    [32, 32, 32],
    32,
    (cpu) => (addend, first, second) =>
      splitResult(cpu.words, dot(cpu, joinWords(addend), joinWords(first), joinWords(second))),
  );

export const EXACT_DOTS: Readonly<Record<string, Native>> = {
  half: dotNative('halfDot', halfDot),
  bfloat: dotNative('bfloatDot', bfloatDot),
};

export const exactInt32: Native = native(
  'exactInt32',
  [64],
  32,
  (cpu) => (low, high) => splitResult(cpu.words, toInt32(cpu, joinWords(low, high)).value),
);

/** Careful code still computes inline, and pays for a call only in the elements that need one. */
export const fallback: Library = library(
  js`
  const convertExactly = (bits) =>
    unsigned(invoke(CONVERSION_NATIVES[op], bits, ssize, rsize, rounding, signed, shift, imm, scalable ? SCALABLE : width), esize);

  // An attempt's result is right if it isOrdinary, and then raises only IXC, and only unless it isExact.
  const settle = ({ result, isOrdinary, isExact = true }, otherwise) =>
    orElse(() => {
      speculate(isOrdinary);
      speculateExact(() => isExact);
      return result;
    }, otherwise);
`,
  reals,
  { CONVERSION_NATIVES },
);
