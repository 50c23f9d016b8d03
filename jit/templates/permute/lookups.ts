import type { Cpu } from '../../../src/core/cpu.js';
import { P_OFFSET, P_STRIDE, Z_STRIDE } from '../../../src/core/layout.js';
import type { LOOKUP_FORMATS } from '../../../src/isa/permute/lookups.js';
import { BANKS } from '../../../src/isa/permute/moves.js';
import { vectorBytes, zOffset } from '../../runtime/scratch.js';
import { masks } from '../predicate/masks.js';
import { calling, js, library, segmentwise, type Templates, template } from '../template.js';

const tables = library(js`
  /** Element e's entry in a table that has the same run of elements from each of its registers. */
  const entry = (e, base, length) => {
    const at = z(m, e, esize);
    let found = op === 'tbx' ? z(d, e, esize) : 0;
    for (let i = 0; i < count; i++) {
      const start = i * length;
      if (at >= start && at < start + length) found = z((n + i) % 32, base + bounded(at - start, length), esize);
    }
    return found;
  };

  const bounded = (offset, length) =>
    (length & (length - 1)) === 0 ? offset & (length - 1) : min(unsigned(offset, 8), length - 1);
`);

// The routines work on offsets into the CPU's bytes. The build compiles them to WebAssembly too.
const isActive = (bytes: Uint8Array, g: number, offset: number): boolean =>
  ((bytes[P_OFFSET + g * P_STRIDE + (offset >> 3)] >> (offset & 7)) & 1) === 1;

/** Holds a source that the destination may overwrite. */
const spare = new Uint8Array(Z_STRIDE + 4);
const spareView = new DataView(spare.buffer);

/** Where the first active element starts, and in the upper half where the last one ends. */
function activeSpan({ words }: Cpu, g: number, size: number): number {
  const elements = size === 1 ? -1 : size === 2 ? 0x55555555 : size === 4 ? 0x11111111 : 0x01010101;
  let start = 0;
  let end = 0;
  for (let index = 0; 32 * index < vectorBytes(words); index++) {
    const bits = words[((P_OFFSET + g * P_STRIDE) >> 2) + index] & elements;
    if (bits === 0) continue;
    if (end === 0) start = 32 * index + 31 - Math.clz32(bits & -bits);
    end = 32 * index + 31 - Math.clz32(bits) + size;
  }
  return start | (end << 16);
}

// It moves words at any alignment, which is quicker than `copyWithin` for so few bytes.
function splice(cpu: Cpu, d: number, g: number, n: number, m: number, esize: number): void {
  const { view, words } = cpu;
  const length = vectorBytes(words);
  const span = activeSpan(cpu, g, esize >> 3);
  const start = span & 0xffff;
  const kept = (span >> 16) - start;
  for (let at = 0; at < kept; at += 4) spareView.setInt32(at, view.getInt32(zOffset(n) + start + at, true), true);
  for (let at = 0; kept + at < length; at += 4) spareView.setInt32(kept + at, words[(zOffset(m) + at) >> 2], true);
  for (let at = 0; at < length; at += 4) words[(zOffset(d) + at) >> 2] = spareView.getInt32(at, true);
}

/** It goes downwards, because no element of the result depends on a higher one of the sources. */
function histogram({ bytes, words }: Cpu, d: number, g: number, n: number, m: number, esize: number): void {
  const keys = zOffset(n) >> 2;
  const values = zOffset(m) >> 2;
  const target = zOffset(d) >> 2;
  const step = esize >> 5;
  const top = step - 1;
  for (let word = (vectorBytes(words) >> 2) - step; word >= 0; word -= step) {
    const low = words[keys + word];
    const high = words[keys + word + top];
    let matches = 0;
    for (let other = isActive(bytes, g, 4 * word) ? word : -1; other >= 0; other -= step) {
      if (words[values + other] === low && words[values + other + top] === high && isActive(bytes, g, 4 * other))
        matches++;
    }
    words[target + word + top] = 0;
    words[target + word] = matches;
  }
}

export const LOOKUP_TEMPLATES: Templates<typeof LOOKUP_FORMATS> = {
  tableLookup: template(js`setActive((e) => entry(e, 0, (scalable ? VL : 128) / esize));`, tables),

  tableLookupInSegments: template(js`setActive((e) => entry(e, e - (e % (128 / esize)), 128 / esize));`, tables),

  packedLookup: template(js`
    const length = (1 << ssize) / count;
    if (length * esize > width) interpret();
    else setZ(d, esize, (e) => {
      const position = ((index * width) / esize + e) * ssize;
      const at = unsigned(z(m, position >> 3, 8) >> (position % 8), ssize);
      const entries = times(count, (i) => z((n + i) % 32, at & (length - 1), esize));
      return at < length ? entries[0] : entries[count - 1];
    });
  `),

  lastElement: template(
    js`
    const elements = VL / esize;
    const mask = governing();
    const afterLast = elementsUpToLast(mask);
    const wrapped = index === 1 ? (afterLast < elements ? afterLast : 0) : mask ? afterLast - 1 : elements - 1;
    const found = z(n, clamp(wrapped, 0, elements - 1), esize);
    const orOld = (old) => (op === 'clast' && mask === 0 ? old : found);
    if (mode === BANKS.GENERAL) setX(d, orOld(unsigned(x(d), esize)));
    else if (mode === BANKS.SCALAR) setZ(d, esize, [orOld(z(d, 0, esize))]);
    else setZ(d, esize, (e) => orOld(z(d, e, esize)));
  `,
    masks,
    { BANKS },
  ),

  splice: template(
    js`
    const elements = VL / esize;
    if (elements > 64) runRoutine();
    else {
      const mask = governing();
      const [start, end] = [mask & -mask, mask].map(elementsUpToLast);
      const first = max(start - 1, 0);
      const kept = within(end - first, 0, elements);
      setZ(d, esize, (e) => (e < kept ? z(n, first + e, esize) : z(m, -kept + e, esize)));
    }
  `,
    masks,
    calling('splice', splice),
  ),
  // An inactive element puts a zero where the next active one will go.
  compact: template(js`
    let filled = 0;
    setZ(d, esize, () => 0);
    for (let e = 0; e < VL / esize; e++) {
      placeZ(d, filled, esize, active(g, e, esize) ? z(n, e, esize) : 0);
      filled += active(g, e, esize) ? 1 : 0;
    }
  `),
  // The lanes of a segment all look equally far back. A predicate that is moved up has nothing before the first element.
  histogram: template(
    js`
    const lanes = 128 / esize;
    const matches = (e, back) =>
      bit(p(g) << ((back * esize) / 8), (e * esize) / 8) && z(n, e, esize) === z(m, max(e - back, 0), esize);
    if (VL / esize > 16) runRoutine();
    else setZ(d, esize, (e) => (active(g, e, esize) ? sum(times(e - (e % lanes) + lanes, (back) => matches(e, back))) : 0));
  `,
    calling('histogram', histogram),
  ),

  histogramInSegments: segmentwise(
    js`setZ(d, 8, (e) => sum(times(16, (turn) => z(n, e, 8) === z(m, (e & ~15) + ((e + turn) & 15), 8))));`,
  ),
};
