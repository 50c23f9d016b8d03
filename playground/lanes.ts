/** Signed, unsigned, floating-point or hexadecimal, and the width in bits. */
export const LANE_TYPES = [
  'i8',
  'i16',
  'i32',
  'i64',
  'u8',
  'u16',
  'u32',
  'u64',
  'bf16',
  'f16',
  'f32',
  'f64',
  'x8',
  'x16',
  'x32',
  'x64',
] as const;

export type LaneType = (typeof LANE_TYPES)[number];

export const SEGMENT_BYTES = 16;

export const ELEMENT_BYTES: Readonly<Record<string, number>> = { b: 1, h: 2, s: 4, d: 8, q: 16 };

export const letterOf = (elementBytes: number): string => 'bhsdq'[Math.log2(elementBytes)];

/** Each row of SME's array ZA counts as a register, with a name such as `za[5]`. */
export const arrayRow = (row: number): string => `za[${row}]`;

/** Which row of ZA a register is, if it is one. */
export const rowNumber = (register: string): number | undefined =>
  register.startsWith('za[') ? Number(register.slice(3, -1)) : undefined;

/** A row of ZA as the row of a tile. The tiles of a size take ZA's rows in turn. */
export const sliceName = (row: number, size: number): string =>
  `za${row % size}h.${letterOf(size)}[${Math.floor(row / size)}]`;

/** Part of a register. That of a predicate is the bit for a vector's lane at the same place. */
export interface Lane {
  readonly register: string;
  /** In bytes of a vector, as is the size. */
  readonly offset: number;
  readonly size: number;
}

export const isPredicate = (register: string): boolean => register[0] === 'p' || register === 'ffr';

/** Whether a register's lanes are single bits. */
export const isBit = (register: string): boolean => isPredicate(register) || register === 'nzcv';

export function laneName({ register, offset, size }: Lane): string {
  if (/^[xsn]/.test(register)) return register;
  const row = rowNumber(register);
  return `${row === undefined ? register : sliceName(row, size)}[${Math.floor(offset / size)}]`;
}

export const overlap = (a: Lane, b: Lane): boolean =>
  a.register === b.register && a.offset < b.offset + b.size && b.offset < a.offset + a.size;

export const range = (end: number, step = 1, start = 0): number[] =>
  Array.from({ length: Math.ceil((end - start) / step) }, (_, index) => start + index * step);

export const bytesOf = (type: LaneType): number => Number(type.replace(/\D+/, '')) / 8;

export const hex = (value: number | bigint): string => `0x${value.toString(16)}`;

export const isBitSet = (predicate: Uint8Array, bit: number): boolean => ((predicate[bit >> 3] >> (bit & 7)) & 1) === 1;

export function flipBit(predicate: Uint8Array, bit: number): void {
  predicate[bit >> 3] ^= 1 << (bit & 7);
}

const FLOAT_FORMATS: Readonly<Record<string, { exponentBits: number; fractionBits: number }>> = {
  bf16: { exponentBits: 8, fractionBits: 7 },
  f16: { exponentBits: 5, fractionBits: 10 },
  f32: { exponentBits: 8, fractionBits: 23 },
  f64: { exponentBits: 11, fractionBits: 52 },
};

/** The fewest digits that tell a float from its neighbours. */
function floatText(bits: bigint, type: LaneType): string {
  const { exponentBits, fractionBits } = FLOAT_FORMATS[type];
  const width = 8 * bytesOf(type);
  const sign = bits >> BigInt(width - 1) ? '-' : '';
  const exponent = Number(BigInt.asUintN(exponentBits, bits >> BigInt(fractionBits)));
  const fraction = Number(BigInt.asUintN(fractionBits, bits));
  if (exponent === 2 ** exponentBits - 1) return fraction ? 'nan' : `${sign}inf`;
  const unit = 2 ** (Math.max(exponent, 1) - (2 ** (exponentBits - 1) - 1) - fractionBits);
  const value = (exponent ? fraction + 2 ** fractionBits : fraction) * unit;
  if (width === 64 || (Number.isInteger(value) && value < 1e9)) return sign + value;
  // Below a power of two, floats are twice as close.
  const tolerance = unit / (fraction ? 2 : 4);
  for (let digits = 1; ; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.abs(rounded - value) < tolerance) return sign + rounded;
  }
}

/** The text of the lane that starts at an offset. */
export function laneText(bytes: Uint8Array, offset: number, type: LaneType): string {
  const size = bytesOf(type);
  const bits = bytes.subarray(offset, offset + size).reduceRight((high, byte) => (high << 8n) | BigInt(byte), 0n);
  if (type in FLOAT_FORMATS) return floatText(bits, type);
  if (type.startsWith('x')) return bits.toString(16).padStart(size * 2, '0');
  return String(type.startsWith('i') ? BigInt.asIntN(size * 8, bits) : bits);
}

/** The bits of the nearest float, with ties to even. */
function floatBits(value: number, type: LaneType): bigint {
  const { exponentBits, fractionBits } = FLOAT_FORMATS[type];
  const sign = BigInt(value < 0 || Object.is(value, -0)) << BigInt(exponentBits + fractionBits);
  const infinity = BigInt(2 ** exponentBits - 1) << BigInt(fractionBits);
  if (Number.isNaN(value)) return infinity | (1n << BigInt(fractionBits - 1));
  const [magnitude, bias] = [Math.abs(value), 2 ** (exponentBits - 1) - 1];
  let exponent = 1 - bias;
  while (exponent <= bias && magnitude >= 2 ** (exponent + 1)) exponent++;
  if (exponent > bias) return sign | infinity;
  const units = (magnitude / 2 ** exponent) * 2 ** fractionBits;
  const rounded = units % 1 === 0.5 ? 2 * Math.round(units / 2) : Math.round(units);
  // The hidden bit adds one to the exponent, and so does a carry out of the fraction.
  return sign | ((BigInt(exponent + bias - 1) << BigInt(fractionBits)) + BigInt(rounded));
}

function parseBits(text: string, type: LaneType): bigint {
  const width = BigInt(8 * bytesOf(type));
  const digits = type.startsWith('x') && !text.startsWith('0x') ? `0x${text}` : text;
  if (type in FLOAT_FORMATS && !digits.startsWith('0x')) {
    if (/^(-?(inf|(\d+\.?\d*|\.\d+)(e[-+]?\d+)?)|nan)$/.test(text))
      return floatBits(Number(text.replace('inf', 'Infinity')), type);
    throw new RangeError('Type a number such as -1.5, inf or nan, or its bits after 0x.');
  }
  const [low, high] = [-(1n << (width - 1n)), (1n << width) - 1n];
  const value = /^(-?\d+|0x[\da-f]+|0b[01]+)$/.test(digits) ? BigInt(digits) : undefined;
  if (value !== undefined && value >= low && value <= high) return value;
  throw new RangeError(
    type.startsWith('x') ? `Type up to ${width / 4n} hex digits.` : `Type an integer from ${low} to ${high}.`,
  );
}

/** The bytes of a lane that someone has typed. Throws a RangeError whose message is for them. */
export function parseLane(typed: string, type: LaneType): Uint8Array {
  const bits = parseBits(typed.trim().toLowerCase().replace('\u2212', '-').replace(/^[#+]/, ''), type);
  return Uint8Array.from({ length: bytesOf(type) }, (_, at) => Number(BigInt.asUintN(8, bits >> BigInt(8 * at))));
}
