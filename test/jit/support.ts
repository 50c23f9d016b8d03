import { expect } from 'vitest';
import { createJit } from '../../jit/dispatch/jit.js';
import type { JitOptions } from '../../jit/dispatch/options.js';
import { Counts } from '../../jit/runtime/counts.js';
import { Cpu } from '../../src/core/cpu.js';
import { FEATURES } from '../../src/core/features.js';
import { Memory } from '../../src/core/memory/memory.js';
import type { Machine, MachineOptions } from '../../src/index.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { asm, CODE, DATA, DATA_END, machineWith, registersOf } from '../support/machine.js';

/** A machine that runs some assembly from its start as often as asked, and keeps the source that it generates. */
export function harness(source: string, options: MachineOptions = {}, jit: Partial<JitOptions> = {}) {
  const words = asm(source);
  const sources: string[] = [];
  const machine = machineWith(words, { ...options, jit: { ...jit, onTranslate: (it) => sources.push(it.source) } });
  const resume = () => machine.run({ until: CODE + 4 * words.length, budget: 500_000_000 });
  const run = () => {
    machine.cpu.pc = CODE;
    return resume();
  };
  return { machine, sources, run, resume };
}

/** The form of each instruction in the block at an address. */
export function formsAt({ runner }: Machine, pc: number) {
  const { blocks, keys, binder } = runner.engine.parts;
  return binder.formsOf(blocks.find(pc, keys));
}

export const stateOf = (machine: Machine) => ({
  ...registersOf(machine),
  data: Buffer.from(machine.memory.read(DATA, DATA_END - DATA)).toString('hex'),
});

/** y[i] += a * x[i], for n = x0, x = x1, y = x2 and a = z0. */
export const SAXPY = `
      mov x3, #0
  1:  whilelt p0.s, x3, x0
      ld1w z1.s, p0/z, [x1, x3, lsl #2]
      ld1w z2.s, p0/z, [x2, x3, lsl #2]
      fmla z2.s, p0/m, z1.s, z0.s
      fadd z3.s, p0/m, z3.s, z2.s
      st1w z2.s, p0, [x2, x3, lsl #2]
      incw x3
      cmp x3, x0
      b.lo 1b`;

/** Generated code for one instruction at address 0. The result runs it, and tells whether a region did. */
export function aloneInJit(cpu: Cpu, instruction: Instruction, options: JitOptions) {
  const code = {
    intercepts: (pc) => pc !== 0,
    mayIntercept: () => true,
    decode: (word) => (word === instruction.word ? instruction : undefined),
    symbolAt: () => undefined,
  };
  if (cpu.memory.space.isFree(0, 4)) cpu.memory.space.map(0, 4, 'rx');
  cpu.memory.space.write(0, new Uint8Array(Uint32Array.of(instruction.word).buffer));
  const counts = new Counts();
  const jit = createJit(cpu, code, { ...options, counts });
  return () => {
    const before = counts.hot;
    cpu.pc = 0;
    expect(jit.run(1)).toBe(1);
    return counts.hot > before;
  };
}

export const bareCpu = (hasWasm = false) => new Cpu(new Memory(1 << 20, hasWasm), 128, new Set(FEATURES));
