import { OPERATION_NAMES, REGISTER_NAMES } from './system-name-lists.js';
import { systemKey } from './system-registers.js';

const ENTRY = /^(?:([\d.]+):)?([<>!]?)(\w+)(?:\{(\d+)-(\d+)(?:\/(\d+))?\}(\w*))?$/;

/** The names in a list, each under its mark followed by its key. */
function readList(list: string): ReadonlyMap<string, string> {
  const names = new Map<string, string>();
  let [key, pattern] = [0, '*'];
  for (const token of list.trim().split(/\s+/)) {
    const entry = ENTRY.exec(token);
    if (!entry) {
      pattern = token;
      continue;
    }
    const [, position, mark, start, first = '', last = '', stride = '1', end = ''] = entry;
    if (position) {
      const [op2, crm, crn = key >> 7, op1 = 0, op0 = 0] = position.split('.').map(Number).reverse();
      key = systemKey(op0, op1, crn, crm, op2);
    }
    const count = Number(last) - Number(first) + 1;
    for (let i = 0; i < count; i++) {
      const name = `${start}${first && Number(first) + i}${end}`;
      names.set(`${mark}${key + i * Number(stride)}`, pattern.replace('*', name));
    }
    key += stride === '1' ? count : 1;
  }
  return names;
}

let registers: ReadonlyMap<string, string> | undefined;
let operations: ReadonlyMap<string, string> | undefined;

export const genericRegisterName = (key: number): string =>
  `S${key >> 14}_${(key >> 11) & 7}_C${(key >> 7) & 15}_C${(key >> 3) & 15}_${key & 7}`;

export function systemRegisterName(key: number, isWrite: boolean): string {
  registers ??= readList(REGISTER_NAMES);
  return registers.get(`${key}`) ?? registers.get(`${isWrite ? '>' : '<'}${key}`) ?? genericRegisterName(key);
}

/** The key of a register, by its name or in the form `S3_0_C12_C0_0`, in either case. */
export function systemRegisterKey(name: string): number | undefined {
  const wanted = name.toUpperCase();
  const [, ...fields] = wanted.match(/^S([023])_([0-7])_C(1[0-5]|\d)_C(1[0-5]|\d)_([0-7])$/) ?? [];
  const [op0, op1, crn, crm, op2] = fields.map(Number);
  if (fields.length > 0) return systemKey(op0, op1, crn, crm, op2);
  registers ??= readList(REGISTER_NAMES);
  for (const [key, known] of registers) if (known.toUpperCase() === wanted) return Number(key.replace(/[<>]/, ''));
  return undefined;
}

/** The mnemonic and the name of a system operation that takes a register, or of one that takes none. */
export function systemOperationName(key: number, takesRegister: boolean): readonly string[] {
  operations ??= readList(OPERATION_NAMES);
  // Each TLB operation, at CRn 8, has an nXS twin at CRn 9.
  const isTwin = ((key >> 7) & 15) === 9;
  const name = operations.get(`${takesRegister ? '' : '!'}${isTwin ? key - (1 << 7) : key}`);
  return name ? `${name}${isTwin ? 'nxs' : ''}`.split('_') : [];
}
