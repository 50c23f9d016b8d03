import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Memory } from '../../src/core/memory.js';
import { Trap } from '../../src/core/trap.js';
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
  expect(() => memory.view(2 ** 40, Uint8Array, 5 * PAGE)).toThrow('not in one piece');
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

it('agrees with a plain model, and never offers generated code what it must not touch', () => {
  const PAGES = 12;
  const LIMIT = 10;
  const step = fc.record({
    kind: fc.constantFrom('map', 'map', 'unmap', 'protect', 'store', 'store', 'fetch', 'watch'),
    base: fc.constantFrom(0, 0, 2 ** 40),
    page: fc.nat(PAGES - 1),
    count: fc.integer({ min: 1, max: 3 }),
    rights: fc.constantFrom('', 'r', 'rw', 'rw', 'rx', 'rwx', 'rwx'),
    offset: fc.constantFrom(0, 4, PAGE - 8, PAGE - 4),
    value: fc.bigInt(0n, 2n ** 64n - 1n),
  });
  const property = fc.property(fc.array(step, { minLength: 30, maxLength: 30 }), (steps) => {
    const memory = new Memory(LIMIT * PAGE);
    const pages = new Map<number, { rights: string; bytes: Uint8Array }>();
    const code = new Set<number>();
    let watched = -1;
    memory.onCodeChange = (start, end) => {
      for (const word of code) if (start <= word && word < end) code.delete(word);
    };
    const pageOf = (address: number) => pages.get(Math.floor(address / PAGE));
    const eight = (address: number) => Array.from({ length: 8 }, (_, index) => address + index);
    const allows = (address: number, right: string) => eight(address).every((at) => pageOf(at)?.rights.includes(right));
    const valueAt = (address: number) =>
      eight(address).reduceRight((value, at) => (value << 8n) | BigInt(pageOf(at)?.bytes[at % PAGE] ?? 0), 0n);

    for (const { kind, base, page, count, rights, offset, value } of steps) {
      const [start, size] = [base + page * PAGE, count * PAGE];
      const numbers = Array.from({ length: count }, (_, index) => start / PAGE + index);
      const address = start + offset;
      if (kind === 'map' && (numbers.some((n) => pages.has(n)) || pages.size + count > LIMIT)) {
        expect(() => memory.map(start, size, rights)).toThrow(RangeError);
      } else if (kind === 'map') {
        memory.map(start, size, rights);
        for (const n of numbers) pages.set(n, { rights, bytes: new Uint8Array(PAGE) });
      } else if (kind === 'unmap') {
        memory.unmap(start, size);
        for (const n of numbers) pages.delete(n);
      } else if (kind === 'protect') {
        memory.protect(start, size, rights);
        for (const n of numbers) Object.assign(pages.get(n) ?? {}, { rights });
      } else if (kind === 'store' && allows(address, 'w')) {
        memory.store(BigInt(address), 8, value);
        for (const at of eight(address))
          pageOf(at)?.bytes.set([Number((value >> BigInt(8 * (at - address))) & 255n)], at % PAGE);
        expect(code.has(address) || code.has(address + 4)).toBe(false);
      } else if (kind === 'store') {
        expect(() => memory.store(BigInt(address), 8, value)).toThrow(Trap);
      } else if (kind === 'fetch') {
        if (memory.fetch(address) !== undefined) code.add(address);
      } else {
        watched = address;
        memory.setWatches([{ start: address, end: address + 4, rights: 3 }]);
      }
    }

    for (const word of code) expect(pageOf(word)?.rights).toContain('x');
    for (const address of steps.map(({ base, page, offset }) => base + page * PAGE + offset)) {
      expect(memory.isPlain(BigInt(address), 8)).toBe(allows(address, 'r'));
      if (allows(address, 'r')) expect(memory.load(BigInt(address), 8)).toBe(valueAt(address));
      for (const isWrite of [false, true]) {
        const isBarred = eight(address).some((at) => at === watched || (isWrite && code.has(at)));
        const reach = address < 2 ** 32 ? (isWrite ? memory.writeReach : memory.readReach)[address >>> 12] : 0;
        const located = memory.locate(address | 0, Math.floor(address / 2 ** 32), 8, isWrite);
        for (const at of [located, address + 8 <= reach ? address : -1].filter((at) => at >= 0)) {
          expect(allows(address, isWrite ? 'w' : 'r') && !isBarred).toBe(true);
          expect(memory.view.getBigUint64(at, true)).toBe(valueAt(address));
        }
      }
    }
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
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
