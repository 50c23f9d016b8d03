// JavaScript's numbers and operators in WebAssembly. A value is either known when compiling, or `Computed`.
import { type Code, code, i32, type ValueType } from '../../../jit/backend/wasm/module/code.js';
import { narrow, wrap } from '../../../jit/backend/wasm/narrowing.js';

/** The source uses something that the compiler cannot do. */
export class Unsupported extends Error {}

/** Each can stand for those before it. An integer has 64 bits, so it is exact wherever a JavaScript number is. */
const KINDS = ['boolean', 'integer', 'real'] as const;
export type Kind = (typeof KINDS)[number];
export const TYPES: Readonly<Record<Kind, ValueType>> = { boolean: 'i32', integer: 'i64', real: 'f64' };

export class Computed {
  constructor(
    readonly kind: Kind,
    readonly code: Code,
  ) {}
}

export const isScalar = (value: unknown): boolean =>
  value instanceof Computed || typeof value === 'number' || typeof value === 'boolean';

export function kindOf(value: unknown): Kind {
  if (value instanceof Computed) return value.kind;
  if (typeof value === 'number') return Number.isSafeInteger(value) && !Object.is(value, -0) ? 'integer' : 'real';
  if (typeof value === 'boolean') return 'boolean';
  throw new Unsupported(`a value of type ${typeof value} that is not known when compiling`);
}

export const widest = (...kinds: Kind[]): Kind => KINDS[Math.max(...kinds.map((kind) => KINDS.indexOf(kind)))];

export function asKind(kind: Kind, value: unknown): Code {
  const own = kindOf(value);
  if (!(value instanceof Computed)) {
    if (kind === 'boolean') return i32(Number(value));
    if (kind === 'integer') return code('i64.const', [], Number(value));
    const [bits] = new BigInt64Array(Float64Array.of(Number(value)).buffer);
    return code('f64.reinterpret_i64', [code('i64.const', [], bits)]);
  }
  if (own === kind) return value.code;
  return kind === 'integer'
    ? code('i64.extend_i32_u', [value.code])
    : code('f64.convert_i64_s', [asKind('integer', value)]);
}

/** As `value | 0` would give it, if it is finite and below 2 to the 63. */
export function asWord(value: unknown): Code {
  if (!(value instanceof Computed)) return i32(Number(value));
  return wrap(value.kind === 'real' ? code('i64.trunc_sat_f64_s', [value.code]) : asKind('integer', value));
}

export function asTest(value: unknown): Code {
  if (!(value instanceof Computed)) return i32(value ? 1 : 0);
  if (value.kind === 'boolean') return value.code;
  if (value.kind === 'integer') return narrow(code('i64.ne', [value.code, asKind('integer', 0)]));
  return code('f64.gt', [code('f64.abs', [value.code]), asKind('real', 0)]);
}

export const ofWord = (word: Code, sign: 's' | 'u' = 's'): Computed =>
  new Computed('integer', code(`i64.extend_i32_${sign}`, [word]));

const BITWISE: Readonly<Record<string, string>> = {
  '&': 'and',
  '|': 'or',
  '^': 'xor',
  '<<': 'shl',
  '>>': 'shr_s',
  '>>>': 'shr_u',
};
const ARITHMETIC: Readonly<Record<string, string>> = { '+': 'add', '-': 'sub', '*': 'mul', '/': 'div' };
const COMPARISONS: Readonly<Record<string, string>> = {
  '===': 'eq',
  '!==': 'ne',
  '<': 'lt',
  '>': 'gt',
  '<=': 'le',
  '>=': 'ge',
};

export function binary(operator: string, left: unknown, right: unknown): unknown {
  if (!(left instanceof Computed || right instanceof Computed))
    return new Function('left', 'right', `return left ${operator} right`)(left, right);
  if (BITWISE[operator])
    return ofWord(code(`i32.${BITWISE[operator]}`, [asWord(left), asWord(right)]), operator === '>>>' ? 'u' : 's');
  const kind = widest(operator === '/' ? 'real' : 'integer', kindOf(left), kindOf(right));
  const args = [asKind(kind, left), asKind(kind, right)];
  if (ARITHMETIC[operator]) return new Computed(kind, code(`${TYPES[kind]}.${ARITHMETIC[operator]}`, args));
  if (operator === '%' && kind === 'integer') return new Computed(kind, code('i64.rem_s', args));
  if (!COMPARISONS[operator]) throw new Unsupported(`the operator ${operator}`);
  const sign = kind === 'integer' && operator.length < 3 ? '_s' : '';
  return new Computed('boolean', narrow(code(`${TYPES[kind]}.${COMPARISONS[operator]}${sign}`, args)));
}

export function unary(operator: string, value: unknown): unknown {
  if (!(value instanceof Computed)) return new Function('value', `return ${operator} value`)(value);
  if (operator === '!') return new Computed('boolean', code('i32.eqz', [asTest(value)]));
  if (operator === '~') return binary('^', value, -1);
  if (operator !== '-') throw new Unsupported(`the operator ${operator}`);
  return value.kind === 'real' ? new Computed('real', code('f64.neg', [value.code])) : binary('-', 0, value);
}
