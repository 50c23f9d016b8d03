import { ZT0_BYTES } from '../../../src/core/layout.js';
import type { LOOKUP_FORMATS } from '../../../src/isa/sme/lookups.js';
import { transfers } from '../memory/transfer.js';
import { inTwoSteps, js, library, opening, type Templates, template } from '../template.js';

export const LOOKUP_TEMPLATES: Templates<typeof LOOKUP_FORMATS> = {
  writeTable: opening(
    ['imm'],
    template(
      js`
      const [table, doublewords] = [lookUpTable(), ZT0_BYTES / 8];
      const fromVector = (e) => {
        const length = min(VL / 64, doublewords);
        const start = (index * length) % doublewords;
        if (e >= start && e < start + length) return z(n, e - start, 64);
        return start === 0 ? 0 : z(table, e, 64);
      };
      const OPS = { zero: () => 0, general: (e) => (imm === 8 * e ? x(n) : z(table, e, 64)), vector: fromVector };
      setZ(table, 64, times(doublewords, OPS[op]));
    `,
      { ZT0_BYTES },
    ),
  ),

  readTable: opening(['imm'], template(js`setX(d, elementOf(lookUpTable(), (imm >> 3) & 7, 64));`)),

  lookUpPacked: inTwoSteps(
    js`times(SOURCES, (member) => setZ(spare(member), 64, (e) => z(n + member, e, 64)));`,
    js`
    const start = (index * LENGTH) % max(VL / 8, LENGTH);

    // The lower halves of all values are one vector, and the upper halves another, so only a zip is left to do.
    const halved = (values, bits) => {
      const halves = times(2, (half) => sideBySide(8, values.map((value) => (value >> (half * bits)) & ones(bits))));
      return times(2 * values.length, (at) => halves[at % 2][at / 2]);
    };
    for (let member = 0; member < count; member++) {
      const first = start + (member * LENGTH) / count;
      const byteAt = (at) => elementOf(spare(first / (VL / 8)), (first % (VL / 8)) + firstLane((8 * esize) / ssize) + at, 8);
      const nibbles = halved(times(((width / esize) * ssize) / 8, byteAt), 4);
      const indexes = ssize === 4 ? nibbles : halved(nibbles, 2);
      setZ(listed(member), esize, (e) => z(lookUpTable(), indexes[e] * (32 / esize), esize));
    }
  `,
    transfers,
    library(js`
      // How many bytes of indexes it uses, and how many registers those take.
      const LENGTH = (count * (VL / esize) * ssize) / 8;
      const SOURCES = max(LENGTH / (VL / 8), 1);
    `),
  ),
};
