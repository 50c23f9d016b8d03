// With 4 floats at 512 bits, p1 marks a quarter of the lanes. Each expected share is worked out by hand.
import { expect, it } from 'vitest';
import { profileOf } from './support.js';

const START = 'main: whilelo p1.s, xzr, x0; ptrue p0.b';
const [LOAD, LOAD_ALL, STORE, STORE_ALL] = [
  'ld1w z0.s, p1/z, [x1]',
  'ld1w z0.s, p0/z, [x1]',
  'st1w z0.s, p1, [x2]',
  'st1w z0.s, p0, [x2]',
];
const SQUARE = 'fmul z0.s, p0/m, z0.s, z0.s';
const CALL = (target: string) => `mov x9, x30; ${LOAD}; ${target}; ${STORE_ALL}; ret x9; f: ${SQUARE}; ret`;

it.each([
  ['data between a short load and a short store', `${LOAD}; ${SQUARE}; ${STORE}`, 'fmul', [0.25]],
  ['a short load alone', `${LOAD}; ${SQUARE}; ${STORE_ALL}`, 'fmul', [0.25]],
  ['a short store alone', `${LOAD_ALL}; ${SQUARE}; ${STORE}`, 'fmul', [0.25]],
  ['full vectors', `${LOAD_ALL}; ${SQUARE}; ${STORE_ALL}`, 'fmul', [1]],
  [
    'a constant, by what it is used for',
    `ld1rw z1.s, p0/z, [x1]; ${LOAD}; fadd z0.s, z0.s, z1.s; ${STORE}`,
    'ld1rw',
    [0.25],
  ],
  ['values that were never loaded', `index z0.s, 0, 1; scvtf z0.s, p0/m, z0.s; ${STORE}`, 'scvtf', [0.25]],
  [
    'a sum of a short vector',
    `${LOAD}; mov z2.s, 0; fmla z2.s, p0/m, z0.s, z0.s; faddv s0, p0, z2.s`,
    'f',
    [0.25, 0.25],
  ],
  [
    'a full vector beside a short one',
    `${LOAD}; ld1w z1.s, p0/z, [x1]; ${SQUARE}; fmul z1.s, p0/m, z1.s, z1.s; ${STORE}; st1w z1.s, p0, [x2]`,
    'fmul',
    [0.25, 1],
  ],
  [
    'two parts that make a whole',
    `${LOAD}; not p2.b, p0/z, p1.b; ld1w z1.s, p2/z, [x1]; sel z0.s, p1, z0.s, z1.s; ${SQUARE}; ${STORE_ALL}`,
    'fmul',
    [1],
  ],
  ['the inactive lanes of a merge', `${LOAD_ALL}; ${SQUARE}; fadd z0.s, p1/m, z0.s, 1.0; ${STORE_ALL}`, 'fmul', [1]],
  [
    'the inactive lanes of a merge into a copy',
    `${LOAD_ALL}; ${SQUARE}; movprfx z3, z0; fabs z3.s, p1/m, z4.s; st1w z3.s, p0, [x2]`,
    'fmul',
    [1],
  ],
  ['lanes that grow wider', `${LOAD}; sunpklo z0.d, z0.s; neg z0.d, p0/m, z0.d; st1d z0.d, p0, [x2]`, 'neg', [0.5]],
  ['a table that spreads its entries', `${LOAD}; tbl z0.s, { z0.s }, z5.s; ${SQUARE}; ${STORE_ALL}`, 'fmul', [1]],
  [
    'an element that an index spreads',
    `ld1w z1.s, p0/z, [x1]; fneg z1.s, p0/m, z1.s; ${LOAD}; fmul z0.s, z0.s, z1.s[3]; ${STORE}`,
    'fneg',
    [0.25],
  ],
  ['a list of registers', `ld3w { z31.s, z0.s, z1.s }, p1/z, [x1]; ${SQUARE}; ${STORE_ALL}`, 'fmul', [0.25]],
  ['an argument from outside', SQUARE, 'fmul', [1]],
  ['a call', CALL('bl f'), 'fmul', [0.25]],
  ['a call through a register', CALL('adr x5, f; blr x5'), 'fmul', [0.25]],
])('counts the useful lanes of %s', (_, source, mnemonic, shares) => {
  const profile = profileOf(`${START}; ${source}; ret`, 4, { vl: 512, engine: 'interp' });
  const code = profile.functions.flatMap(({ blocks }) => blocks).flatMap((block) => block.code);
  const found = code.filter(({ text, lanes }) => lanes > 0 && text.startsWith(mnemonic));
  expect(found.map(({ usefulLanes, lanes }) => usefulLanes / lanes)).toEqual(shares);
  expect(profile.usefulLaneUse).toBe(code.reduce((sum, { usefulLanes }) => sum + usefulLanes, 0) / profile.lanes);
});
