// What modules name, and their CPU's host provides.
import type { Native } from '../../runtime/links.js';
import { toHex } from './hex.js';
import { type Code, code, i32, type Symbolic } from './module/code.js';

/** Its value is zero. Any other symbol names a table, a native or a constant. */
export const NO_SYMBOL = '';

/** The symbol of a constant vector is this mark, and then its bytes in hexadecimal. */
export const CONSTANT_MARK = '#';
export const pooled = (bytes: readonly number[]): Symbolic => ({
  symbol: CONSTANT_MARK + toHex(bytes),
  offset: 0,
});
export const loadWord = (offset: number): Code => code('i32.load', [i32(0)], offset);
export const storeWord = (offset: number, value: Code): Code => code('i32.store', [i32(0), value], offset);

/** The size of the lanes in which a native gets its arguments and gives its results. */
export const laneBitsOf = ({ args, returns }: Native): number => Math.max(returns, ...args);
