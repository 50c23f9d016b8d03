import { expect, it } from 'vitest';
import { asm, DATA, runWords } from '../support/machine.js';

it.each(['jit', 'check'] as const)(
  '%s puts back an all-true predicate that a loop overwrote before its guard failed',
  (engine) => {
    const words = asm('ld1w z1.s, p0/z, [x1]; fadd z1.s, p0/m, z1.s, z1.s; fcmgt p0.s, p0/z, z1.s, #0.0');
    const data = Float32Array.from({ length: 64 }, (_, e) => (e === 40 ? Number.NaN : e % 2 === 0 ? 1.5 : -1.5));
    const { cpu, runner } = runWords(
      words,
      { engine, vl: 2048, jit: { threshold: 0, passes: { unroll: false } } },
      (machine) => {
        machine.memory.write(DATA, data);
        // Otherwise a miss in the TLB would be the first guard to fail.
        machine.core.memory.load(BigInt(DATA), 1);
        machine.cpu.x[1] = BigInt(DATA);
        machine.cpu.p(0).fill(0x11);
      },
    );
    expect(cpu.z(1, Float32Array)).toEqual(data.map((value) => 2 * value));
    expect(runner.counts.failures.result).toBe(1);
  },
);
