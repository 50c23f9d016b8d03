// Node 20 has relaxed SIMD only with a flag, which the command sets.
import { setFlagsFromString } from 'node:v8';
import { describe, expect, it } from 'vitest';
import { GROUPS } from '../../scripts/evidence/words.js';
import { IXC } from '../../src/core/float-control.js';
import { asm, runWords } from '../support/machine.js';
import { TIMEOUT } from './compare.js';
import { expectEveryEncoding } from './every-encoding.js';

if (process.versions.node.startsWith('20.')) setFlagsFromString('--experimental-wasm-relaxed-simd');

describe('with relaxed SIMD', { timeout: TIMEOUT }, () => {
  it.each([
    ['fmla z0.s, p0/m, z1.s, z2.s', 'f32x4.relaxed_madd'],
    ['revb z0.s, p0/m, z1.s', 'i8x16.relaxed_swizzle'],
    ['sel z0.b, p0, z1.b, z2.b', 'i8x16.relaxed_laneselect'],
  ])('%s becomes %s', (source, instruction) => {
    let text = '';
    runWords(asm(source), { engine: 'jit' }, (machine) => {
      machine.cpu.fpsr = IXC;
      machine.cpu.p(0).fill(0x71);
      machine.onTranslate(({ wasm }) => (text += wasm));
    });
    expect(text).toContain(instruction);
  });

  it.each([
    ['float', 'prebuilt wasm closures', 7],
    ['float', 'prebuilt wasm baseline', 7],
    ['float', 'wasm closures', 10],
    ['float', 'wasm', 8],
    ['permute', 'prebuilt wasm closures', 3],
    ['permute', 'wasm', 3],
  ])('the %s group agrees with the interpreter as %s code', (group, engine, states) => {
    expectEveryEncoding(engine, GROUPS[group], states);
  });

  it.each(['auto', 'jit'])('FRSQRTS keeps the last bit of a subnormal in the %s engine', (engine) => {
    const { cpu, stats } = runWords(asm('frsqrts s0, s1, s2'), { engine }, ({ cpu }) => {
      cpu.fpsr = IXC;
      cpu.z(1, Uint32Array)[0] = 1;
      cpu.z(2, Float32Array)[0] = 2 ** 127;
    });
    expect(cpu.z(0, Float32Array)[0]).toBe((3 - 2 ** -149 * 2 ** 127) / 2);
    expect(stats.wasm).toBe(1);
  });
});
