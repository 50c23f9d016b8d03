import { times } from '../../src/core/big-integers.js';
import { ZT0, ZT0_BYTES } from '../../src/core/layout.js';
import type { LOOKUP_FORMATS } from '../../src/isa/sme/lookups.js';
import { listed } from '../memory/transfer.js';
import { readElement, readVector, readX, writeElement, writeVector, writeX } from '../registers.js';
import type { Semantics } from '../semantics.js';

export const LOOKUP_SEMANTICS: Semantics<typeof LOOKUP_FORMATS> = {
  /** A vector that goes to the start of the table clears the rest. */
  writeTable(cpu, { op, n, imm, index }) {
    if (op === 'general') return writeElement(cpu, ZT0, imm / 8, 64, readX(cpu, n));
    const bytes = op === 'zero' ? [] : readVector(cpu, n, 8).slice(0, ZT0_BYTES);
    const start = (index * bytes.length) % ZT0_BYTES;
    for (let at = 0; at < (start === 0 ? ZT0_BYTES : bytes.length); at++)
      writeElement(cpu, ZT0, start + at, 8, bytes[at] ?? 0n);
  },

  readTable: (cpu, { d, imm }) => writeX(cpu, d, readElement(cpu, ZT0, imm / 8, 64)),

  lookUpPacked(cpu, instruction) {
    const { n, index, count, esize, ssize } = instruction;
    const lanes = cpu.vl / esize;
    const sources = times(Math.ceil((count * ssize) / esize), (member) => readVector(cpu, n + member, 8)).flat();
    const indexes = sources.flatMap((byte) => times(8 / ssize, (at) => (Number(byte) >> (at * ssize)) % 2 ** ssize));
    const start = (index * count * lanes) % indexes.length;
    for (let member = 0; member < count; member++) {
      const entries = times(lanes, (e) => readElement(cpu, ZT0, indexes[start + member * lanes + e], 32));
      writeVector(cpu, listed(instruction, member), esize, entries);
    }
  },
};
