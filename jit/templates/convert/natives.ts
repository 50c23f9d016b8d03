// The interpreter's exact arithmetic, for the elements that are not ordinary.
import { CONVERSIONS } from '../../../interp/convert/conversions.js';
import { SCALABLE } from '../../../src/isa/instruction.js';
import { toInt32 } from '../../../src/softfloat/convert.js';
import { bfloatDot, type DotProduct, halfDot } from '../../../src/softfloat/dot.js';
import { floatEnvironment as env, highWord, js, type Library, library, type Native, native } from '../template.js';

const joined = (low: number, high = 0): bigint => (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);

function resultWords(bits: bigint): number {
  highWord[0] = Number(BigInt.asIntN(32, bits >> 32n));
  return Number(BigInt.asIntN(32, bits));
}

const CONVERSION_NATIVES: Readonly<Record<string, Native>> = Object.fromEntries(
  Object.entries(CONVERSIONS).map(([op, convert]) => [
    op,
    native(
      { args: [64, 32, 32, 32, 32, 32, 32, 32], returns: 64, float: true },
      (low, high, ssize, rsize, rounding, signed, shift, imm, width) =>
        resultWords(convert(env, joined(low, high), { ssize, rsize, rounding, signed, shift, imm, width })),
    ),
  ]),
);

const dotNative = (dot: DotProduct): Native =>
  native({ args: [32, 32, 32], returns: 32, float: true }, (addend, first, second) =>
    resultWords(dot(env, joined(addend), joined(first), joined(second))),
  );

export const EXACT_DOTS: Readonly<Record<string, Native>> = { half: dotNative(halfDot), bfloat: dotNative(bfloatDot) };

export const exactInt32: Native = native({ args: [64], returns: 32, float: true }, (low, high) =>
  resultWords(toInt32(env, joined(low, high)).value),
);

/** Careful code still computes inline, and pays for a call only in the elements that need one. */
export const fallback: Library = library(
  js`
  const convertExactly = (bits) =>
    unsigned(CONVERSION_NATIVES[op](bits, ssize, rsize, rounding, signed, shift, imm, scalable ? SCALABLE : width), esize);

  // An attempt's result is right if it isOrdinary, and then raises only IXC, and only unless it isExact.
  const settle = ({ result, isOrdinary, isExact = true }, otherwise) => {
    const raisesNothing = (raised & IXC) !== 0 || isExact;
    if (!careful) {
      speculate(isOrdinary && raisesNothing);
      return result;
    }
    if (isOrdinary && !raisesNothing) raise(IXC);
    return isOrdinary ? result : otherwise();
  };
`,
  { CONVERSION_NATIVES, SCALABLE },
);
