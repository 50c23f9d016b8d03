/** The number `significand * 2 ** exponent`, with a sign that a zero has too. */
export interface Exact {
  readonly negative: boolean;
  readonly significand: bigint;
  readonly exponent: number;
}

export const exactInteger = (value: bigint, exponent = 0): Exact => ({
  negative: value < 0n,
  significand: value < 0n ? -value : value,
  exponent,
});

export function bitLength(value: bigint): number {
  let [rest, length] = [value, 0];
  for (; rest > 0xffffffffn; rest >>= 32n) length += 32;
  return length + 32 - Math.clz32(Number(rest));
}

export const exactProduct = (x: Exact, y: Exact): Exact => ({
  negative: x.negative !== y.negative,
  significand: x.significand * y.significand,
  exponent: x.exponent + y.exponent,
});

/** A product of two doubles that starts this far below another term can tip its rounding, but no more. */
const WIDEST_GAP = 192;

const signedSignificand = ({ negative, significand }: Exact): bigint => (negative ? -significand : significand);

/** A number that rounds as the sum does, in every format and mode. The sign of a zero is the caller's to settle. */
export function exactSum(x: Exact, y: Exact): Exact {
  if (x.significand === 0n) return y;
  if (y.significand === 0n) return x;
  if (x.exponent < y.exponent) return exactSum(y, x);
  const gap = Math.min(x.exponent - y.exponent, WIDEST_GAP);
  return exactInteger((signedSignificand(x) << BigInt(gap)) + signedSignificand(y), x.exponent - gap);
}

/** One more bit, which is set if anything was cut off. With enough bits above it, that is all rounding needs. */
const withStickyBit = (truncated: bigint, isExact: boolean): bigint => (truncated << 1n) | (isExact ? 0n : 1n);

/** A number that rounds to `precision` bits as the quotient does. */
export function exactQuotient(x: Exact, y: Exact, precision: number): Exact {
  const shift = precision + 2 + bitLength(y.significand);
  const dividend = x.significand << BigInt(shift);
  return {
    negative: x.negative !== y.negative,
    significand: withStickyBit(dividend / y.significand, dividend % y.significand === 0n),
    exponent: x.exponent - y.exponent - shift - 1,
  };
}

/** The same for the square root of a positive number. */
export function exactRoot({ significand, exponent }: Exact, precision: number): Exact {
  const shift = 2 * (precision + 2) + (exponent & 1);
  const square = significand << BigInt(shift);
  // Newton's method falls to the integer root from any start above it.
  let root = BigInt(Math.ceil(Math.sqrt(Number(square)) * (1 + 2 ** -40)));
  while (root * root > square) root = (root + square / root) >> 1n;
  return {
    negative: false,
    significand: withStickyBit(root, root * root === square),
    exponent: (exponent - shift) / 2 - 1,
  };
}
