// What memory costs, each as a ratio to a case that should cost the same.
import { assemble, Machine } from '../src/index.js';
import { measure, printRatio, repeated, type Task } from './measure.js';
import { ARRAY_BYTES, KERNELS, SAXPY, WORDS } from './workloads.js';

const PAGE = 4096;
const CODE = 0x10000;
const LOW = 0x100000;

function saxpyAt(data: number): Task {
  const machine = new Machine();
  const { cpu, memory } = machine;
  const { bytes } = assemble(`bl saxpy; brk #0\n${KERNELS}`, { address: CODE });
  memory.map(CODE, bytes.length, 'rx');
  memory.write(CODE, bytes);
  memory.map(data, 3 * ARRAY_BYTES);
  memory.write(data, SAXPY.input);
  const args = [data, data + ARRAY_BYTES, data + 2 * ARRAY_BYTES, WORDS].map(BigInt);
  return repeated(16, () => {
    cpu.x.set(args);
    cpu.pc = CODE;
    machine.run();
  });
}

function restoreAmong(mebibytes: number): Task {
  const machine = new Machine();
  machine.memory.map(LOW, mebibytes << 20);
  machine.memory.write(LOW, new Uint8Array(mebibytes << 20).fill(1));
  const snapshot = machine.snapshot();
  return repeated(100, () => {
    machine.memory.write(LOW, Uint8Array.of(2));
    machine.restore(snapshot);
  });
}

function allocAmong(arrays: number): Task {
  const machine = new Machine();
  for (let count = 0; count < arrays; count++) machine.alloc(Uint8Array, PAGE, { guard: true });
  return repeated(100, () => machine.free(machine.alloc(Uint8Array, PAGE)));
}

export function memory(): void {
  const compare = (label: string, plain: Task, other: Task): void => {
    const [plainTime, otherTime] = measure([plain, other]);
    printRatio(label, otherTime, plainTime);
  };
  compare('saxpy at 2^47 against a low address', saxpyAt(LOW), saxpyAt(2 ** 47));
  compare('Restoring a byte, 128 MiB against 1', restoreAmong(1), restoreAmong(128));
  compare('A new array, among 10,000 against 100', allocAmong(100), allocAmong(10_000));
}
