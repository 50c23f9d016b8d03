import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { formatProfile } from '../../src/index.js';
import { svejit } from '../support/command.js';
import { scratchFolders } from '../support/toolchain.js';
import { guestSide, profileOf } from './support.js';

const folder = scratchFolders();

const ENGINES = [
  { engine: 'interp' },
  { engine: 'jit' },
  { engine: 'jit', wasm: false },
  { wasm: false },
  { jit: { threshold: Infinity, baselinePrice: 0 } },
];

/** In each of three turns, p1 has 5 active bytes, p2 has 3 active words, and p0 is all true. */
const looping = (code: string) => `main: smstart; mov x3, 5; mov x4, 3; ptrue p0.b
  1: whilelo p1.b, xzr, x3; whilelo p2.s, xzr, x4; ${code}; subs x0, x0, 1; b.ne 1b; smstop; ret`;

describe.each(ENGINES)('%j', (options) => {
  it.each([
    ['fmopa za0.s, p0/m, p0/m, z0.s, z1.s', 256, { tileProducts: 64, activeTileProducts: 64, flops: 128 }],
    ['fmopa za0.s, p1/m, p2/m, z0.s, z1.s', 256, { tileProducts: 64, activeTileProducts: 6, flops: 12 }],
    ['fmopa za0.d, p0/m, p2/m, z0.d, z1.d', 128, { tileProducts: 4, activeTileProducts: 4, flops: 8 }],
    // Of the rows' pairs, two have their first half active and one its second.
    ['bfmopa za0.s, p1/m, p0/m, z0.h, z1.h', 512, { tileProducts: 512, activeTileProducts: 48, flops: 96 }],
    ['smopa za0.s, p1/m, p2/m, z0.b, z1.b', 2048, { tileProducts: 16384, activeTileProducts: 6, flops: 0 }],
    ['fmop4a za0.s, z0.s, z16.s', 128, { tileProducts: 16, activeTileProducts: 16, flops: 32, lanes: 0 }],
    ['fmla za.s[w8, 0, vgx4], {z0.s-z3.s}, z4.s', 256, { tileProducts: 0, flops: 64 }],
    ['ld1w {za0v.s[w12, 0]}, p2/z, [x1]', 256, { lanes: 8, activeLanes: 3, bytesLoaded: 12 }],
    ['smstop sm; str za[w12, 0], [x1]; smstart sm', 1024, { bytesStored: 128 }],
  ])('counts %s at SVL %i', (code, svl, each) => {
    const profile = profileOf(looping(code), 3, { ...options, vl: 384, svl });
    expect(profile).toMatchObject(Object.fromEntries(Object.entries(each).map(([name, count]) => [name, 3 * count])));
    const switches = code.includes('smstop') ? 8 : 2;
    expect(profile).toMatchObject({ vl: 384, svl, modeSwitches: switches, sme: switches + 3, sve: 7 });
    if (options.engine !== 'interp') expect(profile.interpreted).not.toHaveProperty('untranslated');
  });
});

it.each([128, 384, 2048])('counts the lanes of any counter alike in a region and the interpreter at VL %i', (vl) => {
  const source = `main: mov x5, 40503; 1: mul x6, x0, x5; str x6, [x2]; ldr p8, [x2]
    ld1b {z0.b, z1.b}, pn8/z, [x1]; ld1w {z0.s-z3.s}, pn8/z, [x1]; subs x0, x0, 1; b.ne 1b; ret`;
  const [interpreted, ...others] = ENGINES.slice(0, 3).map((options) => profileOf(source, 60, { ...options, vl }));
  expect(interpreted).toMatchObject({ sve: 180, sme: 0 });
  for (const profile of others) expect(guestSide(profile)).toEqual(guestSide(interpreted));
  for (const { translations } of others) expect(translations[0].instructions).toBeGreaterThan(200);
});

it('reports the tiles, and lists a function that switches mode in order', () => {
  const profile = profileOf(looping('fmopa za0.s, p0/m, p2/m, z0.s, z1.s'), 3, {});
  const addresses = profile.functions[0].blocks.map(({ address }) => address);
  expect(addresses).toEqual(addresses.toSorted((a, b) => a - b));
  expect(formatProfile(profile)).toMatch(
    /at VL 512 and SVL 256.*% SME.*37.5% active, of 192 products, 2 mode switches/s,
  );
  expect(formatProfile(profile, 'html')).toMatch(
    /Tile use<\/h2><strong>37.5%.*SME 2\d.*37.5%\s*<td class="name">.{0,80}fmopa/s,
  );
});

describe('the command', () => {
  const run = (args: string[], source: string) => {
    const cwd = folder();
    writeFileSync(join(cwd, 'program.s'), source);
    return svejit([...args, 'program.s'], { cwd });
  };
  const WRONG_AT_2048 = 'main: rdsvl x0, 1; lsr x0, x0, 8; ret';

  it('sweeps over streaming lengths', () => {
    const { status, stdout } = run(['sweep', '--svl', '256,2048'], WRONG_AT_2048);
    expect([status, stdout]).toEqual([1, expect.stringMatching(/^ *SVL +instr.*SVL 2048 differs from SVL 256:/s)]);
  });

  it('sweeps over pairs of lengths', () => {
    const json = join(folder(), 'sweep.json');
    run(['sweep', '--vl', '128,512', '--svl', '256,2048', '--json', json], WRONG_AT_2048);
    const { runs } = JSON.parse(readFileSync(json, 'utf8'));
    const verdicts = ['128 256 same', '128 2048 differs', '512 256 reference', '512 2048 differs'];
    expect(runs.map(({ vl, svl, result }) => `${vl} ${svl} ${result}`)).toEqual(verdicts);
  });

  it('says when a sweep has left the streaming length alone', () => {
    expect(run(['sweep', '--vl', '128'], WRONG_AT_2048)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('ran only at SVL 256; --svl all'),
    });
  });

  it('traces SVCR and the rows of ZA', () => {
    const source = 'main: smstart; ptrue p0.s; index z0.s, 1, 1; mov w12, 1; mov za2h.s[w12, 0], p0/m, z0.s; ret';
    const { stderr } = run(['--svl', '128', '--trace'], source);
    expect(stderr).toMatch(/smstart +fpsr=0x800009f {2}svcr=0x3\n/);
    expect(stderr).toContain('  za[6].s=[00000001 00000002 00000003 00000004]\n');
  });
});
