import { assemble } from '../src/index.js';
import type { State } from './state.js';

/** The value of an expression of labels, X registers and numbers, such as `b+16`. Its error is for the user. */
export function addressOf(expression: string, symbols: ReadonlyMap<string, number>, { x, sp }: State): number {
  const numbers = expression.replace(/(?<![\w.$])[a-z_.$][\w.$]*/gi, (name) => {
    const register = /^x\d+$/i.test(name) ? x[Number(name.slice(1))] : { sp, fp: x[29], lr: x[30] }[name.toLowerCase()];
    const value = symbols.get(name) ?? (typeof register === 'bigint' ? register : undefined);
    if (value === undefined) throw new RangeError(`There is no label or X register named ${name}.`);
    return String(value);
  });
  try {
    // The assembler does the arithmetic.
    const { bytes } = assemble(`.xword (${numbers.replace(/#/g, '').replace(/[^\w +*/()<>&|~-]/g, '?')})`);
    return Number(new DataView(bytes.buffer, bytes.byteOffset).getBigUint64(0, true));
  } catch {
    throw new RangeError('Give an address, a label, a register or a sum of them, such as x0+16.');
  }
}
