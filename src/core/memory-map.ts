export const PAGE_SHIFT = 12;
export const PAGE_SIZE = 1 << PAGE_SHIFT;
export const ADDRESS_LIMIT = 2 ** 48;

export const READ = 1;
export const WRITE = 2;
export const EXECUTE = 4;

/** Reading, writing and executing. A dash may stand for a right that is withheld, as in `r-x`. */
export type Rights = `${'r' | '-' | ''}${'w' | '-' | ''}${'x' | '-' | ''}`;

export const rightsBits = (rights: string): number =>
  (rights.includes('r') ? READ : 0) | (rights.includes('w') ? WRITE : 0) | (rights.includes('x') ? EXECUTE : 0);

export const rightsText = (bits: number): Rights =>
  `${bits & READ ? 'r' : ''}${bits & WRITE ? 'w' : ''}${bits & EXECUTE ? 'x' : ''}`;

// Addresses outgrow JavaScript's bitwise operators.
export const alignDown = (value: number, alignment: number = PAGE_SIZE): number => value - (value % alignment);
export const alignUp = (value: number, alignment: number = PAGE_SIZE): number =>
  alignDown(value + alignment - 1, alignment);

export const hex = (value: number | bigint): string => `0x${value.toString(16)}`;

/** The digits of a little-endian value, highest byte first. */
export const hexBytes = (bytes: Iterable<number>): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0'))
    .reverse()
    .join('');

/** Memory-mapped registers. Offsets count from the start of the mapping. A missing callback makes the access fault. */
export interface Device {
  read?(offset: number, size: number): number | bigint;
  write?(offset: number, size: number, value: bigint): void;
}

/** Stands for zeros that get a place in the buffer only when they are first touched. */
export const UNTOUCHED: Device = {};

/** From `start` up to, but not including, `end`. */
export interface Span {
  start: number;
  end: number;
}

export interface Region extends Span {
  rights: number;
  /** Added to an address, it gives the place in the buffer, or the offset in the device. */
  readonly shift: number;
  readonly device: Device | undefined;
}

/** A mapping would take more memory than the machine may use. */
export class MemoryLimitError extends RangeError {
  override readonly name = 'MemoryLimitError';

  /** @internal */
  constructor(size: number, limit: number) {
    super(`no room for ${size} more bytes within the memoryLimit of ${limit} bytes`);
  }
}

