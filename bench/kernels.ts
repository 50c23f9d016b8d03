import { median, printRow, round, WARM_UP_MILLISECONDS } from './measure.js';
import { runUnderQemu } from './qemu.js';
import { prepare, WORKLOADS, type Workload } from './workloads.js';

const LENGTHS = [128, 512, 2048];

function cell(workload: Workload, vl: number): string {
  const ours = [true, false].map((wasm) => prepare(workload, { vl, wasm }));
  const tasks = ours.map(
    ({ call }) =>
      () =>
        call(),
  );
  round(tasks, WARM_UP_MILLISECONDS);
  const rounds = Array.from({ length: 5 }, () => {
    const { output, milliseconds } = runUnderQemu(workload, vl);
    if (ours.some((each) => Buffer.compare(output, each.output) !== 0))
      throw new Error(`${workload.name} differs from QEMU at VL ${vl}`);
    return round(tasks).map((time) => milliseconds / time);
  });
  const [wasm, javaScript] = [0, 1].map((at) => median(rounds.map((ratios) => ratios[at])).toFixed(1));
  return `${wasm} (${javaScript})`;
}

export function kernels(): void {
  printRow('Times faster than QEMU (in JavaScript)', ...LENGTHS.map((vl) => `VL ${vl}`));
  for (const workload of WORKLOADS) printRow(workload.name, ...LENGTHS.map((vl) => cell(workload, vl)));
}
