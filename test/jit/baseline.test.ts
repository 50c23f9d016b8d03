// Baseline code against the interpreter, on all the ways that control can take through it.
import { describe, expect, it, vi } from 'vitest';
import { Paster } from '../../jit/baseline/paster.js';
import type { Machine } from '../../src/index.js';
import { setLengths } from '../../src/machine/state/saved-registers.js';
import { asm, CODE, DATA, DATA_END } from '../support/machine.js';
import { harness, stateOf } from './support.js';

const PROGRAMS = {
  calls: `mov x0, #300; b 2f
    1: add x2, x2, x0; tbz x0, #0, 3f; eor x2, x2, x2, lsr #3
    3: ret
    2: bl 1b; str x2, [x1]; subs x0, x0, #1; b.ne 2b`,
  'recursion, far deeper than the calls on the host': `mov x9, #5; 9: mov x0, #400; bl 1f; subs x9, x9, #1; b.ne 9b; b 3f
    1: cbz x0, 2f; stp x0, x30, [sp, #-16]!; sub x0, x0, #1; bl 1b; ldp x0, x30, [sp], #16; add x2, x2, x0
    2: ret
    3:`,
  'a longjmp out of nested calls': `mov x9, #500; mov x20, sp; adr x21, 3f
    1: bl 4f; add x3, x3, #1
    3: mov sp, x20; subs x9, x9, #1; b.ne 1b; b 6f
    4: str x30, [sp, #-16]!; bl 5f; ldr x30, [sp], #16; ret
    5: add x2, x2, x9; tst x9, #7; csel x30, x30, x21, eq; ret
    6:`,
  'coroutines, which call each other and never return': `mov x9, #500; adr x30, 2f
    1: add x2, x2, x9; blr x30; subs x9, x9, #1; b.ne 1b; b 3f
    2: eor x3, x3, x2; blr x30; add x3, x3, #5; blr x30; b 2b
    3:`,
  'a jump table': `mov x9, #900
    1: and x4, x2, #3; adr x5, 2f; add x5, x5, x4, lsl #3; br x5
    2: add x2, x2, #5; b 3f; add x2, x2, x9; b 3f; eor x2, x2, x9; b 3f; ror x2, x2, #1; nop
    3: subs x9, x9, #1; b.ne 1b`,
  'nested loops, and a loop with two ways in': `mov x9, #60
    1: mov x8, #9; tbnz x9, #0, 3f
    2: add x2, x2, x8; str x2, [x1, x8, lsl #3]
    3: ldr x3, [x1, #16]; eor x4, x4, x3; mov x7, #3
    4: madd x5, x4, x7, x5; tbz x5, #2, 5f; add x6, x6, #1
    5: subs x7, x7, #1; b.ne 4b
    subs x8, x8, #1; b.ne 2b; subs x9, x9, #1; b.ne 1b`,
  'branches that compare': `mov x9, #300
    1: cbbgt w9, w2, 2f; add x3, x3, x9
    2: add x2, x2, x9; cbhlo w2, w3, 3f; cblt w9, #40, 3f; eor x4, x4, x2
    3: sub x9, x9, #1; cbne x9, #0, 1b`,
  'a path that is first taken late': `mov x9, #2000
    1: cmp x9, #1000; b.lo 3f
    2: add x2, x2, x9; subs x9, x9, #1; b.ne 1b; b 4f
    3: mul x3, x2, x9; add x2, x2, x3; b 2b
    4:`,
  'two floating-point modes, and the zero register': `mov x9, #300; fmov d1, #3.0; fmov d0, #1.0
    1: eor x8, x8, #1 << 22; msr fpcr, x8; b 2f
    2: fdiv d0, d0, d1; fadd d0, d0, d1; ldr xzr, [x1]; add x2, xzr, x9; str xzr, [x1, #8]; subs x9, x9, #1; b.ne 1b`,
  'accesses that share a window, over several pages': `mov x9, #300; add x5, x1, #2048
    1: ldr x2, [x5, #8]; ldrb w3, [x5, #700]; add x2, x2, x9; str x2, [x5, #8]; stp x2, x3, [sp, #-32]; add x3, x3, x2
    sturh w3, [x5, #-101]; ldr x4, [sp, #-24]; ldr x6, [x5], #13; ldr x7, [x5, #8]; add x8, x8, x7; subs x9, x9, #1; b.ne 1b`,
  'registers and flags that are set again before a fault': `mov x9, #300
    1: add x2, x2, x9; eor x2, x2, x2, ror #7; cmp w2, w9; ldr x3, [x1]; csinc w4, w4, w2, lt; ror w2, w2, #3
    extr x5, x2, x4, #9; ldrsb x6, [x1, #1]; ccmp x5, #3, #4, hi; cset x7, eq; subs x9, x9, #1; b.ne 1b`,
  'a form made on demand, first met in a call from baseline code': `mov x9, #900; adr x21, 2f; adr x22, 1f; b 3f
    1: ext z2.b, z2.b, z3.b, #211
    2: ret
    3: cmp x9, #5; csel x23, x22, x21, eq; blr x23; subs x9, x9, #1; b.ne 3b`,
  'stores to its own page': `mov x9, #3000; adr x1, 1f; add x1, x1, #2048
    1: str x9, [x1]; ldr x3, [x1]; add x2, x2, x3; subs x9, x9, #1; b.ne 1b`,
};

