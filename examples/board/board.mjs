// A bare-metal board with RAM, a UART, a power switch and Arm's timer. After `npm run build`: node examples/board/board.mjs
import { readFileSync } from 'node:fs';
import { assemble, disassemble, Machine } from 'svejit';

const RAM = 0x8000_0000;
const UART = 0x0900_0000;
const POWER = 0x0900_0010;
const IRQ_MASK = 0x80n;
const ALL_MASKS = 0x3c0n;
const IRQ_VECTOR = 0x280n;

// The clock counts instructions, so every run of the board is the same.
const machine = new Machine({ vl: 256, clock: 'instructions' });
const { cpu, memory } = machine;
memory.map(RAM, 0x10_0000, 'rwx');
memory.write(RAM, assemble(readFileSync(new URL('firmware.s', import.meta.url)), { address: RAM }).bytes);
cpu.pc = RAM;

// A snapshot has the CPU and the memory. This is the rest of the board's state.
let state = {
  daif: ALL_MASKS,
  vbar_el1: 0n,
  elr_el1: 0n,
  spsr_el1: 0n,
  cntv_ctl_el0: 0n,
  cntv_cval_el0: 0n,
  isOn: true,
};

memory.mapDevice(UART, 4, {
  write: (_offset, _size, value) => process.stdout.write(String.fromCharCode(Number(value & 0xffn))),
});
memory.mapDevice(POWER, 1, {
  write() {
    state.isOn = false;
    machine.stop();
  },
});

// A write to any of these may change when the next interrupt comes, so it ends the run.
for (const name of ['daif', 'vbar_el1', 'elr_el1', 'spsr_el1', 'cntv_ctl_el0', 'cntv_cval_el0']) {
  machine.onSystemRegister(name, {
    read: () => state[name],
    write(value) {
      state[name] = value;
      machine.stop();
    },
  });
}

const untilTimer = () => (state.cntv_ctl_el0 & 1n ? Math.max(Number(state.cntv_cval_el0 - cpu.cntvct), 0) : Infinity);

// Sleep costs nothing: the clock jumps to the moment of waking.
machine.onWait((kind) => {
  if (kind !== 'wfi') return;
  if (untilTimer() === Infinity) throw new Error('the firmware sleeps, and nothing will wake it');
  cpu.cntvct += BigInt(untilTimer());
  machine.stop();
});

function interrupt() {
  state.elr_el1 = BigInt(cpu.pc);
  state.spsr_el1 = (BigInt(cpu.nzcv) << 28n) | state.daif;
  state.daif = ALL_MASKS;
  cpu.pc = state.vbar_el1 + IRQ_VECTOR;
}

machine.onUndefined((word) => {
  if (disassemble(word) !== 'eret') return false;
  cpu.pc = state.elr_el1;
  cpu.nzcv = Number((state.spsr_el1 >> 28n) & 15n);
  state.daif = state.spsr_el1 & ALL_MASKS;
  machine.stop();
  return true;
});

/** Runs until the power goes off, or the clock reaches a time. */
function run(time = Infinity) {
  while (state.isOn && cpu.cntvct < time) {
    if (!(state.daif & IRQ_MASK) && untilTimer() === 0) interrupt();
    const untilInterrupt = state.daif & IRQ_MASK ? Infinity : untilTimer();
    const stop = machine.run({ budget: Math.min(untilInterrupt, time - Number(cpu.cntvct)) });
    if (stop.reason !== 'budget' && stop.reason !== 'stopped') throw new Error(stop.message);
  }
}

run(1_500_000);
const saved = { snapshot: machine.snapshot(), state: { ...state } };
run();
console.log(`off at ${cpu.cntvct}, after ${machine.stats.instructions} instructions`);

machine.restore(saved.snapshot);
state = { ...saved.state };
console.log(`back at ${cpu.cntvct}`);
run();
console.log(`off at ${cpu.cntvct}`);
machine.close();
