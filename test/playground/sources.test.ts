// The expected lanes are worked out from the architecture's definitions.
import { expect, test } from 'vitest';
import { explain } from '../../playground/explanation.js';
import { registerTypes } from '../../playground/operands.js';
import { Program } from '../../playground/program.js';
import { Session } from '../../playground/session.js';

async function ran(source: string, inputs = []) {
  const session = new Session(
    new Program(`ptrue p0.b; adr x1, data; ${source}\n.data\ndata: .fill 64, 4, 7`),
    256,
    inputs,
  );
  await session.run();
  const types = registerTypes(session.program.instructions.values());
  return {
    explained: (register, index, size) => explain(session, { register, offset: index * size, size }, types),
  };
}

test.each([
  ['fcmla z0.s, z1.s, z2.s[1], #270', 'z0', 5, 4, 'z0[5] z1[5] z2[6]'],
  ['mla z0.s, z1.s, z2.s[2]', 'z0', 4, 4, 'z0[4] z1[4] z2[6]'],
  ['fmlalt z0.s, z1.h, z2.h[3]', 'z0', 5, 4, 'z0[5] z1[11] z2[11]'],
  ['sqcadd z0.h, z0.h, z1.h, #90', 'z0', 2, 2, 'z0[2] z1[3]'],
  ['sqrdcmlah z0.h, z1.h, z2.h, #180', 'z0', 3, 2, 'z0[3] z1[2] z2[3]'],
  ['fcvtx z0.s, p0/m, z1.d', 'z0', 2, 4, 'p0[1] z1[1]'],
  ['pfalse p1.b; neg z0.s, p1/m, z1.s', 'z0', 2, 4, 'z0[2] p1[2]'],
  ['and z0.d, z1.d, z2.d', 'z0', 1, 8, 'z1[1] z2[1]'],
  ['index z2.s, #7, #-1; tbl z0.s, { z1.s }, z2.s', 'z0', 1, 4, 'z1[6] z2[1]'],
  ['ext z0.b, z0.b, z1.b, #3', 'z0', 30, 1, 'z1[1]'],
  ['ptrue p1.d, vl3; fmaxv d0, p1, z1.d', 'z0', 0, 8, 'z1[0] z1[1] z1[2]'],
  ['cmpeq p1.s, p0/z, z1.s, z2.s', 'p1', 3, 4, 'p0[3] z1[3] z2[3]'],
  ['whilelo p1.s, x2, x3', 'p1', 1, 4, 'x2 x3'],
  ['ld2w { z0.s, z1.s }, p0/z, [x1]', 'z1', 2, 4, 'p0[2] x1 [0x41014]'],
  ['index z1.s, #0, #3; ld1w { z0.s }, p0/z, [x1, z1.s, uxtw #2]', 'z0', 2, 4, 'p0[2] x1 z1[2] [0x41018]'],
  ['mov z0.s, #1', 'z0', 0, 4, ''],
])('after %s, %s[%i] has its sources', async (source, register, index, size, names) => {
  const { sources } = (await ran(source)).explained(register, index, size);
  expect(sources.map(({ name }) => name).join(' ')).toBe(names);
});

// At the streaming length of 256 bits, ZA has 32 rows, and row 2 of the tile za1.s is its row 9.
const OUTER = 'fmopa za1.s, p0/m, p1/m, z0.s, z1.s';
test.each([
  [OUTER, 'za[9]', 5, 4, 'za1h.s[2][5] p0[2] p1[5] z0[2] z1[5]'],
  [
    'umopa za1.s, p0/m, p1/m, z0.h, z1.h',
    'za[9]',
    0,
    4,
    'za1h.s[2][0] p0[4] p0[5] p1[0] p1[1] z0[4] z0[5] z1[0] z1[1]',
  ],
  [`${OUTER}; ld1w {za1v.s[w12, 1]}, p0/z, [x1]`, 'za[9]', 4, 4, 'x12 p0[2] x1 [0x41008]'],
  [`${OUTER}; ld1w {za1v.s[w12, 1]}, p0/z, [x1]`, 'za[9]', 5, 4, 'za1h.s[2][5] p0[2] p1[5] z0[2] z1[5]'],
  ['index z0.s, 1, 1; mov za1h.s[w12, 3], p0/m, z0.s', 'za[25]', 1, 4, 'x12 p0[1] z0[1]'],
  ['ld1w {za1v.s[w12, 1]}, p0/z, [x1]; mov z0.s, p0/m, za1v.s[w12, 1]', 'z0', 2, 4, 'p0[2] za1h.s[2][4] x12'],
  ['fmla za.s[w8, 7, vgx2], { z0.s, z1.s }, z2.s[1]', 'za[26]', 6, 4, 'za2h.s[6][6] x8 z1[6] z2[5]'],
  ['smlal za.s[w8, 2:3], z0.h, z1.h', 'za[5]', 1, 4, 'za1h.s[1][1] x8 z0[3] z1[3]'],
  ['ldr zt0, [x1]', 'zt0', 3, 1, 'x1 [0x41003]'],
  ['zero {za0.s, za1.s}', 'za[9]', 0, 4, ''],
  ['nop', 'za[9]', 0, 4, ''],
  ['smstop', 'z0', 0, 4, ''],
])('in streaming mode, after %s, %s[%i] has its sources', async (source, register, index, size, names) => {
  const start = 'smstart; ptrue p0.b; ptrue p1.b; mov w8, 3; mov w12, 3';
  const { sources, instruction } = (await ran(`${start}; ${source}`)).explained(register, index, size);
  expect([sources.map(({ name }) => name).join(' '), instruction]).toEqual([names, expect.any(String)]);
});

test('a cell of a tile is inactive if its row or its column is', async () => {
  const { explained } = await ran(`smstart; ptrue p0.s, vl1; ptrue p1.s, vl2; ${OUTER}`);
  const isInactive = (row, column) => explained(row, column, 4).sentence.includes('inactive');
  expect([isInactive('za[1]', 1), isInactive('za[1]', 2), isInactive('za[5]', 1)]).toEqual([false, true, true]);
});

test('a source has the value that it had then, and an edited lane has none', async () => {
  const after = { instruction: 'abs z0.s, p0/m, z1.s', times: 1 };
  const inputs = [{ register: 'z0', offset: 0, type: 'i32', value: '9', after }];
  const { explained } = await ran('mov z1.s, #5; abs z0.s, p0/m, z1.s; mov z1.s, #6', inputs);
  expect(explained('z0', 0, 4)).toEqual({ sentence: 'You have set z0[0].', sources: [] });
  expect(explained('z0', 1, 4).sources.at(-1)).toMatchObject({ name: 'z1[1]', value: '5' });
});
