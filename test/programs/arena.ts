// Places and fills the memory that a kernel works on.
import type { Machine } from '../../src/index.js';
import { systemCall } from '../support/executable.js';
import { PAGE } from '../support/machine.js';
import { ARENA_BYTES, STEERING, X } from './conventions.js';
import { drawFloats, type Flavour } from './data.js';
import { MMAP, MUNMAP, PRIVATE_ANONYMOUS, READ_WRITE } from './linux.js';
import type { Context, Phase } from './phase.js';

export const LOW_ARENA = 4 * PAGE;

export const arenaOf = ({ cpu }: Machine): number => Number(cpu.x[STEERING.arena]);

export function fill({ random, style }: Context, flavour: Flavour): Phase {
  const floats = drawFloats(random, style.format, flavour, ARENA_BYTES - 8);
  return {
    text: `fills the arena with ${flavour} floats`,
    host({ machine }) {
      // They are whole floats as seen from the input, however that is aligned.
      machine.memory.write(arenaOf(machine) + Number(machine.cpu.x[STEERING.input] & 7n), floats);
    },
  };
}

/** Drops the arena, and maps a new one. If the address is taken, it goes elsewhere. */
export function move(context: Context, address: number, flavour: Flavour): Phase {
  const { random, options } = context;
  const filling = fill(context, flavour);
  if (options.isLinux) {
    const unmap = systemCall(MUNMAP, X.arena, ARENA_BYTES);
    const map = systemCall(MMAP, 'x9', ARENA_BYTES, READ_WRITE, PRIVATE_ANONYMOUS, -1, 0);
    return { ...filling, guest: `${unmap}ldr x9, =${address}\n${map}mov ${X.arena}, x0` };
  }
  // Pages that are mapped one by one, and out of order, need not be neighbours on the host.
  const [pages, size] = random.oneIn(3) ? [[0], ARENA_BYTES] : [[3, 1, 0, 2], PAGE];
  return {
    text: `maps the arena at 0x${address.toString(16)} in ${pages.length} parts, and ${filling.text}`,
    host(stage) {
      const { memory, cpu } = stage.machine;
      memory.unmap(arenaOf(stage.machine), ARENA_BYTES);
      const isTaken = memory.mappings.some(({ start, end }) => start < address + ARENA_BYTES && address < end);
      const start = isTaken ? LOW_ARENA : address;
      for (const page of pages) memory.map(start + page * PAGE, size, 'rw');
      cpu.x[STEERING.arena] = BigInt(start);
      return filling.host?.(stage);
    },
  };
}
