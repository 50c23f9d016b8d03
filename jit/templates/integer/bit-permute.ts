import { js, type Library, library } from '../template.js';

/** Each bit of a mask moves down by the number of zeros below it, one binary digit of that number at a time. */
export const bitPermute: Library = library(js`
  const distances = () => [1, 2, 4, 8, 16, 32].filter((distance) => distance < esize);
  const up = (value, distance) => unsigned(value << distance, esize);
  const parityBelow = (bits) => distances().reduce((parity, distance) => parity ^ up(parity, distance), bits);

  // For each distance, the bits that move by it, from where the shorter moves have left them.
  const movesOf = (mask) => {
    let [places, zeros] = [mask, up(~mask, 1)];
    return distances().map((distance) => {
      const isOdd = parityBelow(zeros);
      const moving = isOdd & places;
      places = (places ^ moving) | (moving >> distance);
      zeros &= isOdd ^ ones(esize);
      return { moving, distance };
    });
  };

  const extract = (x, mask) =>
    movesOf(mask).reduce((bits, { moving, distance }) => (bits ^ (bits & moving)) | ((bits & moving) >> distance), x & mask);
  const deposit = (x, mask) =>
    mask & movesOf(mask).reverse().reduce((bits, { moving, distance }) => bits ^ ((bits ^ up(bits, distance)) & moving), x);
  const group = (x, mask) => extract(x, mask) | (extract(x, mask ^ ones(esize)) << countOnes(mask, esize));
`);
