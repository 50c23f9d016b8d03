// Integers are unbounded, as in Arm's definitions. These bring them back to a number of bits.

export const unsigned = (value: bigint, bits: number): bigint => BigInt.asUintN(bits, value);

export const signed = (value: bigint, bits: number): bigint => BigInt.asIntN(bits, value);

/** The low bits of a value, read as signed or as unsigned. */
export const extend = (value: bigint, bits: number, isSigned: boolean | number): bigint =>
  isSigned ? signed(value, bits) : unsigned(value, bits);

export const ones = (bits: number): bigint => (1n << BigInt(bits)) - 1n;

/** The nearest value that fits. */
export function saturate(value: bigint, bits: number, isSigned: boolean | number): bigint {
  const highest = ones(isSigned ? bits - 1 : bits);
  const lowest = isSigned ? ~highest : 0n;
  return value > highest ? highest : value < lowest ? lowest : value;
}

export const countLeadingZeros = (value: bigint, bits: number): number =>
  value === 0n ? bits : bits - value.toString(2).length;

export const reverseBits = (value: bigint, bits: number): bigint => reverseGroups(value, bits, 1);

/** Reverses the order of the `group`-bit groups in a value. */
export function reverseGroups(value: bigint, bits: number, group: number): bigint {
  let result = 0n;
  for (let at = 0; at < bits; at += group) result = (result << BigInt(group)) | unsigned(value >> BigInt(at), group);
  return result;
}

export const rotateRight = (value: bigint, amount: number, bits: number): bigint =>
  unsigned((value >> BigInt(amount)) | (value << BigInt(bits - amount)), bits);

/** The results of a function of each index below `count`. */
export function times<Result>(count: number, each: (index: number) => Result): Result[] {
  const results: Result[] = [];
  for (let index = 0; index < count; index++) results.push(each(index));
  return results;
}

/** The halves of 64 bits, each as a signed number. */
export const lowWord = (bits: bigint): number => Number(BigInt.asIntN(32, bits));
// Cutting after the shift, in place of before it, can crash the compiler of Node 20.
export const highWord = (bits: bigint): number => Number(BigInt.asIntN(64, bits) >> 32n);
