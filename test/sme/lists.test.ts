import { describe, expect, it } from 'vitest';
import { asm, CODE, DATA, ENGINES, machineWith, runWords, tryWords } from '../support/machine.js';

describe.each(ENGINES)('SME2 in %s', (engine) => {
  // QEMU 11.1 keeps the old elements after the last active one.
  it('zeroes the inactive elements of a vertical slice that it loads', () => {
    const words = asm(`
      smstart; ptrue p0.b, vl2; ptrue p1.b; mov w12, #3; mov z0.b, #-1
      mov za0v.b[w12, 0], p1/m, z0.b
      .inst 0xe01f8000 // ld1b {za0v.b[w12, 0]}, p0/z, [x0]
      mov z0.b, p1/m, za0v.b[w12, 0]`);
    const { cpu } = runWords(words, { engine, svl: 256 }, ({ cpu, memory }) => {
      cpu.x[0] = BigInt(DATA);
      memory.write(DATA, Uint8Array.of(7, 8, 9));
    });
    expect([...cpu.z(0)]).toEqual([7, 8, ...new Array(30).fill(0)]);
  });

  // QEMU 11.1 runs these outside streaming mode too. 2,044 / 8 rounds to 256, and -12 / 8 to -1.
  it.each([
    ['sqrshr z0.h, { z4.s, z5.s }, #3', Int16Array, [256, 256, 256, 256, -1, -1, -1, -1]],
    ['sqrshru z0.b, { z4.s - z7.s }, #3', Uint8Array, [255, 255, 255, 255, ...new Array(12).fill(0)]],
    ['sqrshrn z0.b, { z4.s - z7.s }, #3', Int8Array, new Array(4).fill([127, -1, 0, 0]).flat()],
  ])('runs %s only in streaming mode', (text, type, expected) => {
    const words = asm(`smstart sm; mov w0, #2044; mov z4.s, w0; mov z5.s, #-12; ${text}`);
    expect([...runWords(words, { engine, svl: 128 }).cpu.z(0, type)]).toEqual(expected);
    expect(tryWords(words.slice(1), { engine }).stop.message).toContain('it needs streaming mode');
  });

  it.each([
    ['add za.d[w8, 0, vgx2], { z0.d, z1.d }', 'sme2'],
    ['add za.d[w8, 0, vgx2], { z0.d, z1.d }', 'sme-i16i64'],
    ['luti4 { z0.b, z4.b, z8.b, z12.b }, zt0, { z0, z1 }', 'sme2p1'],
    ['bfmax { z0.h, z1.h }, { z0.h, z1.h }, z2.h', 'sve-b16b16'],
  ])('refuses %s without %s', (text, feature) => {
    const { stop } = tryWords(asm(`smstart; ${text}`), { engine, features: [`-${feature}`] });
    expect(stop.message).toContain(`the feature ${feature}, which this CPU lacks`);
  });
});

describe('SME2 in WebAssembly', () => {
  it.each([
    ['luti4 { z0.b, z1.b }, zt0, z2[0]', 'i8x16.shr_u', 2],
    ['luti4 { z0.b, z1.b }, zt0, z2[0]', 'i8x16.shuffle', 3],
    ['sdot za.s[w8, 0, vgx4], { z0.b - z3.b }, z4.b[1]', 'i32x4.dot_i16x8_s', 8],
    ['smlall za.s[w8, 0:3], z0.b, z4.b', 'i32x4.dot_i16x8_s', 4],
  ])('%s takes %s %i times, with no lane on its own', (text, instruction, count) => {
    const words = asm(`smstart; ${text}`);
    const machine = machineWith(words, { engine: 'jit', svl: 128 });
    let code = '';
    machine.onTranslate(({ wasm }) => {
      code += wasm;
    });
    machine.run({ until: CODE + 4 * words.length });
    expect(code.split(`(${instruction}`).length - 1).toBe(count);
    expect(code).not.toContain('replace_lane');
  });
});
