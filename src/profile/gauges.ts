import { readCounter } from '../../interp/memory/counter.js';
import type { Gauge } from '../../jit/profiling/recorder.js';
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

/** Instructions that are governed alike get the same gauge, so that a transaction reads it once. */
export class Gauges {
  /** By number. */
  readonly all: Gauge[] = [];
  private readonly made = new Map<number, Gauge>();

  constructor(private readonly cpu: Cpu) {}

  for(governance: Governance): Gauge {
    const { predicate, size, lanes, isCounter } = governance;
    const key = (((this.cpu.vl * 16 + predicate) * 256 + size) * 2048 + lanes) * 2 + Number(isCounter);
    const known = this.made.get(key);
    if (known) return known;
    const bits = (lanes * size) / 8;
    const mask = isCounter ? 0 : LANE_BITS[size] & (bits < 32 ? 0xffff : -1);
    const gauge = {
      number: this.all.length,
      predicate,
      fullAt: isCounter ? 0 : size,
      bits,
      mask,
      read: isCounter ? counterReader(this.cpu, governance) : maskReader(this.cpu, predicate, bits, mask),
    };
    this.made.set(key, gauge);
    this.all.push(gauge);
    return gauge;
  }
}
