// Makes a vector from the bytes of others, with the instructions that hosts do fastest.
import { type Op, operation } from '../../op.js';
import { and, blend, byteString, constantVector, or, shiftRight, vector, widenHalf, ZEROS } from './vectors.js';

/** A byte of a vector, or without a source the constant `index`. */
export interface Byte {
  readonly source: Op | undefined;
  readonly index: number;
}

/** A missing byte may be anything. */
export type Bytes = readonly (Byte | undefined)[];

const ANY = -1;
/** What a swizzle turns to zero. */
const OUTSIDE = 0x80;

const sixteen = (at: (index: number) => number): number[] => {
  const values: number[] = [];
  for (let index = 0; index < 16; index++) values.push(at(index));
  return values;
};

const zipped = (size: number, start: number): number[] =>
  sixteen((at) => start + Math.floor(at / (2 * size)) * size + (at % size) + (at & size ? 16 : 0));

/** V8 builds the pattern of any other shuffle on the stack each time, which is slower than two swizzles. */
const QUICK_PATTERNS = [
  ...[1, 2].flatMap((size) => [zipped(size, 0), zipped(size, 8)]),
  ...sixteen((start) => start).map((start) => sixteen((at) => start + at)),
];

/** The pattern with its gaps filled so that it moves whole groups of bytes, if it can. */
function inGroups(pattern: readonly number[], size: number): number[] | undefined {
  const starts: number[] = [];
  for (let at = 0; at < 16; at++) {
    if (pattern[at] === ANY) continue;
    const start = pattern[at] - (at % size);
    starts[(at / size) | 0] ??= start;
    if (start % size !== 0 || starts[(at / size) | 0] !== start) return undefined;
  }
  return sixteen((at) => (starts[(at / size) | 0] ?? at - (at % size)) + (at % size));
}

const isInPlace = (pattern: readonly number[]): boolean =>
  pattern.every((index, at) => index === ANY || index % 16 === at);

function quickShuffle(a: Op, b: Op, pattern: readonly number[]): Op | undefined {
  const full =
    inGroups(pattern, 8) ??
    inGroups(pattern, isInPlace(pattern) ? 2 : 4) ??
    QUICK_PATTERNS.find((quick) => pattern.every((index, at) => index === ANY || index === quick[at]));
  return full && operation('i8x16.shuffle', 'v128', [a, b], 0, byteString(full));
}

/** Widening half a vector's lanes, or moving the upper half of each lane down, needs no pattern. */
function withZeros(source: Op, bytes: Bytes): Op | undefined {
  const matches = (size: number, from: (lane: number) => number): boolean =>
    sixteen((at) => at).every((at) => {
      const [byte, inLane] = [bytes[at], at % (2 * size)];
      if (!byte) return true;
      if (inLane >= size) return byte.source !== source;
      return byte.source === source && byte.index === from((at - inLane) / (2 * size)) + inLane;
    });
  for (const size of [1, 2, 4]) {
    if (matches(size, (lane) => lane * size)) return widenHalf(source, 'low', 8 * size, false);
    if (matches(size, (lane) => 8 + lane * size)) return widenHalf(source, 'high', 8 * size, false);
    if (matches(size, (lane) => (2 * lane + 1) * size)) return shiftRight(source, 8 * size, 16 * size, false);
  }
  return undefined;
}

/** The bytes that come from one source, with zeros elsewhere. */
function isolated(source: Op, bytes: Bytes): Op {
  const pattern = sixteen((at) => (bytes[at]?.source === source ? (bytes[at] as Byte).index : ANY));
  if (!isInPlace(pattern))
    return (
      withZeros(source, bytes) ??
      vector('i8x16.swizzle', source, constantVector(pattern.map((index) => (index === ANY ? OUTSIDE : index))))
    );
  const filled = source.name === 'load' ? (source.detail as { bytes: number }).bytes : 16;
  const isClear = pattern.every((index, at) => index !== ANY || !bytes[at] || at >= filled);
  return isClear ? source : and(source, constantVector(pattern.map((index) => (index === ANY ? 0 : 255))));
}

function fromTwo(a: Op, b: Op, bytes: Bytes): Op | undefined {
  const pattern = sixteen((at) => {
    const byte = bytes[at];
    return byte?.source === a ? byte.index : byte?.source === b ? byte.index + 16 : ANY;
  });
  if (a === b && isInPlace(pattern)) return a;
  const quick = quickShuffle(a, b, pattern);
  if (quick || !isInPlace(pattern)) return quick;
  return blend(constantVector(pattern.map((index) => (index < 16 ? 255 : 0))), a, b);
}

export function shuffle(bytes: Bytes): Op {
  const sources: Op[] = [];
  let hasConstants = false;
  for (const byte of bytes) {
    if (byte?.source && !sources.includes(byte.source)) sources.push(byte.source);
    hasConstants ||= byte !== undefined && !byte.source;
  }
  const [a, b = a] = sources;
  const pair = a && !hasConstants && (sources.length <= 2 || a !== b) ? fromTwo(a, b, bytes) : undefined;
  if (pair && sources.length <= 2) return pair;
  if (pair && !sources.includes(pair))
    return shuffle(
      bytes.map((byte, index) => (byte?.source === a || byte?.source === b ? { source: pair, index } : byte)),
    );
  const constants = hasConstants
    ? constantVector(sixteen((at) => (bytes[at]?.source ? 0 : (bytes[at]?.index ?? 0))))
    : ZEROS;
  return sources.reduce((all, source) => or(all, isolated(source, bytes)), constants);
}

/** Lanes of `bits` from the wider lanes of some vectors, each from its byte `skipped` up. */
export function truncate(wide: readonly Op[], wideBits: number, bits: number, count: number, skipped = 0): Op {
  const bytes: Byte[] = [];
  for (let at = 0; at < (count * bits) / 8; at++) {
    const byte = Math.floor((8 * at) / bits) * (wideBits / 8) + (at % (bits / 8)) + skipped;
    bytes.push({ source: wide[byte >> 4], index: byte & 15 });
  }
  return shuffle(bytes);
}

/** The bytes from `start` up, moved to the bottom. */
export const slideDown = (source: Op, start: number, count: number): Op =>
  shuffle(Array.from({ length: count }, (_, at) => ({ source, index: start + at })));
