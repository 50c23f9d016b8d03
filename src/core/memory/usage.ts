import { type Span, sizeOf } from '../addresses.js';
import type { Backing } from './backing.js';
import { SpanTree } from './span-tree.js';

/** How many more bytes some users may take together. */
export interface Quota {
  left: number;
}

/** How much memory an address space has, in bytes. */
export class Usage {
  mapped = 0;
  /** What counts against the limit. */
  charged = 0;
  private peaks = { mapped: 0, resident: 0 };
  /** The addresses at which it has touched pages that are a file's. */
  private borrowed = new SpanTree<Span>();
  private borrowedBytes = 0;

  constructor(
    private readonly own: Backing,
    readonly limit: number,
    /** It is shared with the spaces of related processes. */
    public total: Quota,
  ) {}

  /** How much more it may be charged. */
  get room(): number {
    return Math.max(Math.min(this.limit - this.charged, this.total.left), 0);
  }

  get resident(): number {
    return this.own.ownedBytes + this.borrowedBytes;
  }

  /** The most that it has had. To ask for this before each fall is enough to keep it true. */
  notePeaks(): Readonly<{ mapped: number; resident: number }> {
    const { peaks } = this;
    peaks.mapped = Math.max(peaks.mapped, this.mapped);
    peaks.resident = Math.max(peaks.resident, this.resident);
    return peaks;
  }

  charge(bytes: number): void {
    this.charged += bytes;
    this.total.left -= bytes;
  }

  inherit(parent: Usage): void {
    [this.mapped, this.borrowed, this.borrowedBytes] = [parent.mapped, parent.borrowed.copy(), parent.borrowedBytes];
    this.charge(parent.charged);
  }

  hasBorrowed(address: number): boolean {
    return this.borrowed.at(address) !== undefined;
  }

  borrow(start: number, end: number): void {
    if ((this.borrowed.at(start)?.end ?? 0) >= end) return;
    this.giveBack(start, end);
    this.borrowed.add({ start, end });
    this.borrowedBytes += end - start;
  }

  giveBack(start: number, end: number): void {
    for (const part of this.borrowed.cut(start, end)) this.borrowedBytes -= sizeOf(part);
  }
}
