import type { CONTIGUOUS_FORMATS } from '../../../src/isa/memory/contiguous.js';
import { js, library, opening, segmentwise, type Templates, template } from '../template.js';
import { counters } from './counter.js';
import { transfers } from './transfer.js';

const counted = library(
  js`
    /** Calls move for each register, with a test of its elements. All but a loop's last pass have them all active. */
    const eachCounted = (move) => {
      if (!careful) speculate(countsAll(g, count));
      for (let member = 0; member < count; member++) {
        const mask = careful ? counterPredicate(g, member) : -1;
        move(member, (e) => bit(mask, (e * esize) / 8));
      }
    };
  `,
  counters,
);

export const CONTIGUOUS_TEMPLATES: Templates<typeof CONTIGUOUS_FORMATS> = {
  contiguousLoad: opening(['imm'], segmentwise(js`loadList(scalarAddress(registerBytes()));`, transfers)),
  contiguousStore: opening(['imm'], segmentwise(js`storeList(scalarAddress(registerBytes()));`, transfers)),

  countedLoad: segmentwise(
    js`
      const block = readable(scalarAddress(VL / 8), (count * VL) / 8);
      eachCounted((...member) => loadMember(block, ...member));
    `,
    transfers,
    counted,
  ),
  countedStore: segmentwise(
    js`
      const block = writable(scalarAddress(VL / 8), (count * VL) / 8);
      eachCounted((...member) => storeMember(block, ...member));
    `,
    transfers,
    counted,
  ),

  predicateLoad: opening(
    ['imm'],
    template(
      js`
      const block = readable(scalarAddress(VL / 64), VL / 64);
      const size = min((VL & -VL) / 64, 8);
      setP(d, join(times(VL / 64 / size, (i) => load(block, size * i, size)), 8 * size));
    `,
      transfers,
    ),
  ),
  predicateStore: opening(
    ['imm'],
    template(
      js`
      const block = writable(scalarAddress(VL / 64), VL / 64);
      const size = min((VL & -VL) / 64, 8);
      split(p(d), 8 * size, VL / 64 / size).forEach((bits, i) => store(block, size * i, size, bits));
    `,
      transfers,
    ),
  ),
};
