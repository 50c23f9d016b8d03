import { OVERFLOW, SOURCE } from '../../../src/isa/integer/rows.js';
import { js, opening, segmentwise, type Template } from '../template.js';
import { laneOps } from './lane-ops.js';

export const lanewise: Template = opening(
  ['imm', 'constant'],
  segmentwise(
    js`
  const secondSize = mode === SOURCE.wide ? 64 : ssize || esize;
  const secondSource = (e) => {
    if (mode === SOURCE.indexed) return z(m, e - (e % (128 / esize)) + index, esize);
    if (mode === SOURCE.wide) return z(m, (e * esize) / 64, 64);
    if (mode === SOURCE.immediate) return imm;
    return mode === SOURCE.constant ? constant : z(m, e, esize);
  };

  // Only AdvSIMD records that it saturated.
  const fit = (exact) => {
    if (variant === OVERFLOW.wrap) return exact;
    const result = saturate(exact, esize, variant === OVERFLOW.saturateSigned);
    if (!scalable && result !== exact) raise(QC);
    return result;
  };

  setActive((e) => {
    const first = extended(z(n, e, esize), esize, reversed ? signed2 : signed);
    const second = extended(secondSource(e), secondSize, reversed ? signed : signed2) << shift;
    const [left, right] = reversed ? [second, first] : [first, second];
    return fit(LANE_OPS[op](left, right, extended(z(a, e, esize), esize, signed)));
  });
`,
    laneOps,
    { OVERFLOW, SOURCE },
  ),
);

export const interleavedEor: Template = segmentwise(
  js`setActive((e) => (e % 2 === part ? z(n, e, esize) ^ z(m, e ^ 1, esize) : z(d, e, esize)));`,
);
