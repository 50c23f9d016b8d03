import { CONSECUTIVE } from '../../../src/isa/memory/shared.js';
import { js, type Library, library } from '../template.js';

/**
 * Elements that stand one after another in memory, checked all at once. A first-fault load that passes that check is
 * an ordinary load, so `op` makes no difference here.
 */
export const transfers: Library = library(
  js`
    const listed = (member) => (d + member) % 32;

    /** The base, plus the scaled index register, plus imm steps of some bytes. */
    const scalarAddress = (step) => unsigned(smallX(n) + (smallX(m, 30 - shift) << shift) + imm * step, 64);

    const loadElement = (block, offset) => extended(load(block, offset, msize / 8), msize, signed);

    /** The bytes that one register of the list takes in memory. */
    const registerBytes = () => (((scalable ? VL : width) / esize) * msize) / 8;

    const offsetOf = (member, e) => {
      const lane = firstLane(esize) + e;
      return mode === CONSECUTIVE ? member * registerBytes() + lane * (msize / 8) : (lane * count + member) * (msize / 8);
    };

    /** Small elements go a word at a time where memory holds them as the register does. */
    const movesWords = esize < 32 && esize === msize && (count === 1 || mode === CONSECUTIVE);

    /** Cutting a small element out of a word costs less than a load of its own. */
    const loadLane = (block, member, e) => {
      const spare = ((e * count + member) * (msize / 8)) % 4;
      if (msize >= 32 || mode === CONSECUTIVE || (((width / esize) * msize) / 8) % 4 !== 0) return loadElement(block, offsetOf(member, e));
      return extended(load(block, offsetOf(member, e) - spare, 4) >> (8 * spare), msize, signed);
    };

    const governedBits = (word) => activeBits(g, word, esize);

    /** isActive tests an element, and bitsOf gives the active bits of a word. */
    const loadMember = (block, member, isActive, bitsOf) => {
      if (movesWords) setZ(listed(member), 32, (i) => load(block, offsetOf(member, (32 * i) / esize), 4) & bitsOf(i));
      else setZ(listed(member), esize, (e) => (isActive(e) ? loadLane(block, member, e) : 0));
    };

    const storeMember = (block, member, isActive, bitsOf) => {
      for (let i = 0; movesWords && i < width / 32; i++) {
        storeBits(block, offsetOf(member, (32 * i) / esize), z(listed(member), i, 32), bitsOf(i));
      }
      for (let e = 0; !movesWords && e < width / esize; e++) {
        if (isActive(e)) store(block, offsetOf(member, e), msize / 8, z(listed(member), e, esize));
      }
    };

    const loadList = (address) => {
      const block = readable(address, count * registerBytes());
      for (let member = 0; member < count; member++) loadMember(block, member, (e) => active(g, e, esize), governedBits);
    };

    const storeList = (address) => {
      const block = writable(address, count * registerBytes());
      for (let member = 0; member < count; member++) storeMember(block, member, (e) => active(g, e, esize), governedBits);
    };
  `,
  { CONSECUTIVE },
);
