// What memory costs, counted in steps. `npm run bench -- memory` has the times.
import { execFileSync } from 'node:child_process';
import { describe, expect, it, vi } from 'vitest';
import { MAX_MEMORY_LIMIT } from '../../src/core/arena.js';
import { Machine } from '../../src/index.js';
import { ROOT } from '../support/command.js';
import { PAGE } from '../support/machine.js';

/** Adds 1 to each of 4,096 words, in vectors that are not aligned and then one by one. */
const BUMP = `bump: ptrue p0.s
  1: mov x2, 0
  2: ld1w z0.s, p0/z, [x0, x2, lsl 2]; add z0.s, z0.s, 1; st1w z0.s, p0, [x0, x2, lsl 2]; incw x2; cmp x2, 4096; b.lo 2b
  3: sub x2, x2, 1; ldr w3, [x0, x2, lsl 2]; add w3, w3, 1; str w3, [x0, x2, lsl 2]; cbnz x2, 3b
     subs x1, x1, 1; b.ne 1b; ret`;

const bumpIn = (machine: Machine) => machine.load(BUMP).function('bump', { args: ['ptr', 'i64'], returns: 'void' });

describe.each([true, false])('with wasm %s', (wasm) => {
  it.each([0x1000_0000n, 0x4000_0000n, 0x8000_0000n, 0xffff_0000n, 0x70_0000_0000n, 0x5a00_0000_1000_0000n])(
    'a hot loop on RAM at %i never misses',
    (pointer) => {
      const machine = new Machine({ vl: 256, wasm, jit: { threshold: 20 } });
      const address = BigInt.asUintN(56, pointer);
      machine.memory.map(address, 0x10000);
      const bump = bumpIn(machine);
      bump(pointer + 20n, 40);
      const { counts } = machine.runner;
      const [locate, before] = [vi.spyOn(machine.core.memory, 'locate'), counts.hot - machine.stats.instructions];
      bump(pointer + 20n, 10);
      expect(locate).not.toHaveBeenCalled();
      expect(before - (counts.hot - machine.stats.instructions)).toBeLessThan(100);
      expect(new Set(machine.memory.view(address + 20n, Int32Array, 4096))).toEqual(new Set([100]));
    },
  );

  it.each(['auto', 'jit'])('the %s engine reaches the far end of the largest buffer', (engine) => {
    const machine = new Machine({ wasm, engine, memoryLimit: MAX_MEMORY_LIMIT });
    machine.memory.map(2 ** 40, 5 * PAGE);
    const words = machine.memory.view(2 ** 40, Int32Array, 4096);
    expect(words.byteOffset).toBeGreaterThan(2 ** 31);
    bumpIn(machine)(words, 3);
    expect(new Set(words)).toEqual(new Set([6]));
    expect(machine.stats.translated).toBe(machine.stats.instructions);
  });

  it('first touches of pages do not make a region slower', () => {
    const machine = new Machine({ wasm, jit: { threshold: 20 } });
    machine.memory.map(0x100000, 200 * PAGE);
    const source = 'fill: str x1, [x0]; add x0, x0, 256; subs x1, x1, 1; b.ne fill; ret';
    machine.load(source).function('fill', { args: ['ptr', 'i64'], returns: 'void' })(0x100000, 200 * 16);
    expect(machine.runner.counts.failures.memory).toBeGreaterThan(150);
    expect(machine.runner.counts.regions).toBe(1);
  });
});

it('a mapping takes no page until one is touched', () => {
  const machine = new Machine();
  machine.memory.map(2 ** 40, 2 ** 30);
  machine.memory.read(2 ** 40, 1 << 20);
  machine.memory.write(2 ** 40 + 2 ** 29, Uint8Array.of(1));
  const { usage, own } = machine.core.memory.space;
  expect([usage.resident, own.chunkCount]).toEqual([PAGE, 1]);
});

