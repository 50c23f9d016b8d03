import { Trap } from '../../src/core/trap.js';
import type { OWN_REGROUPING_FORMATS } from '../../src/isa/sme/regrouping.js';
import { HALVES } from '../../src/isa/widening/shapes.js';
import { CONVERSIONS, type ConversionOp } from '../../src/softfloat/conversions.js';
import { readCounter } from '../memory/counter.js';
import { readElement, writeActive, writeVector } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { narrowed } from '../widening/narrow.js';
import { listElement } from '../widening/shapes.js';

export const REGROUPING_SEMANTICS: Semantics<typeof OWN_REGROUPING_FORMATS> = {
  narrowList(cpu, instruction) {
    writeActive(cpu, instruction, (e) => narrowed(cpu, instruction, listElement(cpu, instruction, e)));
  },

  convertList(cpu, instruction) {
    const { op, n, ssize, variant } = instruction;
    writeActive(cpu, instruction, (e) => {
      const x = variant === HALVES ? listElement(cpu, instruction, e) : readElement(cpu, n + (e & 1), e >> 1, ssize);
      return CONVERSIONS[op as ConversionOp](cpu, x, instruction);
    });
  },

  interleaveFour(cpu, instruction) {
    const { op, n, esize, part } = instruction;
    const lanes = cpu.vl / esize;
    if (lanes < 4)
      throw new Trap({ kind: 'undefined', why: `it needs a streaming length of at least ${4 * esize} bits` });
    const quarter = lanes / 4;
    writeActive(cpu, instruction, (e) =>
      op === 'zip'
        ? readElement(cpu, n + (e % 4), part * quarter + (e >> 2), esize)
        : readElement(cpu, n + Math.floor(e / quarter), 4 * (e % quarter) + part, esize),
    );
  },

  selectCounted(cpu, { d, g, n, m, esize, part }) {
    const lanes = cpu.vl / esize;
    const active = readCounter(cpu, g, esize).slice(part * lanes, (part + 1) * lanes);
    writeVector(
      cpu,
      d,
      esize,
      active.map((isActive, e) => readElement(cpu, isActive ? n : m, e, esize)),
    );
  },
};
