import type { CLEARING_FORMATS } from '../../src/isa/sme/moves.js';
import { readVector, writeVector } from '../registers.js';
import type { Semantics } from '../semantics.js';

export const MOVE_SEMANTICS: Semantics<typeof CLEARING_FORMATS> = {
  moveAndClear(cpu, { d, n, esize }) {
    writeVector(cpu, d, esize, readVector(cpu, n, esize));
    writeVector(cpu, n, esize, []);
  },
};
