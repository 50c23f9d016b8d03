// What becomes of arrays, functions and calls when the machine goes back in time, or is closed.
import { describe, expect, it } from 'vitest';
import { Machine } from '../../src/index.js';

const VOID = { args: [], returns: 'void' } as const;
const NUMBER = { args: [], returns: 'i32' } as const;
const small = () => new Machine({ memoryLimit: 1 << 22 });

describe('a restore', () => {
  it('keeps an array that it takes away apart from arrays, code and the stack', () => {
    const machine = small();
    const snapshot = machine.snapshot();
    const stale = machine.alloc(Uint8Array, 100_000);
    machine.restore(snapshot);
    const fresh = machine.alloc(Int32Array, 4).fill(9);
    const program = machine.load('f: mov w0, #7; str x0, [sp, #-16]; ret');
    stale.fill(5);
    machine.free(stale);
    expect([program.function('f', NUMBER)(), [...fresh], new Set(stale)]).toEqual([7, [9, 9, 9, 9], new Set([5])]);
  });

  it('can drop arrays without end', () => {
    const machine = small();
    const snapshot = machine.snapshot();
    let last = new Uint8Array(1).fill(1);
    for (let round = 0; round < 200; round++) {
      const array = machine.alloc(Uint8Array, 200_000);
      expect([array[0], last[0]]).toEqual([0, 1]);
      array[0] = 1;
      last = array;
      machine.restore(snapshot);
    }
  });

  it("does not let a file's functions run the code that has taken its place", () => {
    const machine = small();
    const empty = machine.snapshot();
    const one = machine.load('f: mov w0, #1; ret').function('f', NUMBER);
    const withOne = machine.snapshot();
    machine.restore(empty);
    const two = machine.load('f: mov w0, #2; ret').function('f', NUMBER);
    expect(one).toThrow('f is gone: a restore has taken its file away');
    expect(two()).toBe(2);
    machine.restore(withOne);
    expect(two).toThrow('f is gone');
    expect(one()).toBe(1);
    machine.restore(empty);
    machine.restore(withOne.toBytes());
    expect(one()).toBe(1);
  });
});

it.each(['a host function', 'a constructor'])('keeps the stack of a resumed call from %s', (from) => {
  const machine = small();
  const SCRIBBLE = 'mov x0, 7; stp x0, x0, [sp, -16]; ret';
  machine.define('host', VOID, () => from === 'a host function' && program.function('inner', VOID)());
  const program = machine.load(`
    outer: mov x0, 42; stp x0, x30, [sp, -16]!
    pause: bl host; ldp x0, x30, [sp], 16; ret
    inner: ${SCRIBBLE}`);
  machine.breakpoint(program.address('pause'));
  expect(program.function('outer', VOID)).toThrow('breakpoint');
  if (from === 'a constructor') machine.load(`init: ${SCRIBBLE}\n.section .init_array; .quad init`);
  expect([machine.run().reason, machine.cpu.x[0]]).toEqual(['return', 42n]);
});

describe('a closed machine', () => {
  it('says so at any use', () => {
    const machine = small();
    const { cpu, memory } = machine;
    const program = machine.load('f: ret');
    const [f, remove] = [program.function('f', VOID), machine.onWait(() => {})];
    machine[Symbol.dispose]();
    machine.close();
    remove();
    const uses = [
      ...[() => machine.run(), () => machine.alloc(Int8Array, 1), () => machine.snapshot(), () => machine.stats],
      ...[() => cpu.pc, () => cpu.x, () => memory.mappings, () => program.function('f', VOID), f],
    ];
    for (const use of uses) expect(use).toThrow('the machine is closed');
  });

  it('ends runAsync, and cannot be closed by its own hook', async () => {
    const machine = small();
    machine.cpu.pc = machine.load('_start: wfi; b _start').entry;
    const remove = machine.onWait(() => machine.close());
    expect(() => machine.run()).toThrow('a hook cannot close its machine');
    remove();
    const run = machine.runAsync();
    machine.close();
    await expect(run).rejects.toThrow('the machine is closed');
  });
});
