// Sums of many terms: dot products within a lane, and reductions across lanes.
import type { Node } from '../../../ir/node.js';
import { fits } from '../../../ir/ranges.js';
import type { Op } from '../../op.js';
import { chunksOf, everyLane, fitOf, type Lanes, type Rule } from './packer.js';
import { shuffle, slideDown } from './shuffles.js';
import * as v from './vectors.js';

const isShortProduct = ({ op, args }: Node): boolean =>
  op === 'multiply' && args.every((factor) => fits(factor, 16, true));

/** The products of halfwords of which a node is the sum, if it is nothing else. */
function productsOf(node: Node): Node[] | undefined {
  if (node.op !== 'add') return isShortProduct(node) ? [node] : undefined;
  const second = productsOf(node.args[1]);
  const first = second && productsOf(node.args[0]);
  return first && second && [...first, ...second];
}

export const dotProduct: Rule = (packer, lanes, bits, first) => {
  const count = bits === 32 ? productsOf(first)?.length : undefined;
  if (!count || count % 2 !== 0 || !everyLane(lanes, (lane) => productsOf(lane)?.length === count)) return undefined;
  const products = lanes.map((lane) => lane && productsOf(lane));
  const factors = (pair: number, side: number): Lanes =>
    products.flatMap((terms) => [terms?.[pair].args[side], terms?.[pair + count / 2].args[side]]);
  const dots = Array.from({ length: count / 2 }, (_, pair) =>
    v.onIntegers('dot_i16x8_s', 32, packer.pack(factors(pair, 0), 16), packer.pack(factors(pair, 1), 16)),
  );
  return dots.reduce((total, dot) => v.onIntegers('add', 32, total, dot));
};

const MIN_REDUCED = 4;

/** One result from a chain of the same operation over a vector's lanes. */
export const reduction: Rule = (packer, lanes, bits, first) => {
  const { op } = first;
  if (!everyLane(lanes, (lane) => lane === first)) return undefined;
  const terms: Node[] = [];
  let rest = first;
  for (; rest.op === op; rest = rest.args[0]) terms.push(rest.args[1]);
  terms.push(rest);
  terms.reverse();
  const isAlike = (term: Node): boolean => term.op === rest.op && term.max === rest.max;
  if (terms.length % MIN_REDUCED !== 0 || !terms.every(isAlike)) return undefined;

  const whole = fitOf(8, [first], terms);
  const needsWhole = op === 'min' || op === 'max';
  const fit = needsWhole || (whole && whole.bits < bits) ? whole : { bits, isSigned: false };
  if (!fit || (op === 'add' && fit.bits < bits && !fits(first, fit.bits, fit.isSigned))) return undefined;
  const combine = (a: Op, b: Op): Op => {
    if (op === 'min' || op === 'max') return v.extreme(op, a, b, fit.bits, fit.isSigned);
    return op === 'add' ? v.onIntegers('add', fit.bits, a, b) : v.vector(`v128.${op}`, a, b);
  };
  const chunks = chunksOf(terms, fit.bits);
  const used = chunks[0].length;
  if (chunks.some(({ length }) => length !== used) || (used & (used - 1)) !== 0) return undefined;
  let total = chunks.map((chunk) => packer.pack(chunk, fit.bits)).reduce((a, b) => combine(a, b));
  for (let bytes = (used * fit.bits) / 16; bytes >= fit.bits / 8; bytes /= 2)
    total = combine(total, slideDown(total, bytes, bytes));
  const source = fit.bits < bits ? v.extend(total, fit.bits, bits, fit.isSigned) : total;
  return shuffle(lanes.flatMap((lane) => Array.from({ length: bits / 8 }, (_, index) => lane && { source, index })));
};
