import { js, type Library, library } from '../template.js';

/**
 * For `template`s. `counterPredicate(n, vector)` is the ordinary predicate, as an integer of `VL / 8` bits, that a
 * predicate-as-counter gives to one of the four vectors that it can span.
 */
export const counters: Library = library(js`
  const COUNTER_BITS = VL <= 128 ? 7 : VL <= 256 ? 8 : VL <= 512 ? 9 : VL <= 1024 ? 10 : 11;

  const counterPredicate = (n, vector) => {
    const counter = unsigned(p(n), 16);
    const countedBytes = counter & -counter & 15;
    const limit = unsigned(counter - countedBytes, COUNTER_BITS) >> 1;
    const below = ones(clamp(limit - (vector * VL) / 8, 0, VL / 8));
    const starts = [8, 16, 32, 64].reduce((bits, size) => (countedBytes === size / 8 ? elementBits(size) : bits), 0);
    return (bit(counter, 15) ? ~below : below) & starts;
  };
`);
