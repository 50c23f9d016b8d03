import { REDUCE_TO } from '../../../src/isa/integer/rows.js';
import { js, segmentwise, type Template, template } from '../template.js';
import { laneOps } from './lane-ops.js';

export const pairwise: Template = segmentwise(
  js`
  const pair = (source, at) => LANE_OPS[op](...times(2, (i) => extended(z(source, at + i, esize), esize, signed)));
  const half = width / esize / 2;
  setActive((e) => (scalable ? pair(e % 2 ? m : n, e & ~1) : pair(e < half ? n : m, 2 * (e % half))));
`,
  laneOps,
);

export const reduction: Template = template(
  js`
  const [lowest, highest] = [-1, 1].map((sign) => saturate(sign << ssize, ssize, signed));
  const identity = { max: lowest, min: highest, and: highest, add: 0, orr: 0, eor: 0 }[op];
  const element = (e) => (active(g, e, ssize) ? extended(z(n, e, ssize), ssize, signed) : identity);
  const results = mode === REDUCE_TO.segment ? 128 / esize : 1;
  const column = (first) => times(width / ssize / results, (i) => element(first + i * results));
  const fold = ([first, ...rest]) => rest.reduce((total, next) => LANE_OPS[op](total, next), first);
  setZ(d, esize, times(results, (first) => fold(column(first))));
`,
  laneOps,
  { REDUCE_TO },
);
