// Kernels in C, once warm, as times faster than QEMU.
import { printRow } from './measure.js';
import { build, geometricMean, qemu, svejit, timed } from './processes.js';

const LENGTHS = [128, 512, 2048];

function kernelsOf(program: string): string[][] {
  const lines = timed([...qemu(128), program])
    .output.trim()
    .split('\n');
  return lines.map((line) => line.split(' '));
}

function warm(command: readonly string[]): { checksum: string; seconds: number } {
  const [, checksum, seconds] = timed(command).output.split(' ');
  return { checksum, seconds: Number(seconds) };
}

/** How many times faster than QEMU each back end is, and QEMU's own seconds. */
function race(program: string, kernel: string[], vl: number, backends: readonly boolean[]): [number[], number] {
  const peer = warm([...qemu(vl), program, ...kernel]);
  const ratios = backends.map((wasm) => {
    const ours = warm([...svejit(vl, wasm), program, ...kernel]);
    if (ours.checksum !== peer.checksum) throw new Error(`${kernel[0]} differs from QEMU at VL ${vl}`);
    return peer.seconds / ours.seconds;
  });
  return [ratios, peer.seconds];
}

/** Each back end, beside the same source compiled for the host, which is the limit. */
export function backends(): void {
  const [program, native] = [build('gcc', 'portable.c', '-static'), build('host', 'portable.c')];
  printRow('Times faster than QEMU, at VL 512', 'WebAssembly', 'JavaScript', 'Native');
  for (const kernel of kernelsOf(program)) {
    const [ratios, seconds] = race(program, kernel, 512, [true, false]);
    printRow(kernel[0], ...[...ratios, seconds / warm([native, ...kernel]).seconds].map((ratio) => ratio.toFixed(1)));
  }
}

export function kinds(source: string, compilers: readonly ('gcc' | 'clang')[] = ['gcc', 'clang']): void {
  for (const compiler of compilers) {
    const program = build(compiler, source, '-static');
    printRow(`Times faster than QEMU, from ${compiler}`, ...LENGTHS.map((vl) => `VL ${vl}`));
    const rows = kernelsOf(program).map((kernel) => {
      const row = LENGTHS.map((vl) => race(program, kernel, vl, [true])[0][0]);
      printRow(kernel[0], ...row.map((ratio) => ratio.toFixed(1)));
      return row;
    });
    printRow('Geometric mean', ...LENGTHS.map((_, at) => geometricMean(rows.map((row) => row[at])).toFixed(1)));
    printRow('All lengths, and the worst', geometricMean(rows.flat()).toFixed(1), Math.min(...rows.flat()).toFixed(1));
  }
}
