// What must not cost a translation, or keep code in the interpreter.
import { expect, it } from 'vitest';
import type { Machine } from '../../src/index.js';
import { CODE, DATA, machineWith } from '../support/machine.js';
import { HOT, SAXPY, SUM_END, summing } from './programs.js';

/** How much is decoded, pasted or translated while something is done. */
function compilations({ runner: { counts } }: Machine, action: () => void): number {
  const before = counts.decoded + counts.pasted + counts.regions;
  action();
  return counts.decoded + counts.pasted + counts.regions - before;
}

function interpreted(machine: Machine, action: () => void): number {
  const count = () => machine.stats.instructions - machine.stats.translated;
  const before = count();
  action();
  return count() - before;
}

function sumAgain(machine: Machine, until = SUM_END) {
  machine.cpu.pc = CODE;
  machine.cpu.x[1] = BigInt(HOT);
  machine.run({ until });
}

it('keeps translations from call to call', () => {
  const machine = machineWith(SAXPY, { engine: 'jit' });
  const saxpy = machine.function(CODE, { args: ['i64', 'f32', 'ptr', 'ptr'], returns: 'void' });
  const x = machine.alloc(Float32Array, 64);
  expect(compilations(machine, () => saxpy(64, 1, x, x))).toBeGreaterThan(0);
  expect(compilations(machine, () => saxpy(64, 1, x, x))).toBe(0);
});

it('keeps them over runs to the same places, restores, and hooks or writes elsewhere', () => {
  const machine = summing({ engine: 'jit' });
  const elsewhere = { start: CODE + 0x100, end: CODE + 0x200 };
  sumAgain(machine);
  const snapshot = machine.snapshot();
  const count = compilations(machine, () => {
    machine.breakpoint(elsewhere.start);
    machine.onInstruction(() => {}, elsewhere);
    machine.memory.write(elsewhere.start, Uint32Array.of(1));
    sumAgain(machine);
    machine.restore(snapshot);
    sumAgain(machine);
  });
  expect(count).toBe(0);
});

it('stays in generated code beside a watchpoint, and beside code on the page that it writes to', () => {
  const machine = summing({ engine: 'jit' });
  machine.watchpoint({ start: DATA + 8, end: DATA + 16 });
  expect(interpreted(machine, () => sumAgain(machine))).toBeLessThan(HOT / 10);
  machine.cpu.x[2] = BigInt(CODE + 0x800);
  expect(interpreted(machine, () => sumAgain(machine))).toBeLessThan(HOT / 10);
});

it('goes back to generated code after a hook, a breakpoint or an `until` in the loop', () => {
  const machine = summing({ engine: 'jit' });
  const removers = [machine.breakpoint(CODE + 8), machine.onBlock(() => {})];
  sumAgain(machine, CODE + 4);
  sumAgain(machine);
  for (const remove of removers) remove();
  sumAgain(machine);
  expect(interpreted(machine, () => sumAgain(machine))).toBeLessThan(10);
});
