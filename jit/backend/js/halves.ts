// JavaScript has no halves, so it looks them up.
import { valueOfHalf } from '../../ir/reals.js';
import { type Table, table } from '../../runtime/links.js';

let values: Float32Array | undefined;

function halfValues(): Float32Array {
  values ??= new Float32Array(1 << 16).map((_, half) => valueOfHalf(half));
  return values;
}

/** The value of each half. */
export const HALF_VALUES: Table = table('halfValues', 32, halfValues);

/** The half that equals a single, by that single's top 19 bits. */
export const HALF_BITS: Table = table('halfBits', 16, () => {
  const halves = new Uint16Array(1 << 19);
  const singles = new Uint32Array(halfValues().buffer);
  for (let half = 0; half < singles.length; half++) halves[singles[half] >>> 13] = half;
  return halves;
});
