import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { disassemble, hexWord } from '../src/isa/disassemble.js';
import type { Case } from './evidence/cases.js';
import { CODE_ADDRESS, DATA_CENTRE, State, streamingLengthFor } from './evidence/state.js';

const hex = (address: number): string => `0x${address.toString(16)}`;

export const qemuVersion = (): string =>
  execFileSync('qemu-aarch64', ['--version'], { encoding: 'utf8' }).match(/\d+\.\d+/)?.[0] ?? '';

/** Builds replay.s in a folder, and returns the program's path. */
export function buildReplayer(folder: string): string {
  const program = join(folder, 'replay');
  const layout = [
    `--section-start=.slot=${hex(CODE_ADDRESS)}`,
    `--section-start=.window=${hex(DATA_CENTRE & ~0x7fff)}`,
    `--defsym=DATA_CENTRE=${hex(DATA_CENTRE)}`,
    '--no-warn-rwx-segments',
  ];
  execFileSync('aarch64-linux-gnu-gcc', [
    '-nostdlib',
    '-static',
    `-Wl,${layout.join()}`,
    '-o',
    program,
    'scripts/replay.s',
  ]);
  return program;
}

/** The state that QEMU ends each case in. The cases have one word each, and the same vector length. */
export function replay(program: string, vl: number, cases: readonly Case[]): State[] {
  const input = Buffer.concat(
    cases.flatMap(({ words, state }) => [
      new Uint8Array(Uint32Array.of(words[0], state.data.length, state.bytes.length - state.data.length).buffer),
      state.bytes,
    ]),
  );
  const cpu = `max,sve-default-vector-length=${vl / 8},sme-default-vector-length=${streamingLengthFor(vl) / 8}`;
  const { stdout, signal } = spawnSync('qemu-aarch64', ['-cpu', cpu, program], {
    input,
    maxBuffer: Infinity,
    timeout: 300_000,
  });
  let at = 0;
  return cases.map(({ words: [word], state }) => {
    if (at >= stdout.length)
      throw new Error(`QEMU stopped with ${signal} at VL ${state.vl} on ${hexWord(word)}  ${disassemble(word)}`);
    const result = State.from(stdout.subarray(at), vl, state.data.length);
    at += result.bytes.length;
    return result;
  });
}
