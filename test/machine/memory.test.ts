import { describe, expect, it } from 'vitest';
import { Machine, MemoryLimitError } from '../../src/index.js';
import { ALL_ENGINES, asm, CODE, ENGINES, machineWith, PAGE, runWords } from '../support/machine.js';

it.each(ENGINES)('%s reaches high and tagged addresses, across mappings', (engine) => {
  const high = 2 ** 48 - 2 * PAGE;
  const { cpu, memory } = runWords(asm('str x0, [x1]; ldr x3, [x2]'), { engine }, ({ cpu, memory }) => {
    memory.map(high, PAGE);
    memory.map(high + PAGE, PAGE);
    cpu.x.set([0x0807060504030201n, BigInt(high + PAGE - 3), BigInt(high + PAGE - 3) | (0xa5n << 56n)]);
  });
  expect(cpu.x[3]).toBe(0x0807060504030201n);
  expect([...memory.read(high + PAGE - 1, 2)]).toEqual([3, 4]);
  expect(memory.mappings.at(-1)).toEqual({ start: high, end: 2 ** 48, rights: 'rw' });
});

it('maps exactly up to the limit, however scattered the room is', () => {
  const { memory } = new Machine({ memoryLimit: 8 * PAGE });
  for (const page of [1, 3, 5]) memory.map(page * PAGE, PAGE);
  memory.map(2 ** 40, 5 * PAGE);
  expect(() => memory.map(2 ** 41, 1)).toThrow(MemoryLimitError);
  memory.view(2 ** 40, Uint8Array, 5 * PAGE)[5 * PAGE - 1] = 9;
  expect([...memory.read(2 ** 40 + 5 * PAGE - 1, 1)]).toEqual([9]);
  memory.unmap(PAGE, PAGE);
  memory.map(2 ** 41, 1);
});

it('allocates away from the addresses that people pick, and gives freed pages out again as zeros', () => {
  const machine = new Machine();
  const first = machine.alloc(Int32Array, 5000).fill(-1);
  const address = machine.addressOf(first);
  expect(address).toBeGreaterThan(0x3000_0000);
  machine.free(first);
  const second = machine.alloc(Int32Array, 5000);
  expect(machine.addressOf(second)).toBe(address);
  expect(second.includes(-1)).toBe(false);
});

describe.each(ALL_ENGINES)('a large range that is mapped again and again, in %s', (engine) => {
  const SIZE = 5 << 20;
  const LOOP = asm('1: str x1, [x0], #64; subs x1, x1, #1; b.ne 1b');

  const writers = {
    'the guest': (machine, address) => {
      machine.cpu.pc = CODE;
      machine.cpu.x.set([BigInt(address), 200n]);
      expect(machine.run({ until: CODE + 4 * LOOP.length }).reason).toBe('until');
    },
    write: ({ memory }, address) => memory.write(address, new Uint8Array(3 * PAGE).fill(1)),
    'a view': ({ memory }, address) => memory.view(address, Uint8Array, 3 * PAGE).fill(1),
  };

  it.each(Object.keys(writers))('is zero after %s has written to it', (name) => {
    const machine = machineWith(LOOP, { engine, memoryLimit: 16 << 20 });
    const { memory } = machine;
    for (const start of [2 << 20, 2 ** 40]) {
      for (let round = 0; round < 12; round++) {
        memory.map(start, SIZE);
        expect(Buffer.alloc(SIZE).equals(memory.read(start, SIZE))).toBe(true);
        const address = start + ((round * 0xaffff) % (SIZE - (1 << 20)));
        if (round >= 2) writers[name](machine, address);
        expect(memory.read(address, 2).some(Boolean)).toBe(round >= 2);
        memory.unmap(start, SIZE);
      }
    }
  });
});

it('zeroes a large range after a snapshot was restored to it', () => {
  const machine = new Machine();
  const { memory } = machine;
  const [start, size] = [2 << 20, 4 << 20];
  const remap = () => {
    memory.unmap(start, size);
    memory.map(start, size);
  };
  remap();
  memory.write(start, Uint8Array.of(7));
  const snapshot = machine.snapshot();
  remap();
  remap();
  machine.restore(snapshot);
  expect(memory.read(start, 1)[0]).toBe(7);
  remap();
  expect(memory.read(start, 1)[0]).toBe(0);
});
