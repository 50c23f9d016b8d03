import { js, type Library, library } from '../template.js';
import { reals } from './reals.js';
import { speculative } from './speculative.js';

/**
 * Arithmetic that rounds up, down or towards zero. It finds a neighbour of the exact result by rounding to nearest, and
 * steps to the other neighbour if that went the wrong way. It takes reals and gives bits.
 */
export const directed: Library = library(
  js`
  const direction = () => (fpcr >> ROUNDING_SHIFT) & 3;
  // Terms that cancel make a negative zero only when rounding down.
  const directedSum = (x, y) => (direction() === DOWNWARD ? -(-x - y) : x + y);

  // excess has the sign of value less the exact result. Near the ends of the range, a step could raise a flag.
  const step = (value, excess, isExactZero, format) => {
    const nearest = nearestNormal(value, format);
    const above = format.bits === 64 ? excess : nearest - value + excess;
    speculate((abs(nearest) > format.smallest && abs(nearest) < format.largest) || isExactZero);
    // Working out an excess can overflow where the result does not.
    if (format.bits === 64) speculate(abs(above) < Infinity);
    speculateExact(() => above === 0.0);
    const isNegative = nearest < 0.0;
    const STEPS = {
      [UPWARD]: () => (above < 0.0 ? 1 - 2 * isNegative : 0),
      [DOWNWARD]: () => (above > 0.0 ? 2 * isNegative - 1 : 0),
      [TOWARD_ZERO]: () => -((isNegative && above < 0.0) || (!isNegative && above > 0.0)),
    };
    return unsigned(encodeReal(nearest, format) + STEPS[direction()](), format.bits);
  };

  const stepSum = (x, y, format) => {
    const total = directedSum(x, y);
    return step(total, sumExcess(total, x, y), total === 0.0, format);
  };
  // Only a product of doubles is inexact in a double.
  const excessOfProduct = (product, x, y, format) => {
    if (format.bits < 64) return 0.0;
    const excess = productExcess(product, x, y);
    speculate(hasExcess(product, x, y) && abs(excess) < Infinity);
    return excess;
  };
  const stepFusedSum = (addend, x, y, format) => {
    const product = x * y;
    if (format.bits < 64) return stepSum(product, addend, format);
    const total = directedSum(product, addend);
    const [first, second] = [excessOfProduct(product, x, y, format), sumExcess(total, product, addend)];
    const both = first + second;
    const result = both === 0.0 ? total : total - both;
    const excess = sumExcess(result, total, -both);
    speculate(excess !== 0.0 || isExactSum(both, first, second));
    return step(result, excess, result === 0.0, format);
  };
  // How far a product of doubles lies above a value that it nearly equals.
  const overshoot = (x, y, target, format) =>
    format.bits < 64 ? 0.0 : x * y - target - excessOfProduct(x * y, x, y, format);

  const DIRECTED_OPERATIONS = {
    add: (format, x, y) => stepSum(x, y, format),
    subtract: (format, x, y) => stepSum(x, -y, format),
    multiply: (format, x, y) => step(x * y, excessOfProduct(x * y, x, y, format), (x === 0.0 || y === 0.0) && x * y === 0.0, format),
    divide: (format, x, y) => {
      const over = overshoot(x / y, y, x, format);
      return step(x / y, y < 0.0 ? -over : over, false, format);
    },
    squareRoot: (format, x) => step(sqrt(x), overshoot(sqrt(x), sqrt(x), x, format), x === 0.0, format),
    multiplyAdd: (format, addend, x, y) => stepFusedSum(addend, x, y, format),
    reciprocalStep: (format, x, y) => stepFusedSum(2.0, x, y, format),
  };
`,
  reals,
  speculative,
);
