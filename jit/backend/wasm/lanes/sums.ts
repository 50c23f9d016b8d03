// Sums of many terms: dot products within a lane, and reductions across lanes.
import type { Node } from '../../../ir/node.js';
import { fits, ZERO } from '../../../ir/ranges.js';
import type { Op } from '../../op.js';
import { chunksOf, everyLane, fitOf, type Lanes, type Rule } from './packer.js';
import { shuffle, slideDown, truncate } from './shuffles.js';
import * as v from './vectors.js';

const isProductOf = ({ op, args }: Node, isSigned: boolean): boolean =>
  op === 'multiply' && args.every((factor) => fits(factor, 16, isSigned));

export const isShortProduct = (node: Node): boolean => isProductOf(node, true);

/** The products of halfwords of which a node is the sum, if it is nothing else. */
function productsOf(node: Node, isSigned: boolean): Node[] | undefined {
  if (node.op !== 'add') return isProductOf(node, isSigned) ? [node] : undefined;
  const second = productsOf(node.args[1], isSigned);
  const first = second && productsOf(node.args[0], isSigned);
  return first && second && [...first, ...second];
}

/** Each lane's products, if all have the same even number of them. */
function termsOf(lanes: Lanes, first: Node, isSigned: boolean): (Node[] | undefined)[] | undefined {
  const count = productsOf(first, isSigned)?.length;
  if (!count || count % 2 !== 0) return undefined;
  const terms = lanes.map((lane) => lane && productsOf(lane, isSigned));
  return terms.every((own, index) => !lanes[index] || own?.length === count) ? terms : undefined;
}

const sumOfHalves = (a: Op): Op => v.onIntegers('add', 64, v.and(a, v.lowOnes(32, 64)), v.shiftRight(a, 32, 64, false));

/** With this added, the sum of two signed products is an unsigned word. */
const PAIR_BIAS = 2 ** 31 - 1;

const longDotProduct: Rule = (packer, lanes, _, first) => {
  const signedTerms = termsOf(lanes, first, true);
  const terms = signedTerms ?? termsOf(lanes, first, false);
  if (!terms || terms.some((own) => own && own.length > 4)) return undefined;
  const [a, b] = [0, 1].map((side) =>
    packer.pack(
      terms.flatMap((own) => [0, 1, 2, 3].map((at) => own && (own[at]?.args[side] ?? ZERO))),
      16,
    ),
  );
  if (signedTerms) {
    const pairs = v.onIntegers('add', 32, v.onIntegers('dot_i16x8_s', 32, a, b), v.repeated(PAIR_BIAS, 32));
    return v.onIntegers('sub', 64, sumOfHalves(pairs), v.repeated(2 * PAIR_BIAS, 64));
  }
  const halves = ['low', 'high'].map((half) => sumOfHalves(v.onIntegers(`extmul_${half}_i16x8_u`, 32, a, b)));
  return v.onIntegers('add', 64, truncate(halves, 128, 64, 2), truncate(halves, 128, 64, 2, 8));
};

export const dotProduct: Rule = (packer, lanes, bits, first) => {
  if (bits === 64) return longDotProduct(packer, lanes, bits, first);
  const products = bits === 32 ? termsOf(lanes, first, true) : undefined;
  const pairs = (products?.find(Boolean)?.length ?? 0) / 2;
  if (!products) return undefined;
  const factors = (pair: number, side: number): Lanes =>
    products.flatMap((terms) => [terms?.[pair].args[side], terms?.[pair + pairs].args[side]]);
  const dots = Array.from({ length: pairs }, (_, pair) =>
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
