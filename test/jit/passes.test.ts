import { describe, expect, it } from 'vitest';
import { ALL_PASSES, type Passes } from '../../jit/passes.js';
import { IXC } from '../../src/core/float-control.js';
import { DATA } from '../support/machine.js';
import { harness, stateOf } from './support.js';

/** For each pass, a vector length and the least code that shows what it does. */
const EXAMPLES: Record<keyof Passes, [number, string]> = {
  regions: [128, 'mov w0, #9; 1: tbz w0, #0, 2f; add w1, w1, w0; 2: sub w0, w0, #1; cbnz w0, 1b'],
  inlineCalls: [128, 'mov w0, #40; b 1f; 2: add w1, w1, w0; ret; 1: bl 2b; sub w0, w0, #1; cbnz w0, 1b'],
  fuse: [128, 'add z0.s, z1.s, z2.s; mul z0.s, z0.s, z0.s'],
  localRegisters: [128, 'mov w0, #9; 1: add w1, w1, w0; sub w0, w0, #1; cbnz w0, 1b'],
  allTrue: [128, 'add z0.s, p0/m, z0.s, z1.s'],
  deferMasks: [128, 'add z0.s, p0/m, z0.s, z1.s'],
  skipIdle: [256, 'ld1b z0.b, p0/z, [x9]'],
  smallValues: [128, 'ldr w0, [x9, x1, lsl #2]; add x1, x1, #1'],
  mergeChecks: [128, 'ldr w0, [x9, #4]; ldr w1, [x9, #12]'],
  directMemory: [128, 'ldr w0, [x9, #4]'],
  trackFlags: [128, 'cmp w1, w2; b.eq 1f; cset w0, lt; 1:'],
  speculateFloats: [128, 'fmul s0, s1, s2'],
  unroll: [256, 'eor z0.d, z1.d, z2.d'],
};

function runExample(pass: keyof Passes, engine: 'jit' | 'interp', isOn: boolean) {
  const [vl, source] = EXAMPLES[pass];
  const { machine, sources, run } = harness(source, { vl, engine, wasm: false }, { passes: { [pass]: isOn } });
  const { cpu, memory } = machine;
  cpu.x.set([0n, 3n, 5n]);
  cpu.x[9] = BigInt(DATA);
  cpu.fpsr = IXC;
  cpu.p(0).fill(0x11);
  for (const n of [0, 1, 2]) cpu.z(n, Float32Array).fill(1.1 + n);
  memory.write(DATA, Uint32Array.of(1, 2, 3, 4));
  expect(run().reason).toBe('until');
  return { state: stateOf(machine), source: sources.join('\n') };
}

describe.each(Object.keys(ALL_PASSES) as (keyof Passes)[])('%s', (pass) => {
  it('changes the generated code, and not its results', async () => {
    const [on, off] = [runExample(pass, 'jit', true), runExample(pass, 'jit', false)];
    const { state } = runExample(pass, 'interp', true);
    expect(on.state).toEqual(state);
    expect(off.state).toEqual(state);
    expect(on.source).not.toBe(off.source);
    await expect(`// With the pass\n${on.source}\n\n// Without it\n${off.source}\n`).toMatchFileSnapshot(
      `generated/${pass}.txt`,
    );
  });
});
