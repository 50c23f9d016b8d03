// Cross compilers and QEMU, for the tests that skip without them.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

const works = (command: string, args = ['--version']) => spawnSync(command, args).status === 0;

export const SYSROOT = '/usr/aarch64-linux-gnu';
export const hasGcc = works('aarch64-linux-gnu-g++');
export const hasQemu = works('qemu-aarch64');
/** Debian 12's QEMU 7 lacks the Neoverse CPUs, and ignores MAP_FIXED_NOREPLACE. */
export const hasRecentQemu =
  Number(`${spawnSync('qemu-aarch64', ['--version']).stdout}`.match(/version (\d+)/)?.[1]) >= 9;
export const hasCmake = works('cmake');
export const hasDeno = works('deno');

/** Clang borrows GCC's linker and libraries. */
const clang = hasGcc ? ['clang-22', 'clang'].find((name) => works(name)) : undefined;

/** Clang's flag for LLVM's linker, if that is there. */
export const LLD = clang && ['ld.lld-22', 'ld.lld'].filter((name) => works(name)).map((name) => `--ld-path=${name}`)[0];
export const hasRecentClang = clang === 'clang-22';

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