/** The index of the first of some sorted spans that ends after an address. */
function indexAfter(spans: readonly Span[], address: number): number {
  let low = 0;
  let high = spans.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (spans[middle].end > address) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** What is left of some spans outside a range. */
export const without = <Item extends Span>(spans: readonly Item[], { start, end }: Span): Item[] =>
  spans
    .flatMap((span) => [
      { ...span, end: Math.min(span.end, start) },
      { ...span, start: Math.max(span.start, end) },
    ])
    .filter((span) => span.start < span.end);

/** Which addresses are mapped, and which part of a buffer backs each. It deals in whole pages. */
export class MemoryMap {
  /** In order of address. */
  regions: Region[] = [];
  /** Some part of the buffer backs, or once backed, more than one address. */
  hasAliases = false;
  /** The parts of the buffer that back nothing, in order. */
  private spare: Span[];

  constructor(private readonly capacity: number) {
    this.spare = [{ start: 0, end: capacity }];
  }

  /** Spans never change once they are listed, so the two may share them. */
  copy(): MemoryMap {
    const copy = new MemoryMap(this.capacity);
    [copy.regions, copy.spare, copy.hasAliases] = [[...this.regions], [...this.spare], this.hasAliases];
    return copy;
  }

  get spareBytes(): number {
    return this.spare.reduce((sum, { start, end }) => sum + end - start, 0);
  }

  at(address: number): Region | undefined {
    const index = indexAfter(this.regions, address);
    return index < this.regions.length && this.regions[index].start <= address ? this.regions[index] : undefined;
  }

  overlapping(start: number, end: number): Region[] {
    const first = indexAfter(this.regions, start);
    let last = first;
    while (last < this.regions.length && this.regions[last].start < end) last++;
    return this.regions.slice(first, last);
  }

  /** The unmapped parts of a range. */
  gaps(start: number, end: number): Span[] {
    const gaps: Span[] = [];
    let from = start;
    for (const region of this.overlapping(start, end)) {
      if (region.start > from) gaps.push({ start: from, end: region.start });
      from = region.end;
    }
    if (from < end) gaps.push({ start: from, end });
    return gaps;
  }

  /** The highest free range that would be backed at its own address, or failing that, one above 4 GiB. */
  findFree(size: number, alignment: number): number | undefined {
    for (const span of [...this.spare.toReversed(), { start: 2 ** 32, end: 2 ** 47 }]) {
      // The lowest pages stay unmapped, so that null pointers fault.
      for (const { start, end } of this.gaps(Math.max(span.start, 16 * PAGE_SIZE), span.end).reverse()) {
        if (end >= size && alignDown(end - size, alignment) >= start) return alignDown(end - size, alignment);
      }
    }
    return undefined;
  }

  /** Backs a free range: at its own address, or else in one piece from the top, or else in several. */
  add(start: number, end: number, rights: number): void {
    if (end - start > this.spareBytes) throw new MemoryLimitError(end - start, this.capacity);
    const own = this.spare.find((span) => span.start <= start && end <= span.end);
    for (let from = start; from < end; ) {
      const wanted = end - from;
      const source =
        own ?? this.spare.findLast((span) => span.end - span.start >= wanted) ?? this.spare[this.spare.length - 1];
      const size = Math.min(wanted, source.end - source.start);
      const offset = own ? start : source.end - size;
      const rest = [
        { start: source.start, end: offset },
        { start: offset + size, end: source.end },
      ];
      this.spare.splice(this.spare.indexOf(source), 1, ...rest.filter((span) => span.start < span.end));
      this.insert({ start: from, end: from + size, rights, shift: offset - from, device: undefined });
      from += size;
    }
  }

  addDevice(start: number, end: number, device: Device): void {
    this.insert({ start, end, rights: (device.read ? READ : 0) | (device.write ? WRITE : 0), shift: -start, device });
  }

  addUntouched(start: number, end: number, rights: number): void {
    this.insert({ start, end, rights, shift: 0, device: UNTOUCHED });
  }

  /** Backs a free range with whatever backs as many bytes at another address. */
  addAlias(start: number, end: number, rights: number, source: number): void {
    const distance = start - source;
    this.hasAliases = true;
    for (const region of this.overlapping(source, end - distance)) {
      const span = { start: Math.max(start, region.start + distance), end: Math.min(end, region.end + distance) };
      this.insert({ ...span, rights, shift: region.shift - distance, device: undefined });
    }
  }

  remove(start: number, end: number): void {
    const backing = (regions: readonly Region[]): Span[] =>
      regions.filter(({ device }) => !device).map((it) => ({ start: it.start + it.shift, end: it.end + it.shift }));
    let freed = backing(this.cut(start, end));
    const kept = this.hasAliases ? backing(this.regions) : [];
    while (freed.length > 0) {
      const [span, ...rest] = freed;
      for (const part of kept.reduce(without, [span])) this.release(part);
      freed = this.hasAliases ? without(rest, span) : rest;
    }
  }

  setRights(start: number, end: number, rights: number): void {
    for (const region of this.cut(start, end)) this.insert({ ...region, rights });
  }

  private cut(start: number, end: number): Region[] {
    const touched = this.overlapping(start, end);
    const rest = without(touched, { start, end });
    this.regions.splice(indexAfter(this.regions, start), touched.length, ...rest);
    return touched.map((region) => ({
      ...region,
      start: Math.max(start, region.start),
      end: Math.min(end, region.end),
    }));
  }

  private insert(region: Region): void {
    const { rights, shift, device } = region;
    insertJoined(
      this.regions,
      region,
      (other) => other.rights === rights && other.shift === shift && other.device === device,
    );
  }

  private release(span: Span): void {
    insertJoined(this.spare, span, () => true);
  }
}

/** Puts a span among sorted ones, and joins it with neighbours that it touches. */
function insertJoined<Item extends Span>(spans: Item[], span: Item, isAlike: (other: Item) => boolean): void {
  let index = indexAfter(spans, span.start);
  if (spans[index]?.start === span.end && isAlike(spans[index])) span.end = spans.splice(index, 1)[0].end;
  if (spans[index - 1]?.end === span.start && isAlike(spans[index - 1])) span.start = spans.splice(--index, 1)[0].start;
  spans.splice(index, 0, span);
}
