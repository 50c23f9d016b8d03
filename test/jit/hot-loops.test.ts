// A loop grows hot on ordinary data, and then one thing changes.
import { describe, expect, it } from 'vitest';
import type { Machine } from '../../src/index.js';
import { asm, CODE, DATA, DATA_END, PAGE } from '../support/machine.js';
import { harness, SAXPY, stateOf } from './support.js';

const COUNT = 301;
const [X, Y] = [DATA, DATA + 2 * PAGE];
const HIGH = 0x7000_0000_0000;

const floats = (machine: Machine, address: number) => machine.memory.view(address, Float32Array, COUNT);
const bits = (machine: Machine, address: number) => machine.memory.view(address, Uint32Array, COUNT);

function prepare(machine: Machine) {
  machine.cpu.x.set([COUNT, X, Y].map(BigInt));
  machine.cpu.z(0, Float32Array).fill(0.37);
  machine.cpu.z(3).fill(0);
  for (const address of [X, Y])
    floats(machine, address).set(Array.from({ length: COUNT }, (_, i) => Math.sin(i + address)));
}

const SOON = { threshold: 50 };

function hotSaxpy(vl: number, engine: 'auto' | 'interp', wasm: boolean) {
  const loop = harness(SAXPY, { vl, engine, wasm }, SOON);
  for (let call = 0; call < (engine === 'auto' ? 40 : 1); call++) {
    prepare(loop.machine);
    loop.run();
  }
  prepare(loop.machine);
  return loop;
}

const CHANGES: Record<string, (machine: Machine) => void> = {
  'a signalling NaN in a late lane': (machine) => bits(machine, X).fill(0x7f800123, 125, 126),
  'an overflow': (machine) => floats(machine, Y).fill(3e38, 60, 200),
  'an underflow': (machine) => [X, Y].forEach((address) => void floats(machine, address).fill(1e-39, 62, 63)),
  'a new rounding mode': ({ cpu }) => Object.assign(cpu, { fpcr: 1 << 22 }),
  'a cleared FPSR': ({ cpu }) => Object.assign(cpu, { fpsr: 0 }),
  'an output just after its input': ({ cpu }) => cpu.x.set([BigInt(X + 4)], 2),
  'an output just before its input': ({ cpu }) => cpu.x.set([BigInt(X + 20), BigInt(X)], 1),
  'unaligned data': ({ cpu }) => cpu.x.set([BigInt(X + 1), BigInt(Y + PAGE - 6)], 1),
  'a load that faults in a late lane': ({ cpu }) => cpu.x.set([BigInt(DATA_END - 4 * 127)], 1),
  'a store that faults in a late lane': ({ cpu, memory }) => {
    memory.protect(Y + PAGE, PAGE, 'r');
    cpu.x[2] = BigInt(Y + PAGE - 4 * 127);
  },
  'inactive lanes beyond the mapping': ({ cpu }) => cpu.x.set([BigInt(DATA_END - 4 * COUNT)], 1),
  'a tagged pointer': ({ cpu }) => cpu.x.set([BigInt(X) | (0xabn << 56n)], 1),
  'a pointer with a high word': ({ cpu }) => cpu.x.set([BigInt(X) | (1n << 32n)], 1),
  'patched code': ({ memory }) => memory.write(CODE + 16, Uint32Array.from(asm('fmls z2.s, p0/m, z1.s, z0.s'))),
};

describe.each([128, 384, 2048].flatMap((vl) => [false, true].map((wasm) => ({ vl, wasm }))))(
  'at VL $vl, with wasm $wasm',
  ({ vl, wasm }) => {
    it.each(Object.keys(CHANGES))('survives %s', (change) => {
      const [ours, reference] = (['auto', 'interp'] as const).map((engine) => {
        const { machine, run, sources } = hotSaxpy(vl, engine, wasm);
        expect(sources.length > 0).toBe(engine === 'auto');
        CHANGES[change](machine);
        const { reason, pc, executed, address } = run();
        return { reason, pc, executed, address, state: stateOf(machine) };
      });
      expect(ours).toEqual(reference);
    });
  },
);

describe.each([false, true])('with wasm %s, a guard that keeps failing leads to a new translation', (wasm) => {
  function regionShare({ machine, run }: ReturnType<typeof hotSaxpy>) {
    for (let call = 0; call < 200; call++) run();
    const { counts } = machine.runner;
    const before = counts.hot;
    const { executed } = run();
    return (counts.hot - before) / executed;
  }

  it('for NaNs', () => {
    const loop = hotSaxpy(512, 'auto', wasm);
    floats(loop.machine, X).fill(Number.NaN);
    expect(regionShare(loop)).toBeGreaterThan(0.99);
  });

  it('for the last pass alone, if only its inactive lanes are odd', () => {
    const loop = harness(
      SAXPY.replace('fmla', 'frecpe z4.s, z1.s; fmul z4.s, z4.s, z0.s; fmla'),
      { vl: 512, wasm },
      SOON,
    );
    prepare(loop.machine);
    expect(regionShare(loop)).toBeGreaterThan(0.99);
    if (wasm) return;
    const [allTrue, masked] = loop.sources.findLast((source) => source.includes('fmla')).split(/\n +\} else \{/);
    expect([allTrue, masked].map((code) => /_single\(/.test(code))).toEqual([false, true]);
  });

  it('for high addresses', () => {
    const loop = hotSaxpy(512, 'auto', wasm);
    loop.machine.memory.map(HIGH, PAGE, 'rw');
    loop.machine.cpu.x[2] = BigInt(HIGH);
    expect(regionShare(loop)).toBeGreaterThan(0.99);
  });
});
