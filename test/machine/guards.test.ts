// The checks that a kernel's author can ask for: guards on both sides of an array, and the alignment of SP.
import { describe, expect, it } from 'vitest';
import { Machine } from '../../src/index.js';

const ENGINES = [{ engine: 'interp' }, { engine: 'auto' }, { engine: 'jit' }, { engine: 'jit', wasm: false }];

describe.each(ENGINES)('%j', (options) => {
  it.each([5, 1024, 1030])('guards both sides of %i elements, after a restore too', (length) => {
    const machine = new Machine({ ...options, vl: 256, memoryLimit: 1 << 24 });
    const program = machine.load('fill: whilelt p0.s, x1, x2; mov z0.s, 7; st1w z0.s, p0, [x0, x1, lsl 2]; ret');
    const fill = program.function('fill', { args: ['ptr', 'i64', 'i64'], returns: 'void' });
    const array = machine.alloc(Int32Array, length, { guard: 'both', name: 'y' });
    const snapshot = machine.snapshot();
    for (const _ of ['before', 'after']) {
      fill(array, 0, 2);
      fill(array, length - 2, length);
      expect([array[0], array[2], array.at(-1)]).toEqual([7, 0, 7]);
      expect(() => fill(array, length - 2, length + 1)).toThrow(/lane 2 is past the end of 'y'/);
      expect(() => fill(array, -1, 2)).toThrow(/lane 0 is before the start of 'y'/);
      machine.restore(snapshot);
    }
  });

  it.each([
    ['str x0, [sp, -8]!; ldr x0, [sp], 8', 'read'],
    ['sub sp, sp, 24; b 1f; 1: stp x0, x1, [sp]; add sp, sp, 24', 'write'],
    ['mov x9, sp; sub x8, x9, 4; mov sp, x8; str z0, [sp, -1, mul vl]; mov sp, x9', 'write'],
    ['addpl sp, sp, -1; ldr p0, [sp]; addpl sp, sp, 1', 'read'],
    [
      'sub sp, sp, 8; prfm pldl1keep, [sp]; mov x1, sp; ldr x0, [x1]; sub sp, sp, 8; ldr x0, [sp, 8]; add sp, sp, 16',
      '',
    ],
  ])('checks SP in %s only if it is strict', (code, access) => {
    for (const strict of [false, true]) {
      const machine = new Machine({ ...options, strict, memoryLimit: 1 << 24 });
      const program = machine.load(`f: stp x29, x30, [sp, -16]!; ${code}; ldp x29, x30, [sp], 16; ret`);
      const call = program.function('f', { args: [], returns: 'void' });
      if (strict && access) expect(call).toThrow(new RegExp(`${access} \\w+ misaligned address`));
      else call();
      expect(machine.stats.translated > 0).toBe(options.engine !== 'interp');
    }
  });
});
