import { readCounter } from '../../interp/memory/counter.js';
import type { Gauge } from '../../jit/profiling/recorder.js';
import { times } from '../core/big-integers.js';
import type { Cpu } from '../core/cpu.js';
import { P_OFFSET, P_STRIDE } from '../core/layout.js';
import type { Governance } from '../isa/effects/index.js';

/** In a word of a predicate, the bit of each lane of a size. */
const LANE_BITS: Readonly<Record<number, number>> = {
  8: -1,
  16: 0x55555555,
  32: 0x11111111,
  64: 0x01010101,
  128: 0x00010001,
};

function maskReader({ words }: Cpu, predicate: number, bits: number, mask: number): Gauge['read'] {
  const first = (P_OFFSET + predicate * P_STRIDE) / 4;
  const end = first + Math.ceil(bits / 32);
  return () => {
    let count = 0;
    for (let index = first; index < end; index++) {
      let sums = words[index] & mask;
      sums = (sums - ((sums >>> 1) & 0x55555555)) | 0;
      sums = (sums & 0x33333333) + ((sums >>> 2) & 0x33333333);
      count += Math.imul((sums + (sums >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
    }
    return count;
  };
}

function counterReader(cpu: Cpu, { predicate, size, lanes }: Governance): Gauge['read'] {
  const known = new Map<number, number>();
  return () => {
    const counter = cpu.view.getUint16(P_OFFSET + predicate * P_STRIDE, true);
    const count = known.get(counter) ?? readCounter(cpu, predicate, size).slice(0, lanes).filter(Boolean).length;
    known.set(counter, count);
    return count;
  };
}

/** A product is active if the lane of its row and the same lane of its column both are. */
function tileReader(cpu: Cpu, predicates: readonly number[], size: number, depth: number): Gauge['read'] {
  const bits = cpu.vl / 8;
  const pairs = times(depth, (part) =>
    predicates.map((n) => maskReader(cpu, n, bits, LANE_BITS[size * depth] << ((part * size) / 8))),
  );
  return () => pairs.reduce((sum, [rows, columns]) => sum + rows() * columns(), 0);
}

function measureOf(cpu: Cpu, governance: Governance): Omit<Gauge, 'number' | 'predicate'> {
  const { predicate, columns, size, lanes, isCounter } = governance;
  const bits = (lanes * size) / 8;
  if (isCounter) {
    // A counter spans four vectors.
    const counter = { size, countBits: Math.ceil(Math.log2(cpu.vl / 2)) };
    return { fullAt: 0, bits, mask: 0, counter, read: counterReader(cpu, governance) };
  }
  if (columns !== undefined) {
    const depth = (cpu.vl / size) ** 2 / lanes;
    const read = tileReader(cpu, [predicate, columns], size, depth);
    return { fullAt: size, bits: cpu.vl / 8, mask: 0, tile: { columns, depth }, read };
  }
  const mask = LANE_BITS[size] & (bits < 32 ? 0xffff : -1);
  return { fullAt: size, bits, mask, read: maskReader(cpu, predicate, bits, mask) };
}

/** Instructions that are governed alike get the same gauge, so that a transaction reads it once. */
export class Gauges {
  /** By number. */
  readonly all: Gauge[] = [];
  private readonly made = new Map<number, Gauge>();

  constructor(private readonly cpu: Cpu) {}

  for(governance: Governance): Gauge {
    const { predicate, columns = 8, size, lanes, isCounter } = governance;
    const key = ((((this.cpu.vl * 16 + predicate) * 9 + columns) * 256 + size) * 65536 + lanes) * 2 + Number(isCounter);
    const known = this.made.get(key);
    if (known) return known;
    const gauge = { number: this.all.length, predicate, ...measureOf(this.cpu, governance) };
    this.made.set(key, gauge);
    this.all.push(gauge);
    return gauge;
  }
}
