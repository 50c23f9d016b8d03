import { js, type Library, library } from '../template.js';

export const segments: Library = library(js`
  const eachSegment = (operation) => {
    const length = 128 / esize;
    const results = times(width / 128, (segment) =>
      operation((register) => times(length, (e) => z(register, segment * length + e, esize))),
    );
    setZ(d, esize, results.flatMap((elements) => elements));
  };
  const ror = (value, amount) => rotateRight(unsigned(value, esize), amount, esize);
  const rol = (value, amount) => ror(value, esize - amount);
  const xor = (values) => values.reduce((total, value) => total ^ value, 0);
  const diffuse = (value, amounts) => xor([value, ...amounts.map((amount) => rol(value, amount))]);
`);
