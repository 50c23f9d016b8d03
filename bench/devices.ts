// What a guest's access to a device costs, in a loop that does little else.
import { Machine } from '../src/index.js';
import { measure, printRow, type Task } from './measure.js';

const ACCESSES = 10_000;

function loopOf(access: string): Task {
  const machine = new Machine();
  machine.memory.mapDevice(0x9000000, 0x1000, { read: (offset) => offset, write: () => {} });
  const program = machine.load(`poll: mov x1, #0x9000000; 1: ${access}; subs x0, x0, #1; b.ne 1b; ret`);
  const poll = program.function('poll', { args: ['i64'], returns: 'void' });
  return () => poll(ACCESSES);
}

export function devices(): void {
  const cases = { 'A read of a device': 'ldr w2, [x1, #24]', 'A write to a device': 'str w0, [x1]' };
  const times = measure(Object.values(cases).map(loopOf));
  for (const [index, name] of Object.keys(cases).entries())
    printRow(name, `${((1e6 * times[index]) / ACCESSES).toFixed(0)} ns`);
}
