import { CONSECUTIVE } from '../../../src/isa/memory/shared.js';
import { js, type Library, library } from '../template.js';

/**
 * Elements that stand one after another in memory, checked all at once. A first-fault load that passes that check is
 * an ordinary load, so `op` makes no difference here.
 */
export const transfers: Library = library(
  js`
    const listed = (member) => (member === 0 ? d : (d + member * stride) % 32);

    /** The base, plus the scaled index register, plus imm steps of some bytes. */
    const scalarAddress = (step) => unsigned(smallX(n) + (smallX(m, 30 - shift) << shift) + imm * step, 64);

    const loadElement = (block, offset) => extended(load(block, offset, msize / 8), msize, signed);

    /** The bytes that one register of the list takes in memory. */
    const registerBytes = () => (((scalable ? VL : width) / esize) * msize) / 8;

    const offsetOf = (member, e) => {
      const lane = firstLane(esize) + e;
      return mode === CONSECUTIVE ? member * registerBytes() + lane * (msize / 8) : (lane * count + member) * (msize / 8);
    };

    const loadMember = (block, member, isActive) =>
      setZ(listed(member), esize, (e) => (isActive(e) ? loadElement(block, offsetOf(member, e)) : 0));
    const storeMember = (block, member, isActive) => {
      for (let e = 0; e < width / esize; e++) {
        if (isActive(e)) store(block, offsetOf(member, e), msize / 8, z(listed(member), e, esize));
      }
    };

    const loadList = (address) => {
      const block = readable(address, count * registerBytes());
      for (let member = 0; member < count; member++) loadMember(block, member, (e) => active(g, e, esize));
    };

    const storeList = (address) => {
      const block = writable(address, count * registerBytes());
      for (let member = 0; member < count; member++) storeMember(block, member, (e) => active(g, e, esize));
    };
  `,
  { CONSECUTIVE },
);
