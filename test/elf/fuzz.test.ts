// A damaged file must load, or be refused with an error that says why.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { MemoryLimitError } from '../../src/core/addresses.js';
import { AddressSpace } from '../../src/core/memory/address-space.js';
import { Memory } from '../../src/core/memory/memory.js';
import { loadElf } from '../../src/elf/load.js';
import { ElfError } from '../../src/elf/reader.js';
import { Machine, runLinux } from '../../src/index.js';
import { ROOT } from '../support/command.js';
import { CAT, executable } from '../support/executable.js';
import { type Compiler, compile, hasGcc, hasRecentClang, LLD, scratchFolders } from '../support/toolchain.js';

const folder = scratchFolders();
const LIMIT = 8 << 20;
const settings = { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 400) };

/** Changes go to the words that are in use, and so mostly to headers and tables. */
function damaged(file: Uint8Array): fc.Arbitrary<Uint8Array> {
  const words = new Uint32Array(Uint8Array.from(file).buffer, 0, file.length >> 2);
  const used = [...words.keys()].filter((index) => words[index] || words[index - 1]);
  const value = fc.oneof(
    fc.nat(70),
    fc.nat(file.length),
    fc.integer(),
    fc.nat(31).map((bit) => 1 << bit),
  );
  const change = fc.tuple(fc.constantFrom(...used), fc.nat(3), fc.boolean(), value);
  const length = fc.oneof({ arbitrary: fc.constant(file.length), weight: 9 }, fc.nat(file.length));
  return fc.tuple(fc.array(change, { minLength: 1, maxLength: 6 }), length).map(([changes, length]) => {
    const copy = Buffer.from(file);
    for (const [index, byte, isWord, value] of changes) {
      if (isWord) copy.writeInt32LE(value, 4 * index);
      else copy[4 * index + byte] = value;
    }
    return copy.subarray(0, length);
  });
}

async function fuzz(file: Uint8Array, use: (bytes: Uint8Array) => unknown) {
  const counts = { used: 0, refused: 0 };
  const property = fc.asyncProperty(damaged(file), async (bytes) => {
    try {
      await use(bytes);
      counts.used++;
    } catch (error) {
      if (!(error instanceof ElfError || error instanceof MemoryLimitError) || error.message.includes('\n'))
        throw error;
      counts.refused++;
    }
  });
  await fc.assert(property, settings);
  expect(Math.min(counts.used, counts.refused)).toBeGreaterThan(settings.numRuns / 20);
}

// A buffer for each file would cost a full garbage collection, or else more address space than the host has.
const { pool } = new Memory(LIMIT, false);
let latest: AddressSpace | undefined;

function load(bytes: Uint8Array) {
  latest?.close();
  const memory = new AddressSpace(pool, LIMIT);
  latest = memory;
  const { symbols, start } = loadElf(bytes, memory, { place: (size) => memory.findFree(size), resolve: () => 0x1000 });
  symbols.at(start);
  symbols.find('saxpy');
}

const run = (bytes: Uint8Array) =>
  runLinux(new Machine({ sharedBuffer: true, memoryLimit: LIMIT, engine: 'interp' }), bytes, {
    budget: 100,
    signal: AbortSignal.timeout(100),
  });

describe('a damaged', () => {
  it('executable, loaded', () => fuzz(executable(CAT), load));

  const compiled = (flags: string[], compiler: Compiler = 'gcc') =>
    readFileSync(compile(compiler, `${ROOT}test/elf/kernel.c`, folder(), flags));
  it.skipIf(!hasGcc)('object file', () => fuzz(compiled(['-c', '-fPIC']), load));
  it.skipIf(!hasGcc)('shared library', () => fuzz(compiled(['-shared', '-fPIC']), load));
  it.skipIf(!hasRecentClang)('object file with CREL', () =>
    fuzz(compiled(['-c', '-Wa,--crel,--allow-experimental-crel'], 'clang'), load),
  );
  it.skipIf(!LLD).each(['-z,rel', '--pack-dyn-relocs=android+relr'])('library linked with %s', (flag) =>
    fuzz(compiled(['-shared', '-fPIC', '-nostdlib', `${LLD}`, `-Wl,${flag}`], 'clang'), load),
  );
  it.skipIf(!hasGcc)('position-independent program', () =>
    fuzz(compiled(['-static-pie', '-nostdlib', '-Wl,-e,next,--defsym=scale=next']), run),
  );
  // It comes last, since a process with hundreds of machines may be too large to start a compiler.
  it('executable, run', () => fuzz(executable(CAT), run));
});
