// System calls with random arguments, against files in memory only.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Machine } from '../../src/index.js';
import { ERRNO, resultOf } from '../../src/linux/errno.js';
import { NO_RESULT, type Process } from '../../src/linux/process.js';
import { memoryHost } from '../../src/linux/run-linux.js';
import { startProcess } from '../../src/linux/start-process.js';
import { COMMON_CALLS } from '../../src/linux/syscalls/dispatch.js';
import { syscallNames } from '../../src/linux/syscalls/numbers.js';
import { rareCalls } from '../../src/linux/syscalls/rare.js';
import { Wait } from '../../src/linux/threads.js';
import { executable } from '../support/executable.js';

const SYSCALLS = { ...COMMON_CALLS, ...rareCalls() };
const LIMIT = 8 << 20;
const [DATA, STRINGS, PAGE] = [0x100000, 0x110000, 0x1000];
const PATHS = [
  '',
  '.',
  '..',
  '/',
  'a',
  'a/',
  'd',
  'd/b',
  'd/../a',
  'new',
  'd/new',
  '/dev/zero',
  '/dev/fd/3',
  '/proc/self/maps',
  '/proc/self/exe',
  'n'.repeat(300),
];

const among = (...values: (number | bigint)[]) => fc.constantFrom(...values.map(BigInt));
const between = (min: number, max: number, step = 1) => fc.integer({ min, max }).map((n) => BigInt(n * step));
const wild = fc.oneof(
  fc.bigInt(0n, 2n ** 64n - 1n),
  between(0, 63).chain((bit) => among(1n << bit, (1n << bit) - 1n, -(1n << bit))),
);
const pointer = fc.oneof(
  among(0),
  between(0, 20, PAGE).map((n) => n + BigInt(DATA)),
  between(0, 200, 4).map((n) => n + BigInt(DATA)),
);
const size = fc.oneof(between(0, 32), between(0, 8, PAGE));

/** Mostly values that get past the first check. */
const LIKELY: Record<string, fc.Arbitrary<bigint>> = {
  i: fc.oneof(between(-1, 8), among(-100)),
  u: fc.oneof(between(0, 10), among(0x12, 0x22, 0x32, 0x42, 0x100, 0x200, 0x1000, 0x10000, 0x5401, 0x541b)),
  l: size,
  z: size,
  p: pointer,
  s: between(0, PATHS.length - 1, 512).map((n) => n + BigInt(STRINGS)),
};

const call = fc
  .constantFrom(...Object.keys(SYSCALLS), ...Array(10).fill(['openat', 'mmap', 'mremap', 'mprotect', 'write']).flat())
  .chain((name) =>
    fc.record({
      name: fc.constant(name),
      args: fc.tuple(
        ...[...SYSCALLS[name].signature].map((letter) => fc.oneof({ arbitrary: LIKELY[letter], weight: 6 }, wild)),
      ),
    }),
  );

function newProcess(words: readonly bigint[]): Process {
  const machine = new Machine({ memoryLimit: LIMIT, engine: 'interp' });
  const host = memoryHost({ files: { a: 'a'.repeat(10_000), 'd/b': 'b' }, stdin: 'input' }, LIMIT);
  const command = { program: executable('nop'), path: '/p', args: ['p'], environment: [], memoryOption: '', warn() {} };
  const process = startProcess(machine, host, command);
  machine.memory.map(DATA, STRINGS + 4 * PAGE - DATA, 'rw');
  machine.memory.write(DATA, BigUint64Array.from(words));
  for (const [index, path] of PATHS.entries()) machine.memory.write(STRINGS + 512 * index, Buffer.from(path));
  return process;
}

it('has a number for each call', () => {
  expect(syscallNames()).toEqual(expect.arrayContaining(Object.keys(SYSCALLS)));
});

it("gives random system calls a result or one of Linux's errors, within the memory limit", () => {
  const path = (name: string) => BigInt(STRINGS + 512 * PATHS.indexOf(name));
  const opening = [
    { name: 'openat', args: [-100n, path('a'), 2n] },
    { name: 'openat', args: [-100n, path('d'), 0n] },
    { name: 'pipe2', args: [BigInt(DATA + PAGE), 0n] },
    { name: 'mmap', args: [BigInt(DATA + 4 * PAGE), BigInt(4 * PAGE), 3n, 0x11n, 3n, 0n] },
  ];
  const errors: number[] = Object.values(ERRNO);
  const seen = new Set<number>();
  const words = fc.array(fc.oneof(size, pointer, wild), { minLength: 100, maxLength: 100 });
  const property = fc.property(words, fc.array(call, { maxLength: 200, size: 'max' }), (words, calls) => {
    const process = newProcess(words);
    for (const { name, args } of [...opening, ...calls]) {
      if (process.outcome || !process.threads.all.includes(process.threads.current)) break;
      process.cpu.x.fill(0n, 0, 6).set(args);
      process.cpu.x[8] = BigInt(syscallNames().indexOf(name));
      process.kernel.caller = process.signalsOf(process.threads.current);
      const outcome = process.dispatcher.dispatch(process);
      const result =
        outcome instanceof Wait ? resultOf(() => outcome.poll() ?? outcome.options.onDeadline?.() ?? 0) : outcome;
      if (outcome instanceof Wait) outcome.options.onEnd?.();
      if (result === NO_RESULT) continue;
      if (!Number.isSafeInteger(result) || (result < 0 && !errors.includes(-result)))
        throw new Error(`${name} gave ${result}`);
      seen.add(Math.min(result, 0));
    }
    expect(process.host.files.space('/').free).toBeGreaterThanOrEqual(0);
    for (const each of [...process.family.values()]) each.exit(0);
  });
  fc.assert(property, { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 300) });
  expect(seen.size).toBeGreaterThan(15);
});
