import { native } from '../../runtime/links.js';
import { js, type Library, library } from '../template.js';

/** Walks the set bits of a mask, and moves bits from them to the bottom of the word or back. */
const extractWord = native('extractWord', [32, 32], 32, () => (x, mask) => {
  let result = 0;
  for (let rest = mask, to = 1; rest !== 0; rest &= rest - 1, to <<= 1) if (x & rest & -rest) result |= to;
  return result;
});

const depositWord = native('depositWord', [32, 32], 32, () => (x, mask) => {
  let result = 0;
  for (let rest = mask, from = 1; rest !== 0; rest &= rest - 1, from <<= 1) if (x & from) result |= rest & -rest;
  return result;
});

/** A doubleword is two words, of which the second starts where the first one's mask ran out. */
export const bitPermute: Library = library(
  js`
  const extract = (x, mask) => {
    if (esize < 64) return invoke(extractWord, x, mask);
    const [low, high] = split(mask, 32, 2);
    return invoke(extractWord, unsigned(x, 32), low) | (invoke(extractWord, x >> 32, high) << countOnes(low, 32));
  };
  const deposit = (x, mask) => {
    if (esize < 64) return invoke(depositWord, x, mask);
    const [low, high] = split(mask, 32, 2);
    return join([invoke(depositWord, unsigned(x, 32), low), invoke(depositWord, unsigned(x >> countOnes(low, 32), 32), high)], 32);
  };
  const group = (x, mask) => extract(x, mask) | (extract(x, mask ^ ones(esize)) << countOnes(mask, esize));
`,
  { extractWord, depositWord },
);
