// What the library's calls, slices and hooks cost, each as a ratio to the plain case.
import { assemble, Machine, startProfile } from '../src/index.js';
import { measure, printRatio, printRow, repeated, type Task } from './measure.js';
import { ARRAY_BYTES, KERNELS, prepare, SAXPY, WORDS } from './workloads.js';

export function calls(): void {
  const { call } = prepare(SAXPY, {});
  const [short, long, empty] = measure([
    repeated(64 * 16, () => call(64)),
    repeated(16, () => call(4096)),
    repeated(1000, () => call(0)),
  ]);
  printRatio('saxpy per element, on 64 against 4,096', short, long);
  printRow('saxpy on no elements', `${(1000 * empty).toFixed(0)} ns`);

  const machines = Array.from({ length: 10 }, () => prepare(SAXPY, {}));
  for (const machine of machines) repeated(3000, machine.call)();
  const [first, tenth] = measure([machines[0], machines[9]].map((machine) => repeated(16, machine.call)));
  printRatio('The tenth Machine against the first', tenth, first);
}

const CODE = 0x10000;
const DATA = 0x20000;
const UNUSED = DATA + 3 * ARRAY_BYTES;

/** Some four million instructions of saxpy, which `run` must bring to the BRK at their end. */
function longRun(setUp: (machine: Machine, epilogue: number) => void, run: (machine: Machine) => void): Task {
  const machine = new Machine();
  const { bytes, symbols } = assemble(
    `     mov x19, #2000
      1:  mov x0, #${DATA}; add x1, x0, #${ARRAY_BYTES}; add x2, x1, #${ARRAY_BYTES}; mov x3, #${WORDS}; bl saxpy
          subs x19, x19, #1; b.ne 1b
      epilogue: nop; brk #0
      ${KERNELS}`,
    { address: CODE },
  );
  machine.memory.map(CODE, bytes.length, 'rx');
  machine.memory.write(CODE, bytes);
  machine.memory.map(DATA, 4 * ARRAY_BYTES, 'rw');
  machine.memory.write(DATA, SAXPY.input);
  setUp(machine, symbols.get('epilogue') as number);
  return () => {
    machine.cpu.pc = CODE;
    run(machine);
  };
}

export function control(): void {
  const nothing = (): void => undefined;
  const toEnd = (machine: Machine): void => void machine.run();
  const cases: Record<string, Task> = {
    'Slices of 100,000 instructions': longRun(nothing, (machine) => {
      while (machine.run({ budget: 100_000 }).reason === 'budget');
    }),
    'A breakpoint outside the loop': longRun((machine, epilogue) => machine.breakpoint(epilogue), toEnd),
    'An instruction hook outside the loop': longRun(
      (machine, start) => machine.onInstruction(nothing, { start, end: start + 4 }),
      toEnd,
    ),
    'A memory hook on other data': longRun(
      (machine) => machine.onMemory(nothing, { start: UNUSED, end: UNUSED + 8 }),
      toEnd,
    ),
    Profiling: longRun((machine) => void startProfile(machine), toEnd),
  };
  const [plain, ...times] = measure([longRun(nothing, toEnd), ...Object.values(cases)]);
  for (const [index, name] of Object.keys(cases).entries()) printRatio(name, times[index], plain);
}
