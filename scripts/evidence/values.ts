// Contents for registers and memory, crowded round the values at which arithmetic changes its behaviour.
import { Random } from './random.js';

/** A value next to a power of two, a plausible shift or index, or noise; of either sign. */
export function edgyInteger(random: Random, bits: number): bigint {
  const kind = random.below(8);
  if (kind < 2) return random.bits(bits);
  const power = kind < 5 ? random.pick([0, bits / 2 - 1, bits / 2, bits - 2, bits - 1, bits - 1]) : random.below(bits);
  const magnitude = kind === 7 ? BigInt(random.below(bits + 3)) : (1n << BigInt(power)) + BigInt(random.between(-1, 1));
  return BigInt.asUintN(bits, random.oneIn(2) ? magnitude : -magnitude);
}

/** Powers of two at which a narrower format or an integer overflows, underflows or loses its fraction. */
const THRESHOLDS = [-149, -126, -24, -14, -1, 10, 15, 16, 23, 31, 32, 52, 63, 64, 127];

function edgyExponent(random: Random, bias: number): number {
  const special = 2 * bias + 1;
  const near = (centre: number): number => Math.min(Math.max(centre + random.between(-1, 1), 0), special);
  const productLimits = [bias >> 1, bias + (bias >> 1)];
  const threshold = bias + random.pick(THRESHOLDS);
  return random.pick([
    0,
    special,
    near(0),
    near(special - 1),
    near(bias),
    near(threshold),
    near(random.pick(productLimits)),
    random.below(special),
  ]);
}

/** Short fractions make exact results and ties, and runs of ones make carries. */
function edgyFraction(random: Random, bits: number): bigint {
  const dropped = BigInt(random.below(bits + 1));
  const noise = random.bits(bits);
  const ones = BigInt.asUintN(bits, -1n);
  return random.pick([
    0n,
    noise,
    noise,
    (noise >> dropped) << dropped,
    noise >> dropped,
    (ones >> dropped) << dropped,
    (1n << dropped) >> 1n,
  ]);
}

function float(random: Random, bits: number, fractionBits: number, isOrdinary: boolean): bigint {
  const bias = 2 ** (bits - fractionBits - 2) - 1;
  const exponent = isOrdinary ? bias + random.between(-3, 3) : edgyExponent(random, bias);
  return (
    (random.bits(1) << BigInt(bits - 1)) |
    (BigInt(exponent) << BigInt(fractionBits)) |
    edgyFraction(random, fractionBits)
  );
}

const FRACTION_BITS: Readonly<Record<number, number>> = { 8: 3, 16: 10, 32: 23, 64: 52 };

/** What a vector holds. Ordinary floats are near one, and so keep generated code on its fast paths. */
export interface Flavour {
  readonly kind: 'integer' | 'float' | 'bfloat';
  readonly bits: number;
  readonly isOrdinary: boolean;
}

/** Little-endian elements that fill some bytes. */
export function packed(length: number, bits: number, element: () => bigint | number): Uint8Array {
  const view = new DataView(new ArrayBuffer(length + 8));
  for (let at = 0; at < length; at += bits / 8) view.setBigUint64(at, BigInt(element()), true);
  return new Uint8Array(view.buffer, 0, length);
}

const STOCK_BYTES = 1 << 16;
const stocks = new Map<string, Uint8Array>();

/** Cut from a stock that is made once, since drawing every element would take longer than the tests do. */
export function flavouredBytes(random: Random, { kind, bits, isOrdinary }: Flavour, length: number): Uint8Array {
  const key = `${kind} ${bits} ${isOrdinary}`;
  let stock = stocks.get(key);
  if (!stock) {
    const source = new Random(key);
    const fractionBits = kind === 'bfloat' && bits === 16 ? 7 : FRACTION_BITS[bits];
    stock = packed(STOCK_BYTES, bits, () =>
      kind === 'integer' ? edgyInteger(source, bits) : float(source, bits, fractionBits, isOrdinary),
    );
    stocks.set(key, stock);
  }
  const start = 8 * random.below((STOCK_BYTES - length) / 8);
  return stock.subarray(start, start + length);
}

/** A predicate from a function of each bit's place. */
export function predicateOf(vl: number, isSet: (place: number) => boolean): Uint8Array {
  const bytes = new Uint8Array(vl / 64);
  for (let place = 0; place < vl / 8; place++) if (isSet(place)) bytes[place >> 3] |= 1 << (place & 7);
  return bytes;
}

/** Full, a loop's last turn, empty, scattered or sparse. */
export function edgyPredicate(random: Random, vl: number): Uint8Array {
  const kind = random.below(8);
  if (kind < 3)
    return new Uint8Array(vl / 64).map(() => (kind === 0 ? random.word() & random.word() : random.word()) >>> 24);
  if (kind < 5) return new Uint8Array(vl / 64).fill(0xff);
  const step = random.pick([1, 1, 2, 4, 8]);
  const end = random.pick([0, vl / 8, random.below(vl / 8), random.below(vl / 8), random.below(vl / 8)]);
  return predicateOf(vl, (place) => place < end && place % step === 0);
}

/** The low bytes of a predicate that is a counter. It makes all active, or some from the start, or the rest. */
export function edgyCounter(random: Random, vl: number): Uint8Array {
  const size = random.below(4);
  const count = random.oneIn(2) ? 0 : random.below((vl / 2) >> size);
  const isInverted = random.oneIn(4) !== (count === 0);
  const counter = random.oneIn(8) ? random.word() : (Number(isInverted) << 15) | ((2 * count + 1) << size);
  return Uint8Array.of(counter, counter >> 8);
}

/** An FPMR that names no reserved format. Small scales keep most results finite. */
export function edgyFpmr(random: Random): bigint {
  const scale = (bits: number): number => random.below(random.pick([1, 4, 16, 2 ** bits]));
  const formatsAndSaturation = random.word() & 0xc049;
  const narrowing = (random.pick([1, -1]) * scale(7)) & 255;
  return BigInt(formatsAndSaturation + scale(7) * 2 ** 16 + narrowing * 2 ** 24 + scale(6) * 2 ** 32);
}
