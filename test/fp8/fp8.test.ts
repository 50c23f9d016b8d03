// FP8 where QEMU is wrong or random cases seldom go. The expected values follow from Arm's definitions.
import { describe, expect, it } from 'vitest';
import { Random } from '../../scripts/evidence/random.js';
import { harness } from '../jit/support.js';
import { asm, DATA, ENGINES, runWords, tryWords } from '../support/machine.js';

const BOTH_E4M3 = 9n;
const [IOC, OFC, UFC, IXC] = [1, 4, 8, 16];

/** E4M3's 1 to 16, twice. */
const COUNTING = [0, 1].flatMap(() => [
  0x38, 0x40, 0x44, 0x48, 0x4a, 0x4c, 0x4e, 0x50, 0x51, 0x52, 0x53, 0x54, 0x55, 0x56, 0x57, 0x58,
]);

const wordsIn = (bytes) => new Uint32Array(bytes.slice().buffer);
const normalHalf = (bits) => bits && (1 + (bits & 1023) / 1024) * 2 ** ((bits >> 10) - 15);

describe.each(ENGINES)('FP8 in %s', (engine) => {
  it.each([
    ['fvdot za.h[w9, 1, vgx2]', { 1: [7, 13, 19, 25, 31, 37, 43, 49], 17: [10, 16, 22, 28, 34, 40, 46, 52] }],
    [
      'fvdotb za.s[w9, 1, vgx4]',
      { 1: [11, 31, 51, 71], 9: [16, 36, 56, 76], 17: [21, 41, 61, 81], 25: [26, 46, 66, 86] },
    ],
    [
      'fvdott za.s[w9, 1, vgx4]',
      { 1: [15, 43, 71, 99], 9: [22, 50, 78, 106], 17: [29, 57, 85, 113], 25: [36, 64, 92, 120] },
    ],
  ])('%s takes a byte from each of two vectors', (start, upperHalves) => {
    const source = `smstart; msr fpmr, x1; ldr z2, [x0]; mov z3.b, #0x38; ldr z5, [x0]; ptrue p0.b, vl16; mov z5.b, p0/m, #0
      ${start}, { z2.b, z3.b }, z5.b[1]
      1: str za[w12, 0], [x0]; add x0, x0, #32; add w12, w12, #1; cmp w12, #32; b.ne 1b`;
    const { memory } = runWords(asm(source), { engine, svl: 256 }, ({ cpu, memory }) => {
      memory.write(DATA, Uint8Array.from(COUNTING));
      cpu.x.set([BigInt(DATA), BOTH_E4M3]);
    });
    const isHalves = start.includes('za.h');
    for (let row = 0; row < 32; row++) {
      const { buffer } = memory.read(DATA + 32 * row, 32).slice();
      const zeros = Array(isHalves ? 8 : 4).fill(0);
      const values = isHalves ? [...new Uint16Array(buffer)].map(normalHalf) : [...new Float32Array(buffer)];
      expect(values).toEqual([...zeros, ...(upperHalves[row] ?? zeros)]);
    }
  });

  it('converts two vectors of BFloat16, one after the other', () => {
    const source = `smstart sm; mov x9, #0x40; msr fpmr, x9; mov w9, #0x3fc0; mov z2.h, w9; mov w9, #0xc040; mov z3.h, w9
      bfcvt z0.b, { z2.h, z3.h }`;
    expect([...runWords(asm(source), { engine, svl: 256 }).cpu.z(0)]).toEqual([
      ...Array(16).fill(0x3c),
      ...Array(16).fill(0xc4),
    ]);
  });

  it('reads every lane of a source before FCVTN2 writes to it', () => {
    const source = 'mov w9, #0xff800000; dup v0.4s, w9; fmov v1.4s, #1.0; fcvtn2 v0.16b, v0.4s, v1.4s';
    const { cpu } = runWords(asm(source), { engine, vl: 128 });
    expect([...wordsIn(cpu.z(0)), cpu.fpsr]).toEqual([0xff800000, 0xff800000, 0xfcfcfcfc, 0x3c3c3c3c, 0]);
  });

  /** The lowest word of the result, and FPSR. */
  function run(text, fpmr, ...words) {
    const { cpu } = runWords(asm(`msr fpmr, x0; ${text}`), { engine, vl: 128 }, ({ cpu }) => {
      cpu.x[0] = BigInt(fpmr);
      for (const [n, word] of words.entries()) cpu.z(n).set(new Uint8Array(Uint32Array.of(word).buffer));
    });
    return [wordsIn(cpu.z(0))[0], cpu.fpsr];
  }

  // In E5M2, 0x7b is 57344, 0x3c is 1, 0x0c is 2 ** -12 and 0x01 is 2 ** -16.
  it.each([
    ['keeps the least product where the greatest cancel', 0, 0, 0xfb017b, 0x7b017b, 0x2f800000],
    ['keeps it where the addend cancels the greatest', 0, 0xcf440000, 0x017b, 0x017b, 0x2f800000],
    ['rounds a tie to even', 0, 0, 0x0c3c, 0x0c3c, 0x3f800000],
    ['lets a tiny addend tip a tie', 0, 1, 0x0c3c, 0x0c3c, 0x3f800001],
    ['scales down to a subnormal', 127 << 16, 0, 0x3c, 0x3c, 0x00400000],
    ['keeps the sign that all zeros share', 0, 0x80000000, 0x80808080, 0, 0x80000000],
    ['gives a NaN for opposite infinities', 0, 0xff800000, 0x7c, 0x3c, 0x7fc00000],
    ['takes a reserved format for NaNs', 2 << 3, 0, 0x3c, 0x3c, 0x7fc00000],
  ])('a dot product %s', (_, fpmr, addend, x, y, sum) => {
    expect(run('fdot z0.s, z1.b, z2.b', fpmr, addend, x, y)).toEqual([sum, 0]);
  });

  it.each([
    ['overflows to a NaN with its sign', 0x40, 0xc3f00000, 0xff, OFC | IXC],
    ['saturates', 0x8040, 0xc3f00000, 0xfe, OFC | IXC],
    ['rounds 464 down to the largest number', 0x40, 0x43e80000, 0x7e, IXC],
    ['underflows', 0x40, 0x3ac00000, 0x01, UFC | IXC],
    ['scales a subnormal up', 0x7f000040, 0x00400000, 0x38, 0],
  ])('a conversion to E4M3 %s', (_, fpmr, single, byte, flags) => {
    expect(run('fcvtn v0.8b, v1.4s, v2.4s', fpmr, 0, single)).toEqual([byte, flags]);
  });

  it('under AH, judges underflow after rounding and gives a negative NaN', () => {
    const [convert, alternate] = ['fcvtn v0.8b, v1.4s, v2.4s', 'mov x1, #2; msr fpcr, x1;'];
    // It is 31/32 of the smallest normal number.
    expect(run(convert, 0x40, 0, 0x3c780000)).toEqual([0x08, UFC | IXC]);
    expect(run(alternate + convert, 0x40, 0, 0x3c780000)).toEqual([0x08, IXC]);
    expect(run(alternate + convert, 0x40, 0, 0x7fc00000)).toEqual([0xff, 0]);
  });

  it('gives all ones for a reserved format of the result', () => {
    expect(run('fcvtn v0.8b, v1.4s, v2.4s', 2 << 6)).toEqual([0xffffffff, IOC]);
  });
});

