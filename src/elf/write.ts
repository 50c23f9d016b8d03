// Writes the headers of ELF files that have segments and no sections.
import { AARCH64, HEADER_BYTES, KINDS, PROGRAM_HEADER_BYTES, type Segment } from './file.js';

export type Field = readonly [bytes: number, value: number];

const halves = (...values: number[]): Field[] => values.map((value) => [2, value]);
export const words = (...values: number[]): Field[] => values.map((value) => [4, value >>> 0]);
export const longs = (...values: number[]): Field[] => values.map((value) => [8, value]);

export const bytesOf = (fields: readonly Field[]): number[] =>
  fields.flatMap(([bytes, value]) => [...new Uint8Array(BigUint64Array.of(BigInt(value)).buffer, 0, bytes)]);

export const headerBytes = (segments: number): number => HEADER_BYTES + segments * PROGRAM_HEADER_BYTES;

/** A segment that is wholly in its file, which is mapped from `base` on. */
export const segmentAt = (
  base: number,
  place: Pick<Segment, 'type' | 'flags' | 'offset' | 'size' | 'alignment'>,
): Segment => ({ ...place, address: base + place.offset, fileSize: place.size });

/** The bytes that a file starts with: its own header, and then that of each segment. */
export const elfHeaders = (kind: 'executable' | 'shared', entry: number, segments: readonly Segment[]): number[] =>
  bytesOf([
    // The mark of a little-endian, 64-bit file.
    ...words(0x464c457f, 0x010102, 0, 0),
    ...halves(KINDS.indexOf(kind), AARCH64),
    ...words(1),
    ...longs(entry, HEADER_BYTES, 0),
    ...words(0),
    ...halves(HEADER_BYTES, PROGRAM_HEADER_BYTES, segments.length, 0, 0, 0),
    ...segments.flatMap(({ type, flags, offset, address, fileSize, size, alignment }) => [
      ...words(type, flags),
      ...longs(offset, address, address, fileSize, size, alignment),
    ]),
  ]);
