import { js, type Library, library } from '../template.js';

/**
 * `counterPredicate(n, vector)` is the ordinary predicate, as an integer of `width / 8` bits, that a
 * predicate-as-counter gives to this piece of one of the four vectors that it can span. `countOfCounter(n, vectors)` is how many
 * elements of `esize` it makes true in the first few.
 */
export const counters: Library = library(js`
  const COUNTER_BITS = VL <= 128 ? 7 : VL <= 256 ? 8 : VL <= 512 ? 9 : VL <= 1024 ? 10 : 11;

  // The size of the elements that it counts, and the byte below which they are true, or false if it is inverted.
  const counterIn = (n) => {
    const counter = counterBits(n);
    const countedBytes = counter & -counter & 15;
    return { countedBytes, limit: unsigned(counter - countedBytes, COUNTER_BITS) >> 1, isInverted: bit(counter, 15) };
  };

  const countOfCounter = (n, vectors) => {
    const { countedBytes, limit, isInverted } = counterIn(n);
    const [step, bytes] = [max(countedBytes, esize / 8), (vectors * VL) / 8];
    const inSteps = (length) => length >> clamp(31 - countLeadingZeros(step, 32), 0, 3);
    const below = inSteps(min(limit, bytes) + step - 1);
    return within(countedBytes === 0 ? 0 : isInverted ? inSteps(bytes) - below : below, 0, bytes);
  };

  const countsAll = (n, vectors) => {
    const { countedBytes, limit, isInverted } = counterIn(n);
    return unsigned(countedBytes - 1, 4) < esize / 8 && (isInverted ? limit === 0 : limit >= (vectors * VL) / 8);
  };

  const counterPredicate = (n, vector) => {
    const { countedBytes, limit, isInverted } = counterIn(n);
    const below = ones(clamp(limit - (vector * VL) / 8 - firstLane(8), 0, width / 8));
    const starts = [8, 16, 32, 64].reduce((bits, size) => (countedBytes === size / 8 ? elementBits(size) : bits), 0);
    return (isInverted ? ~below : below) & starts;
  };
`);
