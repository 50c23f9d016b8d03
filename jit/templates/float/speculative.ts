import { js, type Library, library } from '../template.js';
import { reals } from './reals.js';

/**
 * Arithmetic on reals that rounds to nearest. A double has over twice the bits of the narrower formats, so their
 * products are exact in it, and their sums, quotients and roots round from it as the exact ones would.
 */
export const speculative: Library = library(
  js`
  // Taking the larger term from a sum is always exact, so it leaves the smaller only if the sum was exact too.
  const isExactSum = (total, x, y) => total - x === y && total - y === x;

  // By how much x + y and x * y were rounded up, after Knuth and Dekker.
  const sumExcess = (total, x, y) => {
    const yPart = total - x;
    return total - yPart - x + (yPart - y);
  };
  const productExcess = (product, x, y) => {
    const [xHigh, yHigh] = [leadingBits(x, 26), leadingBits(y, 26)];
    const [xLow, yLow] = [x - xHigh, y - yHigh];
    return product - xHigh * yHigh - xHigh * yLow - xLow * yHigh - xLow * yLow;
  };

  // A smaller product may have lost bits of its excess to underflow.
  const hasExcess = (product, x, y) => abs(product) > 2.0 ** -900 || x === 0.0 || y === 0.0;
  const isExactProduct = (product, x, y) =>
    x * y === product && productExcess(product, x, y) === 0.0 && hasExcess(product, x, y);

  // A product or quotient of doubles, which the host has rounded. The smallest normal may have been tiny before that.
  const checkedDouble = (value, isZero, isExact) => {
    const size = abs(value);
    speculate(size < DOUBLE.limit && (underflowIsRaised || size > DOUBLE.smallest || isZero));
    speculateExact(isExact);
    if (!underflowIsRaised || !flushes(DOUBLE)) return value;
    speculate(size !== DOUBLE.smallest);
    return flushed(value, DOUBLE);
  };

  const roundSum = (total, x, y, format) => {
    speculateExact(() => isExactSum(total, x, y));
    if (flushes(format)) return roundReal(total, format);
    // A tiny sum is exact, so it cannot underflow.
    const result = nearestNormal(total, format);
    speculate(abs(result) < format.limit);
    speculateExact(() => result === total);
    return result;
  };

  const multiplyReals = (x, y, format) => {
    const product = x * y;
    if (format.bits < 64) return roundReal(product, format);
    return checkedDouble(product, x === 0.0 || y === 0.0, () => isExactProduct(product, x, y));
  };

  const divideReals = (x, y, format) => {
    const ratio = x / y;
    return format.bits < 64 ? roundReal(ratio, format) : checkedDouble(ratio, x === 0.0, () => isExactProduct(x, ratio, y));
  };

  // A root is never tiny, and never overflows.
  const rootOfReal = (x, format) => {
    const root = sqrt(x);
    const result = nearestNormal(root, format);
    speculate(result < format.limit);
    speculateExact(() => format.bits < 64 ? result === root : isExactProduct(x, root, root));
    return result;
  };

  // Rounds x + y for exact terms with more bits than the format. Their sum as a double may have landed on a tie.
  const roundWideSum = (x, y, format) => {
    const total = x + y;
    const isExact = isExactSum(total, x, y);
    const { result, isOrdinary } = tryRounding(total, format);
    // The tail is what lies two places or more below the result's last. It is zero for a tie, too small for a tiny
    // total and NaN for an overflow, so one comparison passes nearly all inexact results.
    const shifter = (format.bits === 32 ? result : total) * 2.0 ** (51 - format.precision);
    const tail = shifter + total - shifter - total;
    const isPlain = format.bits === 32 && abs(tail) > format.smallest * 2.0 ** -format.precision;
    const isNoTie = format.bits === 32 ? total === result : total === result || tail !== 0.0;
    speculate(isPlain || (((isNoTie && abs(total) > format.smallest) || isExact) && isOrdinary));
    speculateExact(() => result === total && isExact);
    return result;
  };

  // The exact result is total less both excesses. Their sum can round to what makes a tie only if it has few bits.
  const multiplyAddDoubles = (addend, x, y) => {
    const product = x * y;
    const total = product + addend;
    const [first, second] = [productExcess(product, x, y), sumExcess(total, product, addend)];
    const excess = first + second;
    const result = total - excess;
    const shifter = excess * 2.0 ** 48;
    speculate(abs(result) < DOUBLE.limit && hasExcess(product, x, y));
    speculateExact(() => first === 0.0 && second === 0.0);
    speculate(first === 0.0 || abs(shifter + excess - shifter - excess) > 0.0 || isExactSum(excess, first, second));
    return result;
  };

  // The host cannot tell whether its result is exact, so this needs IXC to be raised already. The format must hold all three operands.
  const multiplyAddOnHost = (addend, x, y, format) => {
    const result = fusedMultiplyAdd(x, y, addend, format.bits);
    const isExactZero = format.bits === 32 ? x * y + addend === 0.0 : result === 0.0 && hasExcess(x * y, x, y);
    const mayBeTiny = underflowIsRaised && !flushes(format);
    speculate(abs(result) < format.limit && (mayBeTiny || abs(result) > format.smallest || isExactZero));
    return result;
  };

  const multiplyAddReals = (addend, x, y, format) =>
    format.bits > 16 && hostFuses && inexactIsRaised ? multiplyAddOnHost(addend, x, y, format) : multiplyAddInSteps(addend, x, y, format);

  const multiplyAddInSteps = (addend, x, y, format) => {
    if (format.bits === 64) return multiplyAddDoubles(addend, x, y);
    const product = x * y;
    if (format.name !== 'half') return roundWideSum(product, addend, format);
    // With halves the sum is inexact only if the product is too small to matter, or so large that it overflows.
    const total = product + addend;
    speculateExact(() => isExactSum(total, product, addend));
    return roundReal(total, format);
  };

  const scaleReal = (x, power, format) => {
    if (format.bits === 64) speculate(abs(power) <= 1000);
    // Narrower formats are out of range long before the clamp.
    const reach = format.bits === 64 ? 1000 : 400;
    return multiplyReals(x, real((clamp(power, -reach, reach) + 1023) << 52, 64), format);
  };

  const notNaN = (value) => {
    speculate(value === value);
    return value;
  };

  // Under AH, the second of two zeros wins.
  const firstIf = (isBeyond, x, y) => {
    speculate(x === x && y === y);
    return isBeyond ? x : y;
  };

  const NEAREST_OPERATIONS = {
    add: (format, x, y) => roundSum(x + y, x, y, format),
    subtract: (format, x, y) => roundSum(x - y, x, -y, format),
    multiply: (format, x, y) => multiplyReals(x, y, format),
    multiplyExtended: (format, x, y) => multiplyReals(x, y, format),
    divide: (format, x, y) => divideReals(x, y, format),
    squareRoot: (format, x) => rootOfReal(x, format),
    multiplyAdd: (format, addend, x, y) => multiplyAddReals(addend, x, y, format),
    reciprocalStep: (format, x, y) => multiplyAddReals(2.0, x, y, format),
    // Halving a subnormal operand could lose a bit on the host, and so could halving a half result.
    reciprocalRootStep: (format, x, y) =>
      format.bits === 16 ? multiplyAddReals(1.5, x * 0.5, y, format) : nearestNormal(multiplyAddReals(3.0, x, y, format) * 0.5, format),
    scale: (format, x, power) => scaleReal(x, power, format),
    maximum: (format, x, y) => (isAlternate() ? firstIf(x > y, x, y) : notNaN(max(x, y))),
    minimum: (format, x, y) => (isAlternate() ? firstIf(x < y, x, y) : notNaN(min(x, y))),
    maximumNumber: (format, x, y) => notNaN(max(x, y)),
    minimumNumber: (format, x, y) => notNaN(min(x, y)),
  };
`,
  reals,
);
