// What a template's expressions evaluate to: constants where all is known, and nodes of the IR otherwise.
import { both, either, fromCondition, isNonZero, not, select, TRUE, truth } from '../ir/conditions.js';
import { isConstant, Node, numberOf } from '../ir/node.js';
import { constant } from '../ir/ranges.js';
import { realConstant } from '../ir/reals.js';

/** An integer constant is a number while that is exact, and a bigint beyond. Every real is a `Node`. */
export type Value = unknown;

export const isReal = (value: Value): boolean =>
  value instanceof Node ? value.type === 'real' : typeof value === 'number' && !Number.isInteger(value);

export const isVariable = (value: Value): value is Node => value instanceof Node && !isConstant(value);

export function ofBigInt(value: bigint): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}

export const ofInteger = (value: Node): Value => (isConstant(value) ? value.detail : value);
export const ofCondition = (condition: Node): Value => (isConstant(condition) ? condition === TRUE : condition);

function mismatch(wanted: string, value: Value): never {
  throw new Error(`expected ${wanted}, found ${value instanceof Node ? `a variable ${value.type}` : String(value)}`);
}

export function toInteger(value: Value): Node {
  if (value instanceof Node && value.type !== 'real') return value.type === 'integer' ? value : fromCondition(value);
  if (typeof value === 'boolean') return constant(Number(value));
  return typeof value === 'bigint' || Number.isInteger(value)
    ? constant(value as number)
    : mismatch('an integer', value);
}

export function toCondition(value: Value): Node {
  if (!(value instanceof Node)) return truth(Boolean(value));
  return value.type === 'condition'
    ? value
    : value.type === 'integer'
      ? isNonZero(value)
      : mismatch('a condition', value);
}

export function toReal(value: Value): Node {
  if (value instanceof Node && value.type === 'real') return value;
  return typeof value === 'number' || typeof value === 'bigint'
    ? realConstant(Number(value))
    : mismatch('a real', value);
}

export function toNumber(value: Value): number {
  if (typeof value === 'number') return value;
  if (value instanceof Node && isConstant(value)) return numberOf(value);
  return typeof value === 'boolean' ? Number(value) : mismatch('a constant', value);
}

const isCondition = (value: Value): boolean =>
  typeof value === 'boolean' || (value instanceof Node && value.type === 'condition');

/** The value that is `a` where a variable condition holds, and `b` elsewhere. */
export function merge(condition: Node, a: Value, b: Value): Value {
  if (a === b || b === undefined) return a;
  if (a === undefined) return b;
  if (isReal(a) || isReal(b)) return select(condition, toReal(a), toReal(b));
  if (isCondition(a) && isCondition(b))
    return ofCondition(either(both(condition, toCondition(a)), both(not(condition), toCondition(b))));
  if (Array.isArray(a) && Array.isArray(b)) return a.map((item, index) => merge(condition, item, b[index]));
  if (Object.getPrototypeOf(a) !== Object.prototype) return ofInteger(select(condition, toInteger(a), toInteger(b)));
  const other = b as Record<string, Value>;
  return Object.fromEntries(
    Object.entries(a as object).map(([key, item]) => [key, merge(condition, item, other[key])]),
  );
}
