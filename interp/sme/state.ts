import { times } from '../../src/core/big-integers.js';
import { ZA, ZT0, ZT0_BYTES } from '../../src/core/layout.js';
import { type STATE_FORMATS, WHOLE_TABLE } from '../../src/isa/sme/state.js';
import { readVector, readX, writeElement, writeVector, writeX } from '../registers.js';
import type { Semantics } from '../semantics.js';

export const STATE_SEMANTICS: Semantics<typeof STATE_FORMATS> = {
  switchState(cpu, { part, mode }) {
    cpu.switchTo(mode ? cpu.svcr | part : cpu.svcr & ~part);
  },

  addStreamingLength(cpu, { d, n, imm, esize }) {
    writeX(cpu, d, readX(cpu, n) + BigInt((imm * cpu.svl) / esize));
  },

  zeroTiles(cpu, { imm: mask }) {
    for (let row = 0; row < cpu.svl / 8; row++)
      if (mask & (1 << (row % 8))) writeVector(cpu, ZA + row, 64, new Array(cpu.svl / 64).fill(0n));
  },

  transferArrayVector(cpu, { op, n, s, slice, mode }) {
    const { memory, svl } = cpu;
    const length = mode === WHOLE_TABLE ? ZT0_BYTES : svl / 8;
    const register = mode === WHOLE_TABLE ? ZT0 : ZA + ((Number(readX(cpu, s, 32)) + slice) % (svl / 8));
    const addresses = times(length / 8, (index) => readX(cpu, n) + BigInt(slice * length + 8 * index));
    for (const address of addresses) memory.check(address, 8, op === 'load' ? 'read' : 'write');
    const old = readVector(cpu, register, 64, 8 * length);
    for (const [index, address] of addresses.entries()) {
      if (op === 'load') writeElement(cpu, register, index, 64, memory.load(address, 8));
      else memory.store(address, 8, old[index]);
    }
  },
};
