import { STREAMING } from '../../../src/core/layout.js';
import { js, type Library, library } from '../template.js';

/** `setFloats` is as `setActive`, but under NEP a scalar goes into a copy of the low 128 bits of the register `base`. */
export const floatResults: Library = library(
  js`
  const setFloats = (base, compute) => {
    if (scalable || width !== esize || (fpcr & NEP) === 0) return setActive(compute);
    const size = rsize === 0 ? esize : rsize;
    const merges = features.has('sme-fa64') || (svcr() & STREAMING) === 0;
    setZ(d, size, [compute(0), ...times(128 / size - 1, (e) => (merges ? z(base, e + 1, size) : 0))]);
  };
`,
  { STREAMING },
);
