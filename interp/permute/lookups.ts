import { times } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import { Trap } from '../../src/core/trap.js';
import { type Instruction, SCALABLE } from '../../src/isa/instruction.js';
import type { LOOKUP_FORMATS } from '../../src/isa/permute/lookups.js';
import { BANKS } from '../../src/isa/permute/moves.js';
import {
  readElement,
  readPredicate,
  readVector,
  readX,
  widthOf,
  writeActive,
  writeVector,
  writeX,
} from '../registers.js';
import type { Semantics } from '../semantics.js';
import { shuffle } from './shuffles.js';

/** Looks each index up in the table that serves its element. One out of range gives zero, or in TBX no change. */
function lookUp(cpu: Cpu, instruction: Instruction<'tbl' | 'tbx'>, tableFor: (e: number) => bigint[]): void {
  const { op, d, m, esize } = instruction;
  writeActive(cpu, instruction, (e) => {
    const found = tableFor(e)[Number(readElement(cpu, m, e, esize))];
    return found ?? (op === 'tbx' ? readElement(cpu, d, e, esize) : 0n);
  });
}

export const LOOKUP_SEMANTICS: Semantics<typeof LOOKUP_FORMATS> = {
  tableLookup(cpu, instruction) {
    const { n, count, esize, width } = instruction;
    const table = times(count, (i) => readVector(cpu, (n + i) % 32, esize, width === SCALABLE ? cpu.vl : 128)).flat();
    lookUp(cpu, instruction, () => table);
  },

  tableLookupInSegments(cpu, instruction) {
    const tables = readVector(cpu, instruction.n, instruction.esize);
    const length = 128 / instruction.esize;
    lookUp(cpu, instruction, (e) => tables.slice(e - (e % length), e - (e % length) + length));
  },

  packedLookup(cpu, instruction) {
    const { n, m, count, index, esize, ssize } = instruction;
    const [width, share] = [widthOf(cpu, instruction), (esize << ssize) / count];
    if (share > width) throw new Trap({ kind: 'undefined', why: `it needs a vector length of at least ${share} bits` });
    const table = times(count, (i) => readVector(cpu, (n + i) % 32, esize, share)).flat();
    writeActive(cpu, instruction, (e) => {
      const position = ((index * width) / esize + e) * ssize;
      return table[(Number(readElement(cpu, m, position >> 3, 8)) >> (position % 8)) % table.length];
    });
  },

  splice(cpu, instruction) {
    const mask = readPredicate(cpu, instruction.g, instruction.esize);
    shuffle(cpu, instruction, cpu.vl, (first, second) => {
      const kept = mask.includes(true) ? first.slice(mask.indexOf(true), mask.lastIndexOf(true) + 1) : [];
      return [...kept, ...second].slice(0, mask.length);
    });
  },

  compact(cpu, { d, g, n, esize }) {
    const mask = readPredicate(cpu, g, esize);
    writeVector(
      cpu,
      d,
      esize,
      readVector(cpu, n, esize).filter((_, e) => mask[e]),
    );
  },

  lastElement(cpu, { op, mode, d, g, n, esize, index }) {
    const mask = readPredicate(cpu, g, esize);
    const last = mask.lastIndexOf(true);
    const keepsOld = op === 'clast' && last < 0;
    const value = readElement(cpu, n, (last + index + mask.length) % mask.length, esize);
    if (mode === BANKS.GENERAL) writeX(cpu, d, keepsOld ? readX(cpu, d) : value, esize);
    else if (mode === BANKS.SCALAR) writeVector(cpu, d, esize, [keepsOld ? readElement(cpu, d, 0, esize) : value]);
    else if (!keepsOld)
      writeVector(
        cpu,
        d,
        esize,
        mask.map(() => value),
      );
  },

  histogram(cpu, instruction) {
    const { g, n, m, esize } = instruction;
    const mask = readPredicate(cpu, g, esize);
    const [keys, values] = [readVector(cpu, n, esize), readVector(cpu, m, esize)];
    writeActive(cpu, instruction, (e) =>
      BigInt(values.filter((value, i) => i <= e && mask[i] && value === keys[e]).length),
    );
  },

  histogramInSegments(cpu, instruction) {
    shuffle(cpu, instruction, 128, (keys, values) =>
      keys.map((key) => BigInt(values.filter((value) => value === key).length)),
    );
  },
};
