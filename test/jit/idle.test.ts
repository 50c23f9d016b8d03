import { expect, it } from 'vitest';
import { DZC } from '../../src/core/float-control.js';
import { DATA } from '../support/machine.js';
import { harness } from './support.js';

// The estimate of a zero divides by zero, and the load gives one in each lane that is not active.
const SOURCE = 'ld1w z1.s, p0/z, [x1]; ld1w z2.s, p1/z, [x1]; frsqrte z1.s, z1.s';

it.each([
  [0xff, 0],
  [0x00, DZC],
])('masked code with a predicate of %i raises only the flags of the lanes that it has', (bits, fpsr) => {
  const passes = { speculateFloats: false, deferMasks: false };
  const { machine, run } = harness(SOURCE, { engine: 'jit', wasm: false, vl: 512 }, { passes });
  machine.memory.write(DATA, new Float32Array(16).fill(4));
  machine.cpu.x[1] = BigInt(DATA);
  machine.cpu.p(0).fill(bits);
  // The second pass finds the page in the TLB.
  for (let pass = 0; pass < 2; pass++) run();
  expect(machine.cpu.fpsr).toBe(fpsr);
  expect(machine.runner.counts.hot).toBeGreaterThanOrEqual(3);
});
