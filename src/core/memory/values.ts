// Little-endian values of 1 to 16 bytes in the buffer. An access that spans two pages has pieces of any size.
import { HALVES, WHOLE } from '../addresses.js';

/** The low bytes of an integer, unsigned. */
export function lowBytes(value: bigint | number, bytes: number): bigint {
  if (bytes > 8) return BigInt.asUintN(8 * bytes, BigInt(value));
  if (typeof value === 'bigint') WHOLE[0] = value;
  else {
    HALVES[0] = value;
    HALVES[1] = Math.floor(value / 2 ** 32);
  }
  if (bytes < 8) HALVES[1] &= bytes > 4 ? (1 << (8 * bytes - 32)) - 1 : 0;
  if (bytes < 4) HALVES[0] &= (1 << (8 * bytes)) - 1;
  return WHOLE[0];
}

export function readValue(view: DataView, at: number, bytes: number): bigint {
  if (bytes === 8) return view.getBigUint64(at, true);
  if (bytes === 4) return BigInt(view.getUint32(at, true));
  if (bytes === 1) return BigInt(view.getUint8(at));
  if (bytes === 2) return BigInt(view.getUint16(at, true));
  const low = 1 << (31 - Math.clz32(bytes - 1));
  return readValue(view, at, low) | (readValue(view, at + low, bytes - low) << BigInt(8 * low));
}

export function writeValue(view: DataView, at: number, bytes: number, value: bigint): void {
  if (bytes === 8) view.setBigUint64(at, value, true);
  else if (bytes === 4) view.setUint32(at, Number(BigInt.asUintN(32, value)), true);
  else if (bytes === 1) view.setUint8(at, Number(BigInt.asUintN(8, value)));
  else if (bytes === 2) view.setUint16(at, Number(BigInt.asUintN(16, value)), true);
  else {
    const low = 1 << (31 - Math.clz32(bytes - 1));
    writeValue(view, at, low, value);
    writeValue(view, at + low, bytes - low, value >> BigInt(8 * low));
  }
}