const CHANGES: Record<string, (machine: Machine) => unknown> = {
  nothing() {},
  'a budget': (machine) => machine.run({ budget: 1001 }),
  'many short budgets': (machine) => [7, 1, 50, 23, 200, 2].map((budget) => machine.run({ budget })),
  'a breakpoint': (machine) => machine.breakpoint(CODE + 20),
  'patched code': ({ memory }) => memory.write(CODE + 4 * 9, Uint32Array.from(asm('sub x2, x2, #77'))),
  'a fault': ({ cpu }) => cpu.x.set([8n], 1),
  'a watch on reads alone': (machine) => machine.watchpoint({ start: DATA + 2048, end: DATA_END }, 'r'),
  'a watchpoint': (machine) => machine.watchpoint({ start: DATA, end: DATA_END }),
};

describe.each(Object.entries(PROGRAMS))('baseline code with %s', (_, source) => {
  it.each(Object.entries(CHANGES))('meets %s as the interpreter does', (_, change) => {
    const [ours, reference] = (['auto', 'interp'] as const).map((engine) => {
      const { machine, run } = harness(source, { engine }, { baselinePrice: 4 });
      machine.cpu.x[1] = BigInt(DATA);
      machine.cpu.sp = BigInt(DATA_END);
      machine.memory.protect(CODE, 1, 'rwx');
      const first = run();
      if (engine === 'auto') expect(machine.runner.counts.warm).toBeGreaterThan(first.executed / 2);
      machine.cpu.pc = CODE;
      change(machine);
      const { reason, pc, executed } = machine.run({ budget: 100_000, until: first.pc });
      return { first, reason, pc, executed, state: stateOf(machine) };
    });
    expect(ours).toEqual(reference);
  });
});

it('a loop that has code for two modes keeps to every budget', () => {
  const { machine } = harness('1: fadd d0, d0, d1; add x0, x0, #1; b 1b', {}, { baselinePrice: 0 });
  for (let budget = 1; budget < 40; budget++) {
    Object.assign(machine.cpu, { fpcr: (budget % 2) << 22, pc: CODE });
    machine.cpu.x[0] = 0n;
    expect(machine.run({ budget }).executed).toBe(budget);
    expect(machine.cpu.x[0]).toBe(BigInt(Math.floor((budget + 1) / 3)));
  }
  expect(machine.runner.counts.warm).toBeGreaterThan(600);
});

it.each([
  ['baseline code', 20, 'warm'],
  ['a region', 1, 'hot'],
])('with the usual prices, a hot scalar loop gets %s if it has %i additions', (_, additions, tier) => {
  const passes = additions === 1 ? '0x8000000' : '0x200000';
  const { machine, run } = harness(
    `mov x9, #${passes}; 1: ${'add x2, x2, x9;'.repeat(additions)} subs x9, x9, #1; b.ne 1b`,
  );
  const { executed } = run();
  expect(machine.runner.counts[tier]).toBeGreaterThan(executed / 2);
  expect(machine.runner.counts.regions).toBe(Number(tier === 'hot'));
});

it('an access that always misses the TLB stops leaving its baseline code', () => {
  const { machine, run } = harness(PROGRAMS['stores to its own page'], {}, { baselinePrice: 4 });
  machine.memory.protect(CODE, 1, 'rwx');
  run();
  expect(machine.runner.counts.declined).toBeGreaterThan(0);
  expect(machine.runner.counts.declined).toBeLessThan(100);
});

it('accesses on both sides of a hole stop sharing a window', () => {
  const source = 'mov x9, #3000; 1: ldr x2, [x1]; ldr x3, [x1, #512]; add x4, x4, #1; subs x9, x9, #1; b.ne 1b';
  const { machine, run } = harness(source, {}, { baselinePrice: 4 });
  const page = DATA + 4096;
  machine.watchpoint({ start: page - 8, end: page }, 'r');
  machine.cpu.x[1] = BigInt(page - 256);
  expect(run().reason).toBe('until');
  expect(machine.runner.counts.declined).toBeGreaterThan(0);
  expect(machine.runner.counts.declined).toBeLessThan(20);
  expect(machine.runner.counts.warm).toBeGreaterThan(14_000);
});

it('the paster that the build has compiled writes what its source does', () => {
  const [compiled, source] = [true, false].map((isCompiled) => {
    const bodies: Uint8Array[] = [];
    for (const program of Object.values(PROGRAMS)) {
      const { machine, run } = harness(program, {}, { baselinePrice: 4 });
      const { host } = machine.runner.engine.parts.target;
      if (!isCompiled) host.compiled = () => undefined;
      const compile = vi.spyOn(host, 'compile');
      machine.cpu.x[1] = BigInt(DATA);
      machine.cpu.sp = BigInt(DATA_END);
      run();
      expect(machine.runner.engine.tiers.baseline.paster instanceof Paster).toBe(!isCompiled);
      bodies.push(...compile.mock.calls.flatMap(([modules]) => modules.flatMap(({ encoded }) => encoded ?? [])));
    }
    return bodies;
  });
  expect(source.length).toBeGreaterThan(10);
  expect(compiled).toEqual(source);
});

it.each([true, false])('with wasm %s, going back and forth between vector lengths makes no more code', (wasm) => {
  const source = 'mov x9, #500; ptrue p0.s; 1: incw x2; add z0.s, p0/m, z0.s, z0.s; subs x9, x9, #1; b.ne 1b';
  const { machine, run } = harness(source, { wasm }, { baselinePrice: 4, threshold: 100 });
  const madeIn = (rounds: number) => {
    for (let turn = 0; turn < 2 * rounds; turn++) {
      setLengths(machine.core, { nvl: turn % 2 === 0 ? 128 : 512, svl: machine.core.svl });
      run();
    }
    const { decoded, pasted, regions } = machine.runner.counts;
    return { decoded, pasted, regions };
  };
  const settled = madeIn(40);
  expect(settled.regions).toBeGreaterThan(1);
  expect(madeIn(10)).toEqual(settled);
  expect(machine.cpu.x[2]).toBe(50n * 500n * (4n + 16n));
});
