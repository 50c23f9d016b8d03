import { BRAIN_FLOAT, FLOAT_SOURCE } from '../../../src/isa/float/shapes.js';
import { FLOAT_NATIVES } from '../../runtime/floats/arithmetic.js';
import { js, type Library, library } from '../template.js';
import { directed } from './directed.js';
import { reals } from './reals.js';
import { speculative } from './speculative.js';

/**
 * `floatUnit(format)` has the operations of one format, on bit patterns. Each computes on reals and speculates that its
 * result is ordinary. Careful code calls a native for the lanes where it is not.
 */
export const floatUnits: Library = library(
  js`
  const exactly = (format, name, sources) => unsigned(invoke(FLOAT_NATIVES[format.name][name], ...sources), format.bits);
  const operate = (format, name, sources, power) => {
    const exact = () => exactly(format, name, power === undefined ? sources : [...sources, saturate(power, 16, true)]);
    const values = () => sources.map((bits) => readReal(bits, format));
    if (isForZa && isAsOnHost() && format.bits > 16 && HOST_OPERATIONS[name] && (hostFuses || name !== 'multiplyAdd'))
      return withDefaultNaN(HOST_OPERATIONS[name](format, ...values()), format);
    if (roundsToNearest() || UNROUNDED.includes(name))
      return orElse(() => encodeReal(NEAREST_OPERATIONS[name](format, ...values(), power), format), exact);
    return DIRECTED_OPERATIONS[name] ? orElse(() => DIRECTED_OPERATIONS[name](format, ...values()), exact) : exact();
  };
  // With no flags to raise and one NaN to give, the host's result needs no checks.
  const isAsOnHost = () => (fpcr & (ROUNDING_MASK | FZ | FIZ)) === 0;
  const withDefaultNaN = (value, format) => (value === value ? encodeReal(value, format) : defaultNaN(format));
  const HOST_OPERATIONS = {
    add: (format, x, y) => nearestNormal(x + y, format),
    subtract: (format, x, y) => nearestNormal(x - y, format),
    multiplyAdd: (format, addend, x, y) => fusedMultiplyAdd(x, y, addend, format.bits),
  };
  const UNROUNDED = ['maximum', 'minimum', 'maximumNumber', 'minimumNumber'];

  const floatUnit = (format) => {
    const operation = (name) => (...sources) => operate(format, name, sources);
    const newtonStep = (name) => (...sources) => {
      silenceUnderAH();
      return operate(format, name, sources);
    };
    // The operation before or after this one is speculating that there is no NaN, unless the code is careful.
    const changeSign = (bits, changed) => (careful ? sparingNaN(bits, changed, format) : changed);
    return {
      add: operation('add'),
      subtract: operation('subtract'),
      multiply: operation('multiply'),
      multiplyExtended: operation('multiplyExtended'),
      divide: operation('divide'),
      squareRoot: operation('squareRoot'),
      multiplyAdd: operation('multiplyAdd'),
      reciprocalStep: newtonStep('reciprocalStep'),
      reciprocalRootStep: newtonStep('reciprocalRootStep'),
      maximum: operation('maximum'),
      minimum: operation('minimum'),
      maximumNumber: operation('maximumNumber'),
      minimumNumber: operation('minimumNumber'),
      scale: (bits, power) => operate(format, 'scale', [bits], power),
      isNaN: (bits) => careful && isNaNBits(bits, format),
      negate: (bits) => changeSign(bits, bits ^ signBit(format)),
      absolute: (bits) => changeSign(bits, unsigned(bits, format.bits - 1)),
    };
  };
`,
  reals,
  speculative,
  directed,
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
