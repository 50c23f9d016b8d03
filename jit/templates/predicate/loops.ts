import type { LOOP_FORMATS } from '../../../src/isa/predicate/loops.js';
import { js, library, type Templates, template } from '../template.js';
import { masks } from './masks.js';

const runs = library(js`
  const elements = VL / esize;
  const total = count * elements;
  const downward = op === 'gt' || op === 'ge';

  /** Whether all elements are true, as in every turn of a loop but the last, and how many are. */
  const run = () => {
    const [start, limit] = [n, m].map((register) => extended(ssize === 64 ? smallX(register) : x(register, 32), ssize, signed));
    const [low, high] = downward ? [limit, start] : [start, limit];
    const inclusive = op === 'le' || op === 'ge';
    const highest = ones(signed ? ssize - 1 : ssize);
    // A counter that may equal the furthest limit wraps round, so it never fails.
    const isEndless = inclusive && limit === (downward ? (signed ? ~highest : 0) : highest);
    const isFull = high - low >= total - inclusive || isEndless;
    const partial = unsigned(max(high - low + inclusive, 0), 32);
    return { isFull, length: within(predictable(isFull, total, partial), 0, total) };
  };

  const setRunFlags = (length, isFull = length === total) => {
    const [none, notLast] = [length === 0, !downward || length === 0];
    setNzcv(predictable(isFull, 8, join([false, notLast, none, !downward && !none], 1)));
  };
`);

export const LOOP_TEMPLATES: Templates<typeof LOOP_FORMATS> = {
  while: template(
    js`
    const { isFull, length } = run();
    const boundary = downward ? total - length : length;
    for (let i = 0; i < count; i++) {
      const below = firstElements(clamp(boundary - i * elements, 0, elements));
      setP((d + i) % 16, predictable(isFull, elementBits(esize), downward ? below ^ elementBits(esize) : below));
    }
    setRunFlags(length, isFull);
  `,
    masks,
    runs,
  ),

  whileCounter: template(
    js`
    const { length } = run();
    const inverted = downward || length === total;
    const counter = (2 * (inverted ? total - length : length) + 1) * (esize / 8);
    setP(d, length === 0 ? 0 : counter | (inverted << 15));
    setRunFlags(length);
  `,
    runs,
  ),

  whileNoConflict: template(
    js`
    const difference = x(m) - x(n);
    const distance = (op === 'whilerw' ? abs(difference) : difference) >> (28 - countLeadingZeros(esize, 32));
    const length = distance > 0 ? clamp(distance, 1, elements) : elements;
    setP(d, firstElements(length));
    setRunFlags(length);
  `,
    masks,
    runs,
  ),

  terminateLoop: template(js`
    const ends = op === 'eq' ? x(n, esize) === x(m, esize) : x(n, esize) !== x(m, esize);
    const carry = bit(flags(), 1);
    setFlags(ends, bit(flags(), 2), carry, !ends && !carry);
  `),
};
