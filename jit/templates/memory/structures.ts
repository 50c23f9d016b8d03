import type { STRUCTURE_FORMATS } from '../../../src/isa/memory/structures.js';
import { js, opening, type Template, type Templates, template } from '../template.js';
import { transfers } from './transfer.js';

const postIndexed = (access: string): Template =>
  opening(['imm'], template(js`${access} if (writeback) setX(n, scalarAddress(1));`, transfers));

export const STRUCTURE_TEMPLATES: Templates<typeof STRUCTURE_FORMATS> = {
  structureLoad: postIndexed(js`loadList(x(n));`),
  structureStore: postIndexed(js`storeList(x(n));`),

  laneLoad: postIndexed(js`
    const block = readable(x(n), (count * msize) / 8);
    for (let member = 0; member < count; member++) {
      setZ(listed(member), esize, (e) => (e === index ? loadElement(block, (member * msize) / 8) : z(listed(member), e, esize)));
    }
  `),
  laneStore: postIndexed(js`
    const block = writable(x(n), (count * msize) / 8);
    for (let member = 0; member < count; member++) {
      store(block, (member * msize) / 8, msize / 8, z(listed(member), index, esize));
    }
  `),
  replicateLoad: postIndexed(js`
    const block = readable(x(n), (count * msize) / 8);
    for (let member = 0; member < count; member++) {
      const value = loadElement(block, (member * msize) / 8);
      setZ(listed(member), esize, () => value);
    }
  `),
};
