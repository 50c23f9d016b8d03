export const PAGE_SHIFT = 12;
export const PAGE_SIZE = 1 << PAGE_SHIFT;
export const PAGE_WORDS = PAGE_SIZE / 4;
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

/** The start of the page that holds an address or a position. A bitwise operator sees the low bits of any integer. */
export const pageOf = (value: number): number => value - (value & (PAGE_SIZE - 1));

/** V8 is several times quicker to pass 64 bits through these than to convert between a bigint and a number. */
export const WHOLE: BigUint64Array = new BigUint64Array(1);
export const HALVES: Uint32Array = new Uint32Array(WHOLE.buffer);

/** An address without its top byte. It is exact wherever memory can be. */
export function untagged(address: bigint): number {
  WHOLE[0] = address;
  return (HALVES[1] & 0xffffff) * 2 ** 32 + HALVES[0];
}

/** All 64 bits of an address as Linux reports it: the top byte is a tag only in the user's half. */
export const withoutTag = (address: bigint): bigint => BigInt.asUintN(64, address & BigInt.asIntN(56, address));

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

/** From `start` up to, but not including, `end`. */
export interface Span {
  start: number;
  end: number;
}

export const sizeOf = ({ start, end }: Span): number => end - start;

/** The part of a span that lies in a range. */
export const clipped = <Item extends Span>(item: Item, start: number, end: number): Item =>
  start <= item.start && item.end <= end
    ? item
    : { ...item, start: Math.max(start, item.start), end: Math.min(end, item.end) };

/** A mapping would take more memory than the machine may use. */
export class MemoryLimitError extends RangeError {
  override readonly name = 'MemoryLimitError';

  /** @internal */
  constructor(size: number, limit: number) {
    super(`no room for ${size} more bytes within the memoryLimit of ${limit} bytes`);
  }
}
