// However often a guest changes its floating-point mode, the translator must come to rest.
import { describe, expect, it } from 'vitest';
import { asm, machineWith } from '../support/machine.js';
import { ENGINES } from './options.js';

const ROUNDS = 200;

const HABITS = {
  'clears FPSR': 'msr fpsr, xzr',
  'alternates between two roundings': 'mrs x1, fpcr; eor x1, x1, #1 << 22; msr fpcr, x1',
  'does both': 'mrs x1, fpcr; eor x1, x1, #1 << 24; msr fpcr, x1; msr fpsr, xzr',
};

/** Each round has exact products, and then inexact ones. */
const roundsOf = (habit: string): number[] =>
  asm(`
round:  ${habit}
        fmov z0.s, #3.0; fmov z1.s, #1.0; fmov d2, #1.0; fmov d3, #3.0
        mov x0, #40
pass:   fmul z1.s, z1.s, z0.s; fmul d2, d2, d3
        subs x0, x0, #1; b.ne pass
        subs x2, x2, #1; b.ne round
        svc #0
        b round`);

describe.each([
  ['through every tier', true],
  ['through every tier', false],
  ['straight to regions', true],
  ['straight to regions', false],
] as const)('going %s, with wasm: %s', (engine, wasm) => {
  it.each(Object.entries(HABITS))('no more regions are made for a guest that %s in every round', (_, habit) => {
    const warnings: string[] = [];
    const onWarning = (message: string) => warnings.push(message);
    const machine = machineWith(roundsOf(habit), { ...ENGINES[engine], wasm, vl: 128, onWarning });
    const regionsAfter = (rounds: number): number => {
      machine.cpu.x[2] = BigInt(rounds);
      expect(machine.run().reason).toBe('svc');
      return machine.runner.counts.regions;
    };
    // The first return to the top makes regions of its own.
    regionsAfter(1);
    const settled = regionsAfter(ROUNDS);
    expect(settled).toBeGreaterThan(0);
    expect(regionsAfter(5 * ROUNDS)).toBe(settled);
    expect(warnings).toEqual([]);
  });
});
