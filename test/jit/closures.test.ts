import { describe, expect, it } from 'vitest';
import { IXC } from '../../src/core/float-control.js';
import type { Machine } from '../../src/index.js';
import { CODE, DATA, PAGE } from '../support/machine.js';
import { formsAt, harness, stateOf } from './support.js';

const NO_REGIONS = { threshold: Infinity };

/** Runs some code with some options and in the interpreter, and gives the first machine once both agree. */
function agreeing(source: string, options, jit, prepare: (machine: Machine) => void): Machine {
  const [ours, reference] = [options, { ...options, engine: 'interp' }].map((each) => {
    const { machine, run } = harness(source, each, jit);
    prepare(machine);
    const { reason, pc, executed } = run();
    return { machine, outcome: { reason, pc, executed, state: stateOf(machine) } };
  });
  expect(ours.outcome).toEqual(reference.outcome);
  return ours.machine;
}

describe('the quick code of a floating-point form', () => {
  const ODD = [Number.NaN, Number.POSITIVE_INFINITY, 2 ** -140];
  const cases = [0, 5, 11].flatMap((lane) => ODD.flatMap((value) => [0, IXC].map((fpsr) => [lane, value, fpsr])));

  it.each(cases)(
    'hands over at lane %i, which is %d, with FPSR %i, and no piece is done twice',
    (lane, value, fpsr) => {
      const machine = agreeing('fmla z0.s, p0/m, z0.s, z0.s', { vl: 384 }, NO_REGIONS, ({ cpu }) => {
        cpu.z(0, Float32Array).fill(1.1)[lane] = value;
        cpu.p(0).fill(0xff);
        cpu.fpsr = fpsr;
      });
      // Only a form that has quick code cares whether the host fuses.
      expect(formsAt(machine, CODE)[0].hostFuses).toBeDefined();
      expect(machine.stats.wasm).toBe(1);
    },
  );
});

describe.each([true, false])('with wasm %s', (wasm) => {
  const SETTERS = ['cmp x0, x1', 'cmp w0, w1', 'cmn x0, x1', 'cmn w0, w1', 'ccmp x0, x1, #9, pl'];
  const VALUES = [0n, 1n, 1n << 31n, (1n << 63n) - 1n, 1n << 63n, (1n << 64n) - 1n];
  const CONDITIONS = 'eq ne hs lo mi pl vs vc hi ls ge lt gt le'.split(' ');

  it.each(SETTERS)('closures that follow %s in its block test its operands', (setter) => {
    const tests = CONDITIONS.map((cond, bit) => `${setter}; b.${cond} 1f; orr x2, x2, #${1 << bit}; 1:`);
    const pairs = VALUES.flatMap((x) => VALUES.flatMap((y) => [x, y]));
    const source = `2: ldp x0, x1, [x3]; mov x2, #0; ${tests.join(';')} str x2, [x3], #16; sub x4, x4, #2; cbnz x4, 2b
      b.eq 3f; 3:`;
    const machine = agreeing(source, { wasm }, NO_REGIONS, ({ cpu, memory }) => {
      memory.write(DATA, BigUint64Array.from(pairs));
      cpu.x.set([BigInt(DATA), BigInt(pairs.length)], 3);
    });
    const [knowing, asking] = [formsAt(machine, CODE)[3], formsAt(machine, machine.cpu.pc - 4)[0]];
    expect([knowing.assumesFlags, asking.readsFlags, asking.assumesFlags]).toEqual([true, true, undefined]);
  });

  it.each(['auto', 'jit'])('an address that wraps round reaches the lowest page in the %s engine', (engine) => {
    const machine = agreeing('ldr x0, [x1, #16]; str x0, [x1, #24]', { wasm, engine }, {}, ({ cpu, memory }) => {
      memory.map(0, PAGE, 'rw');
      memory.write(8, BigUint64Array.of(77n));
      cpu.x[1] = -8n;
    });
    expect(machine.cpu.x[0]).toBe(77n);
  });
});
