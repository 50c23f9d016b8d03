// What the command loads as it starts, and the bytecode that it keeps.
import { spawn } from 'node:child_process';
import { chmodSync, readdirSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { CLI, execute } from '../support/command.js';
import { EXIT, executable, systemCall } from '../support/executable.js';
import { scratchFolders } from '../support/toolchain.js';

const folder = scratchFolders();

/** A program with a system call, a MOVPRFX pair and a vector load, and a cache folder of its own. */
function setUp() {
  const cwd = folder();
  const work = 'ptrue p0.s; ld1w z1.s, p0/z, [sp]; movprfx z0, z1; add z0.s, p0/m, z0.s, z1.s;';
  writeFileSync(join(cwd, 'program'), executable(work + systemCall(EXIT, 9)));
  const options = { cwd, env: { PATH: process.env.PATH, XDG_CACHE_HOME: join(cwd, 'cache') } };
  const home = join(cwd, 'cache/svejit');
  const cached = (): string[] =>
    readdirSync(join(home, readdirSync(home)[0])).map((name) => join(home, readdirSync(home)[0], name));
  const run = (nodeFlags: string[] = [], flags: string[] = []) =>
    execute(process.execPath, [...nodeFlags, CLI, ...flags, 'program'], options);
  return { options, cached, run };
}

const QUIET = { status: 9, stdout: '', stderr: '' };

it.each([[[]], [['--no-wasm']], [['--vl', '1152']], [['-cpu', 'neoverse-v1']]])(
  'loads only its core for a short run with %j',
  (flags) => {
    const { cached, run } = setUp();
    expect(run([], flags)).toEqual(QUIET);
    // The JavaScript engine also keeps the bytecode of its commonest forms.
    expect(cached().filter((path) => !/\/script \d+$/.test(path))).toEqual([expect.stringMatching(/\/core[a-z ]*$/)]);
  },
);

it("loads only its core for what a C library does about SME's state", () => {
  const { options, cached, run } = setUp();
  const work = 'mrs x14, tpidr2_el0; mrs x0, svcr; msr tpidr2_el0, xzr; smstop za;';
  writeFileSync(join(options.cwd, 'program'), executable(work + systemCall(EXIT, 9)));
  expect(run()).toEqual(QUIET);
  expect(cached()).toEqual([expect.stringMatching(/\/core[a-z ]*$/)]);
});

it('keeps the bytecode of the first run for those that follow', () => {
  const { cached, run } = setUp();
  run();
  const { ino, mode } = statSync(cached()[0]);
  expect(run()).toEqual(QUIET);
  // A cache that V8 rejects is written again.
  expect([statSync(cached()[0]).ino, mode & 0o077]).toEqual([ino, 0]);
});

it.each<[string, (path: string) => void]>([
  ['is cut short', (path) => truncateSync(path, 1000)],
  ['is empty', (path) => truncateSync(path, 0)],
  ['others may write', (path) => chmodSync(path, 0o666)],
])('replaces a cache that %s', (_, spoil) => {
  const { cached, run } = setUp();
  run();
  const [path] = cached();
  spoil(path);
  const { ino } = statSync(path);
  expect(run()).toEqual(QUIET);
  expect(statSync(path).ino).not.toBe(ino);
});

it('runs under flags that the cache does not suit', () => {
  const { run } = setUp();
  expect([run(), run(['--no-opt']), run()]).toEqual([QUIET, QUIET, QUIET]);
});

it('says nothing where it cannot keep a cache', () => {
  const { options, run } = setUp();
  writeFileSync(options.env.XDG_CACHE_HOME, 'a file, where a folder should be');
  expect(run()).toEqual(QUIET);
});

it('leaves one whole cache when many start at once', async () => {
  const { options, cached, run } = setUp();
  const start = () => new Promise((resolve) => spawn(process.execPath, [CLI, 'program'], options).on('exit', resolve));
  expect(await Promise.all(Array.from({ length: 6 }, start))).toEqual(Array(6).fill(9));
  const { ino } = statSync(cached()[0]);
  expect([run(), cached().length, statSync(cached()[0]).ino]).toEqual([QUIET, 1, ino]);
});