it.each([
  ['fdot z0.s, z1.b, z2.b', '-ssve-fp8dot4', 'ssve-fp8dot4'],
  ['fmlalb z0.h, z1.b, z2.b', '-ssve-fp8fma', 'ssve-fp8fma'],
  ['fmmla z0.s, z1.b, z2.b', '-ssve-fp8fma', 'sme-fa64'],
  ['fcvtzs s0, s1', '-fprcvt', 'fprcvt'],
])('in streaming mode without FA64, %s with %s is refused for lack of %s', (text, change, feature) => {
  const { stop } = tryWords(asm(`smstart sm; fdot z0.h, z1.b, z2.b; ${text}`), { features: ['-sme-fa64', change] });
  expect(stop.message).toContain(`${text} (in streaming mode it needs the feature ${feature},`);
});

it('ordinary numbers stay in a region, with no failed guess', () => {
  const { machine, run } = harness(
    `mov x9, #0x49; msr fpmr, x9; mov x9, #200; fmov z4.s, #1.3125; fmov z5.s, #-2.5
    1: fcvtnb z1.b, { z4.s, z5.s }; f1cvt z2.h, z1.b; fdot z0.s, z1.b, z1.b; fmlalb z3.h, z1.b, z1.b; subs x9, x9, #1; b.ne 1b`,
    { engine: 'jit', vl: 128 },
  );
  run();
  // 1.3125 is a tie, and goes to 1.25.
  expect(new Float32Array(machine.cpu.z(0).slice().buffer)[0]).toBe(200 * (1.25 ** 2 + 2.5 ** 2));
  expect(machine.runner.counts.hot).toBeGreaterThan(1000);
  expect(machine.runner.counts.failures.result).toBe(0);
});

it.each(['fdot z0.h, z1.b, z2.b', 'fmmla z0.s, z1.b, z2.b', 'f2cvt z0.h, z1.b', 'bfcvtn z0.b, { z2.h, z3.h }'])(
  'generated code runs %s as the interpreter does, under any FPMR',
  (text) => {
    const [ours, reference] = ['jit', 'interp'].map((engine) => {
      const random = new Random(text);
      const { machine, run } = harness(`msr fpmr, x0; msr fpsr, xzr; ${text}`, { engine, vl: 128 });
      return Array.from({ length: 200 }, (_, turn) => {
        const word = () => random.below(2 ** 32);
        for (let n = 0; n < 4; n++) machine.cpu.z(n).set(new Uint8Array(Uint32Array.from({ length: 4 }, word).buffer));
        machine.cpu.x[0] = (BigInt(word()) << 32n) | BigInt((word() & (turn % 8 === 0 ? -1 : ~0x1b6)) >>> 0);
        run();
        return [...wordsIn(machine.cpu.z(0)), machine.cpu.fpsr];
      });
    });
    expect(ours).toEqual(reference);
  },
);
