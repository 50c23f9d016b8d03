import { times } from '../../src/core/big-integers.js';
import { Trap } from '../../src/core/trap.js';
import type { BROADCAST_FORMATS } from '../../src/isa/memory/broadcast.js';
import { readPredicate, readVector, writeVector } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { contiguous } from './contiguous.js';
import { load, loadAll, scalarAddress } from './transfer.js';

export const BROADCAST_SEMANTICS: Semantics<typeof BROADCAST_FORMATS> = {
  broadcastLoad(cpu, instruction) {
    const { d, g, esize } = instruction;
    const active = readPredicate(cpu, g, esize);
    const [value] = loadAll(cpu, instruction, active.includes(true) ? [scalarAddress(cpu, instruction, 1)] : []);
    writeVector(
      cpu,
      d,
      esize,
      active.map((isActive) => (isActive ? value : 0n)),
    );
  },

  segmentLoad(cpu, instruction) {
    const { d, g, esize, ssize } = instruction;
    if (cpu.vl < ssize)
      throw new Trap({ kind: 'undefined', why: `it needs a vector length of at least ${ssize} bits` });
    const active = readPredicate(cpu, g, esize, ssize);
    const start = scalarAddress(cpu, instruction, 1);
    load(
      cpu,
      instruction,
      contiguous(cpu, instruction, start, (_, index) => index < active.length && active[index]),
    );
    const segment = readVector(cpu, d, esize, ssize);
    writeVector(cpu, d, esize, times(Math.floor(cpu.vl / ssize), () => segment).flat());
  },
};
