// Building guest programs, and timing them under QEMU and under each of our back ends.
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';

export const WORK: string = resolve('node_modules/.cache/svejit-bench');

export const COMPILERS = {
  gcc: ['aarch64-linux-gnu-gcc', '-march=armv9-a+sve2'],
  'g++': ['aarch64-linux-gnu-g++', '-march=armv9-a+sve2'],
  clang: [process.env.CLANG ?? 'clang', '--target=aarch64-linux-gnu', '-fuse-ld=lld', '-march=armv9-a+sve2'],
  host: ['cc', '-march=native'],
} as const;

export function build(compiler: keyof typeof COMPILERS, source: string, ...flags: string[]): string {
  const [file, ...args] = COMPILERS[compiler];
  const program = join(WORK, `${basename(source)}.${compiler}`);
  mkdirSync(WORK, { recursive: true });
  execFileSync(file, [...args, '-O3', join('bench/c', source), '-o', program, ...flags], { stdio: 'inherit' });
  return program;
}

/** The length, which must be a power of two, is that of streaming mode too. */
export const qemu = (vl: number): string[] => [
  'qemu-aarch64',
  '-cpu',
  `max,sve-default-vector-length=${vl / 8},sme-default-vector-length=${vl / 8}`,
];
export const svejit = (vl: number, wasm: boolean): string[] => [
  ...[process.execPath, 'dist/cli.js', 'run', '--vl', `${vl}`, '--svl', `${vl}`],
  ...(wasm ? [] : ['--no-wasm']),
];

/** The environment is nearly empty, since some variables slow Node's own start several times over. */
export function timed(
  [file, ...args]: readonly string[],
  env: NodeJS.ProcessEnv = {},
): { output: string; seconds: number } {
  const start = performance.now();
  const options = { env: { PATH: process.env.PATH, ...env }, timeout: 300_000, maxBuffer: 2 ** 28 };
  const output = execFileSync(file, args, { ...options, encoding: 'latin1', stdio: 'pipe' });
  return { output, seconds: (performance.now() - start) / 1000 };
}

export const geometricMean = (values: readonly number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
