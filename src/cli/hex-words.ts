import { quote } from '../assembler/error.js';
import { UsageError } from './output.js';

const ambiguous = (what: string): UsageError =>
  new UsageError(`${what}; give words such as 65a20020, or their bytes in memory order, such as 20 00 a2 65`);

function digitsOf(item: string): string {
  const digits = /^(?:0x|\\x)?([\da-f]{1,8})$/i.exec(item)?.[1];
  if (digits) return digits;
  throw new UsageError(`${quote(item)} is not an instruction word of up to 8 hex digits`);
}

/** Reads words in hex, or a list of bytes. Of llvm-mc's output it takes the lists after `encoding:`. */
export function parseWords(text: string): number[] {
  const encodings = text.match(/(?<=encoding: \[)[^\]\n]*/g);
  const items = ((encodings?.join() ?? text).match(/\\x[^\s,"\\]*|[^\s,[\]{}"\\]+|\\/g) ?? []).map(digitsOf);
  const values = items.map((digits) => Number.parseInt(digits, 16));
  const byteCount = items.filter(({ length }) => length <= 2).length;
  const hasPairs = items.some(({ length }) => length === 2);
  if (items.length > 1 && items.every(({ length }) => length === 4)) {
    throw ambiguous('groups of four digits may be pairs of bytes or halves of words');
  }
  if (!hasPairs || byteCount < 2) return values;
  if (byteCount < items.length) throw ambiguous('this mixes bytes and words');
  if (byteCount % 4 !== 0) throw ambiguous(`${byteCount} bytes make no whole number of instructions`);
  const view = new DataView(Uint8Array.from(values).buffer);
  return Array.from({ length: byteCount / 4 }, (_, index) => view.getUint32(4 * index, true));
}
