import { js, type Library, library } from '../template.js';

/** Moves need not respect element boundaries while every lane is active, so they go 32 bits at a time. */
export const words: Library = library(js`
  const goesByWords = () =>
    width >= 32 && times(width / esize, (e) => active(g, e, esize)).every((isActive) => isConstant(isActive) && isActive);

  const broadcast = (value) => {
    if (esize < 32 && goesByWords()) setZ(d, 32, () => unsigned(value, esize) * (ones(32) / ones(esize)));
    else setActive(() => value);
  };
`);
