import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PF, PT, type Segment } from '../src/elf/file.js';
import { elfHeaders, segmentAt } from '../src/elf/write.js';
import { assemble } from '../src/index.js';
import { ARRAY_BYTES, KERNELS, WORDS, type Workload } from './workloads.js';

const CALLS = 200;
const BASE = 0x400000;
const DATA = BASE + 0x10000;
const CODE = BASE + 0x1000;
const TIMES = DATA + 3 * ARRAY_BYTES;

/** Calls a kernel between two readings of the clock, then writes its output and both readings. */
const driver = ({ kernel, skew, fpcr }: Workload): string => `
      ldr x0, =${fpcr}; msr fpcr, x0
      mov x19, #${CALLS}
      mov x0, #1; ldr x1, =${TIMES}; mov x8, #113; svc #0
  1:  ldr x0, =${DATA + skew}; ldr x1, =${DATA + ARRAY_BYTES + skew}; ldr x2, =${DATA + 2 * ARRAY_BYTES + skew}
      mov x3, #${WORDS}; bl ${kernel}
      subs x19, x19, #1; b.ne 1b
      mov x0, #1; ldr x1, =${TIMES + 16}; mov x8, #113; svc #0
      mov x0, #1; ldr x1, =${DATA + 2 * ARRAY_BYTES}; mov x2, #${ARRAY_BYTES + 32}; mov x8, #64; svc #0
      mov x0, #0; mov x8, #93; svc #0
  ${KERNELS}`;

/** A static executable of two segments. The data has its own, since QEMU is slow to write beside code. */
function executable(workload: Workload): Buffer {
  const file = Buffer.alloc(TIMES + 32 - BASE);
  const segment = (flags: number, start: number, end: number): Segment =>
    segmentAt(BASE, { type: PT.LOAD, flags, offset: start - BASE, size: end - start, alignment: 0x10000 });
  const segments = [segment(PF.READ | PF.EXECUTE, BASE, DATA), segment(PF.READ | PF.WRITE, DATA, TIMES + 32)];
  file.set(elfHeaders('executable', CODE, segments));
  file.set(assemble(driver(workload), { address: CODE }).bytes, CODE - BASE);
  file.set(workload.input, DATA - BASE);
  return file;
}

/** Runs a workload under QEMU, and gives its output and the milliseconds for one call, by the guest's clock. */
export function runUnderQemu(workload: Workload, vl: number): { output: Uint8Array; milliseconds: number } {
  const folder = mkdtempSync(join(tmpdir(), 'svejit-bench-'));
  try {
    const path = join(folder, 'program');
    writeFileSync(path, executable(workload), { mode: 0o755 });
    const output = execFileSync('qemu-aarch64', ['-cpu', `max,sve-default-vector-length=${vl / 8}`, path], {
      timeout: 60_000,
    });
    const clock = (at: number): number =>
      1e3 * Number(output.readBigInt64LE(at)) + 1e-6 * Number(output.readBigInt64LE(at + 8));
    return {
      output: output.subarray(workload.skew, ARRAY_BYTES),
      milliseconds: (clock(ARRAY_BYTES + 16) - clock(ARRAY_BYTES)) / CALLS,
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
