// Half precision, for runtimes that have no Float16Array.
const [SIGN, INFINITY, QUIET_NAN] = [0x8000, 0x7c00, 0x7e00];

/** The bits of the nearest half, with ties to even. */
export function toHalf(value: number): number {
  if (Number.isNaN(value)) return QUIET_NAN;
  const sign = value < 0 || Object.is(value, -0) ? SIGN : 0;
  const size = Math.min(Math.abs(value), 2 ** 16);
  let exponent = -14;
  while (size >= 2 ** (exponent + 1)) exponent++;
  // At 2 to the 52, a double has no fraction, so the addition itself rounds.
  const units = size * 2 ** (10 - exponent) + 2 ** 52 - 2 ** 52;
  return sign | Math.min(((exponent + 14) << 10) + units, INFINITY);
}

export function fromHalf(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const finite = exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25);
  const size = exponent < 31 ? finite : fraction === 0 ? Infinity : Number.NaN;
  return bits & SIGN ? -size : size;
}
