import { CONVERSION_NATIVES, HOW } from '../../runtime/floats/conversions.js';
import { reals } from '../float/reals.js';
import { js, type Library, library } from '../template.js';
import { roundings } from './rounding.js';

/** Careful code still computes inline, and pays for a call only in the elements that need one. */
export const fallback: Library = library(
  js`
  const convertExactly = (bits) => {
    // SVE ignores AHP.
    const isAlternative = op === 'precision' && min(ssize, rsize) === 16 && !scalable && fpcr & AHP;
    const name = (isAlternative ? 'alternativePrecision' : isPrecise() ? op + 'Precise' : op) + '_' + ssize + '_' + rsize;
    const size = op === 'boundedIntegral' ? imm : rsize;
    const how = roundingMode() | (signed << HOW.isSigned) | (shift << HOW.shift) | (size << HOW.size);
    const result = invoke(CONVERSION_NATIVES[name], op === 'fromInteger' ? extended(bits, ssize, signed) : bits, how);
    return unsigned(result, op === 'toInteger' ? esize : rsize);
  };

  // An attempt's result is right if it isOrdinary, and then raises only IXC, and only unless it isExact.
  const settle = ({ result, isOrdinary, isExact = true }, otherwise) =>
    orElse(() => {
      speculate(isOrdinary);
      speculateExact(() => isExact);
      return result;
    }, otherwise);
`,
  reals,
  roundings,
  { CONVERSION_NATIVES, HOW },
);
