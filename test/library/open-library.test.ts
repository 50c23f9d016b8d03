import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { Machine, openLibrary, type Program, runLinux, startProfile } from '../../src/index.js';
import { openLibrary as openPath } from '../../src/node.js';
import { ROOT } from '../support/command.js';
import { compile, compileText, hasGcc, SYSROOT, scratchFolders } from '../support/toolchain.js';

const folder = scratchFolders();
const SHARED = ['-shared', '-fPIC'];
const SOFTMAX = { args: ['i64', 'ptr', 'ptr'], returns: 'void' } as const;
const system = (...names: string[]) =>
  Object.fromEntries(
    ['ld-linux-aarch64.so.1', 'libc.so.6', ...names].map((name) => [
      `/lib/${name}`,
      readFileSync(`${SYSROOT}/lib/${name}`),
    ]),
  );

describe.skipIf(!hasGcc)('openLibrary', () => {
  it('runs softmax on plain arrays, from bytes and from a path', async () => {
    const path = compile('gcc', `${ROOT}examples/softmax/softmax.c`, folder(), SHARED);
    const opened = [
      openLibrary(new Machine(), readFileSync(path), { files: system('libm.so.6') }),
      openPath(new Machine({ vl: 128 }), path),
    ];
    const x = Float32Array.from({ length: 21 }, (_, index) => index / 7);
    const sum = x.reduce((all, value) => all + Math.exp(value), 0);
    for (const library of await Promise.all(opened)) {
      const y = new Float32Array(21);
      library.function('softmax', SOFTMAX)(21, x, y);
      for (const [index, value] of x.entries()) expect(y[index]).toBeCloseTo(Math.exp(value) / sum, 6);
      expect(() => library.function('softmax', SOFTMAX)(22, x, y)).toThrow('past the end of argument 2');
    }
  });

  it('lets no thread of a failed call go on into the next', async () => {
    const source =
      'void add(long n, int *y) {\n#pragma omp parallel for num_threads(2)\nfor (long i = 0; i < n; i++) y[i]++; }';
    const url = pathToFileURL(compileText('gcc', source, folder(), [...SHARED, '-fopenmp']));
    const addIn = async (machine: Machine) =>
      (await openPath(machine, url)).function('add', { args: ['i64', 'ptr'], returns: 'void' });
    const machine = new Machine();
    const [add, overrun] = [await addIn(machine), await addIn(new Machine())];
    // The first thread faults here, and the second finishes its half before the call throws.
    const memory = machine.alloc(Int32Array, 2048);
    machine.memory.protect(machine.addressOf(memory), 4096, 'r');
    expect(() => add(2048, memory)).toThrow('write to protected address');
    expect([memory[1023], memory[1024], memory[2047]]).toEqual([0, 1, 1]);
    // Here the second thread faults, and would do so again.
    expect(() => overrun(9, new Int32Array(8))).toThrow('past the end of argument 2');
    expect(() => overrun(8, new Int32Array(8))).toThrow('its other threads did not come to rest');
  });

  it('prints to the console, even a line with no end', async () => {
    const log = vi.spyOn(console, 'log').mockImplementation(() => {});
    onTestFinished(() => log.mockRestore());
    const source = '#include <stdio.h>\nvoid f(void) { printf("a%%"); printf("s\\nb"); }';
    const library = await openPath(new Machine(), compileText('gcc', source, folder(), SHARED));
    await library.function('f', { args: [], returns: 'void' })();
    expect(log.mock.calls).toEqual([
      ['%s', 'a%s'],
      ['%s', 'b'],
    ]);
  });

  it('names what is missing or wrong', async () => {
    const library = readFileSync(
      compileText('gcc', 'int absent(void); int f(void) { return absent(); }', folder(), SHARED),
    );
    const [{ '/lib/libc.so.6': _, ...loaderAlone }, printed] = [system(), [] as string[]];
    await expect(openLibrary(new Machine(), library)).rejects.toThrow('ld-linux-aarch64.so.1 was not found; give it');
    const onOutput = (text: string) => printed.push(text);
    await expect(openLibrary(new Machine(), library, { files: loaderAlone, onOutput })).rejects.toThrow(
      'could not start the C library',
    );
    expect(printed.join('')).toContain('libc.so.6: cannot open');
    await expect(openLibrary(new Machine(), library, { files: system() })).rejects.toThrow('undefined symbol: absent');
    await expect(openLibrary(new Machine(), 'a.so' as never)).rejects.toThrow("'svejit/node' takes a path");
    await expect(openPath(new Machine(), '/absent.so')).rejects.toThrow("the library '/absent.so' cannot be read");
    await expect(openPath(new Machine(), compileText('gcc', '', folder(), ['-c']))).rejects.toThrow(
      'link it with -shared',
    );
  });

  describe('on a library in C++', () => {
    const machine = new Machine();
    const printed = { stdout: '', stderr: '' };
    let library: Program;
    let onScale = (n: number) => 2 * n;
    const call = (name: string, ...args: number[]) =>
      library.function(name, { args: args.map(() => 'i32'), returns: 'i32' })(...args);
    const parallelSum = (n: number, threads = new Int32Array(3)) =>
      library.function('parallel_sum', { args: ['i64', 'ptr', 'ptr'], returns: 'i64' })(
        n,
        new Int32Array(n).fill(2),
        threads,
      );

    beforeAll(async () => {
      machine.define('scale', { args: ['i32'], returns: 'i32' }, (n) => onScale(n));
      library = await openLibrary(
        machine,
        readFileSync(compile('gcc', `${ROOT}test/library/kernels.cc`, folder(), [...SHARED, '-fopenmp'])),
        {
          files: { ...system('libm.so.6', 'libstdc++.so.6', 'libgcc_s.so.1', 'libgomp.so.1'), '/data': 'A' },
          env: { NAME: 'world' },
          onOutput: (text, stream) => Object.assign(printed, { [stream]: printed[stream] + text }),
        },
      );
    });

    it('has constructors, thread-local variables, exceptions and defined functions', () => {
      expect([call('count_calls'), call('count_calls'), call('at', 9), call('at', 10), call('scaled', 4)]).toEqual([
        8, 9, 7, -1, 8,
      ]);
      expect(() => call('throws')).toThrow('an exception was thrown, and nothing caught it');
    });

    it('runs no more than the function itself in a call', () => {
      const cubeRoot = library.function('cube_root', { args: ['f64'], returns: 'f64' });
      const { instructions } = machine.stats;
      const profiler = startProfile(machine);
      expect(cubeRoot(8)).toBe(2);
      const { functions } = profiler.stop();
      expect(functions.map(({ name }) => name)).toContain('cube_root');
      expect(machine.stats.instructions - instructions).toBeLessThan(300);
    });

    it('gives OpenMP its threads, which may call back into the library', () => {
      const threads = new Int32Array(3);
      expect([parallelSum(300, threads), threads[1], threads[2]]).toEqual([600n, 100, 100]);
      onScale = () => call('nap') * 0 + call('at', 0);
      expect(parallelSum(6)).toBe(54n);
    });

    it('sees only its own files and environment', () => {
      const firstByte = library.function('first_byte', { args: ['ptr'], returns: 'i32' });
      expect(['/data', `${ROOT}package.json`].map((path) => firstByte(Buffer.from(`${path}\0`)))).toEqual([65, -1]);
      call('greet');
      call('prompt');
      expect(printed.stdout).toBe('hello, world\n> ');
    });

    it("has a main thread's stack, and the C library's functions", () => {
      expect([call('deep', 100), call('abs', -5)]).toEqual([100, 5]);
      expect(() => call('deep', 200)).toThrow('deep did not return');
      expect(() => call('absent')).toThrow("no symbol 'absent'");
    });

    it('keeps the machine from running a program', () =>
      expect(runLinux(machine, '_start: brk #0')).rejects.toThrow('has a library open'));

    it('opens a second library in the same process', async () => {
      const other = readFileSync(
        compileText('gcc', '#include <stdlib.h>\nint f(void) { return *getenv("NAME"); }', folder(), SHARED),
      );
      const second = await openLibrary(machine, other, { files: system() });
      expect(second.function('f', { args: [], returns: 'u8' })()).toBe('w'.charCodeAt(0));
      await expect(openLibrary(machine, other, { env: { NAME: 'other' } })).rejects.toThrow(
        "the env must be the first one's",
      );
    });

    it('outlives a failed assertion and a spent budget, but not an exit', () => {
      for (const _ of [1, 2]) expect(() => call('check', 0)).toThrow('check did not return: it raised SIGABRT');
      expect(printed.stderr).toContain("Assertion `n > 0' failed");
      expect(library.function('spin', { args: [], returns: 'void', budget: 50_000 })).toThrow("stopped for 'budget'");
      expect(call('at', 1)).toBe(7);
      expect(() => call('leave')).toThrow('exited with status 3');
      expect(() => call('at', 1)).toThrow('exited with status 3');
    });
  });
});
