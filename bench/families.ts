// Every family of SVE instructions in a warm loop, as times faster than QEMU.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { instructionText } from '../src/isa/disassemble.js';
import { chooseLoops, type Loop, loopsText } from './loops.js';
import { printRow } from './measure.js';
import { build, geometricMean, qemu, svejit, timed, WORK } from './processes.js';

const SIZES = [8, 16, 32, 64, 128];
/** Passes to warm up, and then milliseconds in each round. Ours must become a region, and V8 must optimize that. */
const ROUNDS = { qemu: ['1', '0.5', '0.5'], svejit: ['500000', '2', '0.5', '0.5'] };

interface Timing extends Loop {
  readonly ratio: number;
  readonly nanoseconds: number;
}

const nameOf = ({ instruction, isMasked }: Loop): string =>
  instructionText(instruction) + (isMasked ? ' (masked)' : '');

function race(loops: readonly Loop[], vl: number): Timing[] {
  const source = join(WORK, 'loops.s');
  mkdirSync(WORK, { recursive: true });
  writeFileSync(source, loopsText(loops));
  const program = build('clang', 'loops.c', source, '-static');
  const [peer, ours] = [
    [...qemu(vl), program, ...ROUNDS.qemu],
    [...svejit(vl, true), program, ...ROUNDS.svejit],
  ].map((command) => Array.from(timed(command).output.matchAll(/(\S+) (\S+)/g)));
  return loops.map((loop, index) => {
    if (peer[index][2] !== ours[index][2]) throw new Error(`${nameOf(loop)} differs from QEMU at VL ${vl}`);
    const nanoseconds = Number(ours[index][1]);
    return { ...loop, nanoseconds, ratio: Number(peer[index][1]) / nanoseconds };
  });
}

/** `ONLY` may hold a pattern for the families or instructions to time, `VL` another length, and `SLOWEST` how many to list. */
export function families(): void {
  const { ONLY = '', VL = '512', SLOWEST = '10' } = process.env;
  const loops = chooseLoops().filter((loop) => new RegExp(ONLY).test(`${loop.instruction.family} ${nameOf(loop)}`));
  const timings = race(loops, Number(VL)).sort((a, b) => a.ratio - b.ratio);
  const meanOf = (some: readonly Timing[]): number => geometricMean(some.map(({ ratio }) => ratio));
  const rows = [...new Set(timings.map(({ instruction }) => instruction.family))].map((family) => {
    const own = timings.filter(({ instruction }) => instruction.family === family);
    const means = SIZES.map((size) => meanOf(own.filter(({ instruction }) => (instruction.esize || 8) === size)));
    return { family, means, least: Math.min(...means.filter((mean) => mean > 0)) };
  });
  printRow(`Times faster than QEMU, at VL ${VL}`, ...SIZES.map((size) => `${size} bits`));
  for (const { family, means } of rows.sort((a, b) => a.least - b.least))
    printRow(family, ...means.map((mean) => (mean > 0 ? mean.toFixed(2) : '')));
  const losing = timings.filter(({ ratio }) => ratio < 1);
  printRow(`Geometric mean of ${timings.length} loops`, meanOf(timings).toFixed(1), `${losing.length} are below 1`);
  for (const timing of timings.slice(0, Number(SLOWEST)))
    printRow(nameOf(timing), timing.ratio.toFixed(2), `${timing.nanoseconds.toFixed(1)} ns`);
}
