// Compiled programs must print what they print under QEMU, and end with the same status.
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { Machine, runLinux } from '../../src/index.js';
import { execute, ROOT, svejit } from '../support/command.js';
import { COMPILERS, compile, hasGcc, hasQemu, hasRecentQemu, SYSROOT, scratchFolders } from '../support/toolchain.js';

const folder = scratchFolders();
const source = (name: string) => `${ROOT}test/linux/programs/${name}`;
const input = '12 -5 7 0 31 7\n';

function underBoth(args: readonly string[]) {
  const run = (emulator: typeof svejit) => emulator(['-L', SYSROOT, ...args], { cwd: folder(), input });
  return { ours: run(svejit), theirs: run((all, options) => execute('qemu-aarch64', all, options)) };
}

function expectSame(args: readonly string[], status: number) {
  const { ours, theirs } = underBoth(args);
  expect(theirs.status).toBe(status);
  expect(ours.stdout, ours.stderr).toBe(theirs.stdout);
  expect(ours.status, ours.stderr).toBe(status);
  return ours;
}

describe.skipIf(!hasGcc || !hasQemu)('against QEMU', () => {
  const PROGRAMS = { 'stdio.c': 42, 'iostream.cc': 7, 'threads.c': 0, 'files.c': 0, 'memory.c': 0, 'openmp.c': 0 };
  const isKnown = (name: string) => hasRecentQemu || !/memory|neoverse/.test(name);
  const cases = Object.entries(PROGRAMS)
    .filter(([name]) => isKnown(name))
    .flatMap(([name, status]) =>
      // Clang's OpenMP library is not part of the cross toolchain.
      COMPILERS.filter((compiler) => compiler === 'gcc' || name !== 'openmp.c').flatMap((compiler) =>
        ['-static', '-pie'].map((linking) => ({ name, status, compiler, linking })),
      ),
    );

  it.each(cases)('$name from $compiler $linking', ({ name, status, compiler, linking }) => {
    const program = compile(compiler, source(name), folder(), [
      linking,
      '-lm',
      name === 'openmp.c' ? '-fopenmp' : '-pthread',
    ]);
    expect(expectSame(['-E', 'SETTING=a b', program, '--vl', 'é', ''], status).stderr).toBe('');
  });

  it.each(['-static-pie', '-no-pie'])('a program linked with %s', (linking) => {
    expectSame(['-E', 'SETTING=1', compile('gcc', source('stdio.c'), folder(), [linking, '-lm'])], 42);
  });

  it.each(['files.c', 'memory.c'].filter(isKnown))('%s on files in memory', async (name) => {
    const program = compile('gcc', source(name), folder(), ['-static']);
    const { stdout, status } = await runLinux(new Machine(), readFileSync(program));
    expect(Buffer.from(stdout).toString('latin1')).toBe(execute('qemu-aarch64', [program], { cwd: folder() }).stdout);
    expect(status).toBe(0);
  });

  describe('one trial', () => {
    let trials: string;
    beforeAll(() => {
      trials = compile('gcc', source('trials.c'), folder());
    });

    it.each([
      ['abort', 134, /^svejit: the program was ended by SIGABRT\n$/],
      ['assert', 134, /Assertion `argc == 0' failed/],
      ['null', 139, /read from unmapped address 0x0 at pc 0x\w+ <libc\.so\.6\+0x\w+>: ld/],
      ['trap', 133, /<main\+0x\w+>: brk/],
      ['overflow', 139, /<descend\+0x\w+>.*the stack has overflowed/],
      ['alarm', 142, /SIGALRM/],
      ['handler', 10, /^$/],
    ])('%s', (trial, status, message) => {
      expect(expectSame([trials, trial], status).stderr).toMatch(message);
    });

    it.each([
      'max',
      'max,sve256=on',
      'max,sve384=on',
      'max,sve2048=on',
      'max,sve512=off',
      'max,sve-max-vq=3',
      'max,sve-default-vector-length=48',
      'max,sve-default-vector-length=-1,sme=off',
      'max,sve1024=on,sve-default-vector-length=256',
    ])('vector lengths of -cpu %s', (cpu) => {
      expectSame(['-cpu', cpu, trials, 'lengths'], 0);
    });

    it.each(['max', 'a64fx', 'neoverse-v1', 'neoverse-n2'].filter(isKnown))('HWCAP of -cpu %s', (cpu) => {
      expectSame(['-cpu', cpu, trials, 'capabilities'], 0);
    });
  });
});

describe.skipIf(!hasGcc)('where svejit differs from QEMU', () => {
  let trials: string;
  beforeAll(() => {
    trials = compile('gcc', source('trials.c'), folder());
  });

  it('finds the sysroot, or says that the loader is not in the one given', () => {
    expect(svejit([trials]).status).toBe(2);
    const { status, stderr } = svejit([trials], { env: { QEMU_LD_PREFIX: folder() } });
    expect(stderr).toMatch(/^svejit: .*loader \/lib\/ld-linux-aarch64.so.1 was not found in the sysroot .*\n$/);
    expect(status).toBe(1);
  });

  it('reports a deadlock', () => {
    const { status, stderr } = svejit([trials, 'deadlock']);
    expect(stderr).toMatch(/^svejit: deadlock: (thread \d+ waits for the futex at 0x\w+(; |\n$)){2}/);
    expect(status).toBe(124);
  });

  it('fails a socket, and goes on', () => {
    const { status, stdout, stderr } = svejit([trials, 'unsupported']);
    expect(stdout).toMatch(/: EAFNOSUPPORT\n$/);
    expect(stderr).toBe('svejit: opening a socket is not supported; the program got EAFNOSUPPORT\n');
    expect(status).toBe(0);
  });

  it('gives ENOMEM past the limit, and names the option', () => {
    expect(svejit([trials, 'allocate'])).toMatchObject({ stdout: 'block ? 0 : -1: 0\n', stderr: '' });
    const { stdout, stderr } = svejit(['--memory', '64M', trials, 'allocate']);
    expect(stdout).toContain('ENOMEM');
    expect(stderr).toMatch(/^svejit: .*64 MiB.*--memory raises the limit\n$/);
  });

  it('runs a dynamic program in the library, given its libraries', async () => {
    const paths = ['/lib/ld-linux-aarch64.so.1', '/lib/libc.so.6'];
    const files = Object.fromEntries(paths.map((path) => [path, readFileSync(SYSROOT + path)]));
    await expect(runLinux(new Machine(), readFileSync(trials))).rejects.toThrow(/loader .* was not found/);
    const { stdout } = await runLinux(new Machine({ features: ['-sve2'] }), readFileSync(trials), {
      files,
      args: ['capabilities'],
    });
    expect(Buffer.from(stdout).toString()).toBe('1 0 1 1 1\n');
  });
});