it('a snapshot and a restore handle only the pages that have changed', () => {
  const machine = new Machine();
  const { memory } = machine;
  const { pool } = machine.core.memory;
  memory.map(0x100000, 4 << 20);
  memory.write(0x100000, new Uint8Array(4 << 20).fill(1));
  const first = machine.snapshot();
  const [copied, dropped] = [vi.spyOn(pool, 'page'), vi.spyOn(pool.code, 'lost')];
  memory.write(0x200005, Uint8Array.of(2));
  const second = machine.snapshot();
  const bytes = [first, second, first].map((snapshot) => {
    machine.restore(snapshot);
    return memory.read(0x200005, 1)[0];
  });
  expect(bytes).toEqual([1, 2, 1]);
  expect([copied.mock.calls.length, dropped.mock.calls.length]).toEqual([1, 1]);
});

it('a switch between processes moves no page', () => {
  const { memory } = new Machine().core;
  const parent = memory.space;
  parent.map(0x100000, 1 << 20, 'rw');
  const spaces = [parent, parent.fork()];
  for (const [index, space] of spaces.entries()) space.write(0x100000, new Uint8Array(1 << 20).fill(index));
  const spies = ['page', 'soil', 'zero', 'add'].map((name) => vi.spyOn(memory.pool, name));
  for (const turn of [1, 0, 1, 0]) {
    memory.enter(spaces[turn]);
    expect(memory.load(0x180000n, 1)).toBe(BigInt(turn));
  }
  for (const spy of spies) expect(spy).not.toHaveBeenCalled();
});

it('views of one mapping stay in step, whatever was viewed between them', () => {
  const { memory } = new Machine();
  for (const base of [2 ** 31, 2 ** 40]) memory.map(base, 64 << 20);
  const small = [2 ** 31 + (9 << 20), 2 ** 40, 2 ** 31 + (40 << 20)].map((at) => memory.view(at, Uint8Array, 1));
  memory.view(2 ** 31, Uint8Array, 64 << 20).fill(7);
  expect(small.map(([byte]) => byte)).toEqual([7, 0, 7]);
});

it('machines with a shared buffer set off no full collection', () => {
  // The heap has room for all that is loaded, so only a buffer can be the cause.
  const collectionsWith = (sharedBuffer) => {
    const script = `import { Machine } from './dist/lib/src/index.js';
      for (const wasm of [true, false, true, false]) {
        new Machine({ wasm, sharedBuffer: ${sharedBuffer} }).memory.map(0x10000, 4096);
        await new Promise((resolve) => setTimeout(resolve, 20));
      }`;
    const args = ['--trace-gc', '--initial-old-space-size=200', '--input-type=module', '--eval', script];
    return `${execFileSync(process.execPath, args, { cwd: ROOT })}`.split('Mark-').length - 1;
  };
  expect(collectionsWith(false)).toBeGreaterThan(0);
  expect(collectionsWith(true)).toBe(0);
});

it.each(['interp', 'auto', 'jit'])(
  'a fault in the %s engine keeps all 64 bits, and its stop still prints',
  (engine) => {
    const wilds = [0xdeadbeef_deadbeecn, 2n ** 64n - 1n];
    for (const [source, wild] of ['start: ldrb w1, [x0]', 'start: br x0'].flatMap((source) =>
      wilds.map((wild) => [source, wild]),
    )) {
      const machine = new Machine({ engine });
      machine.cpu.pc = machine.load(source).address('start');
      machine.cpu.x[0] = wild;
      const stop = machine.run();
      expect([stop.reason, typeof stop.address, stop.fullAddress]).toEqual(['fault', 'number', wild]);
      expect(JSON.stringify(stop)).toContain(`address 0x${wild.toString(16)}`);
    }
  },
);

it("a memory hook is told of a pointer's tag", () => {
  const machine = new Machine();
  const array = machine.alloc(Uint8Array, 8);
  const pointer = BigInt(machine.addressOf(array)) | (0xabn << 56n);
  const seen = [];
  machine.onMemory((access) => seen.push([access.address, access.fullAddress]));
  machine.load('f: strb wzr, [x0]; ret').function('f', { args: ['ptr'], returns: 'void' })(pointer);
  expect(seen).toEqual([[machine.addressOf(array), pointer]]);
});
