// What modules name, and their CPU's host provides.
import type { Native } from '../../runtime/links.js';
import type { Operand } from '../operands.js';
import { toHex } from './hex.js';
import { type Code, code, i32, type Symbolic } from './module/code.js';

/** Its value is zero. Any other symbol names a table, a native or a constant. */
export const NO_SYMBOL = '';

/**
 * The functions that every module imports: `host` calls a native for some lanes, `locate` serves a miss in the TLB for
 * twice the size plus 1 for a write, `settle` works out NZCV and gives it, and `zero` clears the Z registers in a mask
 * above bit 127.
 */
export const SERVICES: readonly string[] = ['host', 'locate', 'settle', 'zero'];

/** The symbol of a constant vector is this mark, and then its bytes in hexadecimal. */
export const CONSTANT_MARK = '#';
export const pooled = (bytes: readonly number[]): Symbolic => ({
  symbol: CONSTANT_MARK + toHex(bytes),
  offset: 0,
});
export const operandSymbol = (operand: Operand): string => JSON.stringify(operand);
export const operandOf = (symbol: string): Operand | undefined => (symbol[0] === '[' ? JSON.parse(symbol) : undefined);
export const loadWord = (offset: number): Code => code('i32.load', [i32(0)], offset);
export const storeWord = (offset: number, value: Code): Code => code('i32.store', [i32(0), value], offset);

/** The size of the lanes in which a native gets its arguments and gives its results. */
export const laneBitsOf = ({ args, returns }: Native): number => Math.max(returns, ...args);
