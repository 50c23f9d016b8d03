import { BRAIN_FLOAT, FLOAT_SOURCE } from '../../../src/isa/float/shapes.js';
import { js, type Library, library } from '../template.js';
import { FLOAT_NATIVES } from './natives.js';
import { reals } from './reals.js';
import { speculative } from './speculative.js';

/**
 * `floatUnit(format)` has the operations of one format. Operands go in through its `read` and results come out through
 * its `write`. In between they are reals where the code speculates, and bit patterns where it calls natives.
 */
export const floatUnits: Library = library(
  js`
  const nativeUnit = (format) => {
    const natives = FLOAT_NATIVES[format.name];
    return {
      ...natives,
      speculates: false,
      read: (bits) => bits,
      write: (bits) => unsigned(bits, format.bits),
      isNaN: (bits) => isNaNBits(bits, format),
      negate: (bits) => bits ^ signBit(format),
      absolute: (bits) => unsigned(bits, format.bits - 1),
      scale: (bits, power) => natives.scale(bits, unsigned(saturate(power, 16, true), 16)),
    };
  };

  const floatUnit = (format) => (roundsToNearest() && !careful ? speculativeUnit(format) : nativeUnit(format));
`,
  reals,
  speculative,
  { FLOAT_NATIVES },
);

/** The format and the sources of the group's instructions. */
export const floatSources: Library = library(
  js`
  const elementFormat = () => (variant === BRAIN_FLOAT ? BFLOAT : floatFormat(esize));

  // An index picks a group of elements in each segment.
  const secondSource = (e, group = 1) => {
    if (mode === FLOAT_SOURCE.constant) return constant;
    return z(m, mode === FLOAT_SOURCE.indexed ? e - (e % (128 / esize)) + index * group + (e % group) : e, esize);
  };

  const sourcePair = (e) => (reversed ? [secondSource(e), z(n, e, esize)] : [z(n, e, esize), secondSource(e)]);
`,
  reals,
  { BRAIN_FLOAT, FLOAT_SOURCE },
);
