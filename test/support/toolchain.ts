// The tools that some tests need. Those tests are skipped without them, but in CI a missing tool is a failure.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { afterAll } from 'vitest';

function required<Found>(what: string, found: Found): Found {
  if (!found && process.env.CI)
    throw new Error(`${what} is missing, and CI skips no test; .ci/run --tools installs it`);
  return found;
}

/** The path of the first of some programs that is installed. */
export function findTool(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return required(names[0], names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync));
}

const has = (...names: string[]): boolean => findTool(...names) !== undefined;

export const SYSROOT = '/usr/aarch64-linux-gnu';
export const hasGcc = has('aarch64-linux-gnu-g++');
export const hasQemu = has('qemu-aarch64');
/** Debian 12's QEMU 7 lacks the Neoverse CPUs, and ignores MAP_FIXED_NOREPLACE. */
export const hasRecentQemu = required(
  'QEMU 9 or later',
  Number(`${spawnSync('qemu-aarch64', ['--version']).stdout}`.match(/version (\d+)/)?.[1]) >= 9,
);
export const hasCmake = has('cmake') && has('make');
export const hasDeno = has('deno');
export const hasGdb = has('gdb-multiarch');
export const hasMca = has('llvm-mca-22', 'llvm-mca');
export const hasRecentMc = has('llvm-mc-22');

/** Clang borrows GCC's linker and libraries. */
const clang = hasGcc ? findTool('clang-22', 'clang') : undefined;
export const hasRecentClang = hasGcc && has('clang-22');

const lld = clang && findTool('ld.lld-22', 'ld.lld');
/** Clang's flag for LLVM's linker, if that is there. */
export const LLD = lld && `--ld-path=${lld}`;

export type Compiler = 'gcc' | 'clang';
export const COMPILERS: Compiler[] = hasGcc ? (clang ? ['gcc', 'clang'] : ['gcc']) : [];

/** Call it at the top of a test file. It returns a maker of empty folders, which last until the file's tests end. */
export function scratchFolders(): () => string {
  const made: string[] = [];
  afterAll(() => {
    for (const folder of made) rmSync(folder, { recursive: true, force: true });
  });
  return () => {
    made.push(mkdtempSync(join(tmpdir(), 'svejit-')));
    return made[made.length - 1];
  };
}

/** Compiles one C or C++ file for SVE, and returns the path of the result. */
export function compile(compiler: Compiler, source: string, folder: string, flags: readonly string[] = []): string {
  const isCpp = source.endsWith('.cc');
  const [command, ...own] =
    compiler === 'gcc'
      ? [`aarch64-linux-gnu-${isCpp ? 'g++' : 'gcc'}`]
      : [clang as string, '--target=aarch64-linux-gnu', ...(isCpp ? ['--driver-mode=g++', '-std=c++17'] : [])];
  const output = join(folder, 'program');
  execFileSync(command, [...own, '-O2', '-w', '-march=armv8.2-a+sve', source, '-o', output, ...flags], {
    stdio: 'pipe',
  });
  return output;
}

/** The same for source text. `name` decides the language. */
export function compileText(
  compiler: Compiler,
  text: string,
  folder: string,
  flags: readonly string[],
  name = 'source.c',
) {
  writeFileSync(join(folder, name), text);
  return compile(compiler, join(folder, name), folder, flags);
}
