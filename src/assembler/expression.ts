// Constant expressions, with the GNU assembler's operators and precedence.
import { AssemblyError, NeedsLinkerError, type Position, quote } from './error.js';
import { MAX_BITS, MAX_EXPRESSION_DEPTH } from './limits.js';
import { MODIFIERS, NO_THREAD_DATA, OFFSET_TABLE } from './modifiers.js';
import { asSymbol, type Cursor, quotedBytes, type Token, unexpected } from './tokens.js';

/** What an address is relative to. It has no address of its own until all the source has been read. */
export interface Origin {
  readonly address: number | undefined;
}

/** An integer, a floating-point number, or an offset from an origin. */
export interface Value {
  readonly number: bigint | number;
  readonly origin?: Origin;
  /** In an object file, only the linker would know it. */
  readonly isLinkers?: boolean;
}

/** What the names in one statement mean. */
export interface Scope {
  /** The value of a symbol, of `.`, or of a local label such as `1b`. */
  lookUp(name: Token): Value;
  /** Where a symbol's address is stored, for `:got:`. */
  offsetTableEntry(name: Token): Value;
  /** Whether a value is written as zero, for a linker to fill in. `isDistance` if it counts from the statement. */
  leavesToLinker(value: Value, isDistance?: boolean): boolean;
}

/** Symbols may be defined later, so an expression is read first and worked out when it is needed. */
export type Expression = (scope: Scope) => Value;

/** The marks that an expression may start with. */
export const OPENING_MARKS = "+-~!(:'";

export function integerOf({ number, origin }: Value, place: Position): bigint {
  if (typeof number === 'number') throw new AssemblyError(place, `expected an integer, but found ${number}`);
  if (!origin) return number;
  if (origin.address === undefined) throw new AssemblyError(place, 'expected a constant, but found an address');
  return BigInt(origin.address) + number;
}

function divisor(value: bigint, place: Position): bigint {
  if (value === 0n) throw new AssemblyError(place, 'this divides by zero');
  return value;
}

function shiftAmount(value: bigint, place: Position): bigint {
  if (value < 0 || value >= MAX_BITS) throw new AssemblyError(place, `expected a shift of 0 to ${MAX_BITS - 1}`);
  return value;
}

const isWord = (x: bigint): boolean => x >= -(2n ** 63n) && x < 2n ** 64n;
const signed = (x: bigint): bigint => (isWord(x) ? BigInt.asIntN(64, x) : x);
const wrapped = (x: bigint): bigint => (isWord(x) ? x : BigInt.asIntN(64, x));

type Operation = (x: bigint, y: bigint, place: Position) => bigint;

/** Comparisons are of signed 64-bit numbers, and true is -1. */
const comparison =
  (holds: (difference: bigint) => boolean): Operation =>
  (x, y) =>
    -BigInt(holds(BigInt.asIntN(64, x) - BigInt.asIntN(64, y)));

/** From the loosest to the tightest. */
const OPERATORS: readonly Readonly<Record<string, Operation>>[] = [
  { '||': (x, y) => BigInt(x !== 0n || y !== 0n) },
  { '&&': (x, y) => BigInt(x !== 0n && y !== 0n) },
  {
    '==': comparison((difference) => difference === 0n),
    '!=': comparison((difference) => difference !== 0n),
    '<>': comparison((difference) => difference !== 0n),
    '<': comparison((difference) => difference < 0),
    '<=': comparison((difference) => difference <= 0),
    '>': comparison((difference) => difference > 0),
    '>=': comparison((difference) => difference >= 0),
  },
  { '+': (x, y) => x + y, '-': (x, y) => x - y },
  { '|': (x, y) => x | y, '&': (x, y) => x & y, '^': (x, y) => x ^ y, '!': (x, y) => x | ~y },
  {
    '*': (x, y) => x * y,
    '/': (x, y, place) => signed(x) / divisor(signed(y), place),
    '%': (x, y, place) => signed(x) % divisor(signed(y), place),
    '<<': (x, y, place) => x << shiftAmount(y, place),
    '>>': (x, y, place) => (x < 0 ? BigInt.asUintN(64, x) : x) >> shiftAmount(y, place),
  },
];

const [, , COMPARISONS] = OPERATORS;

function bounded(number: bigint, place: Position): bigint {
  if (BigInt.asIntN(MAX_BITS + 1, number) === number) return number;
  throw new AssemblyError(place, `this number has over ${MAX_BITS} bits`);
}

/** Arithmetic wraps at 64 bits, as in other assemblers, unless a number or a shift is wider to begin with. */
function calculate(operator: Token, operation: Operation, x: bigint, y: bigint): bigint {
  const result = operation(x, y, operator);
  const isNarrow = isWord(x) && isWord(y) && (operator.text !== '<<' || y < 64);
  return isNarrow ? wrapped(result) : bounded(result, operator);
}

const isAddress = ({ origin, isLinkers }: Value): boolean => origin !== undefined || isLinkers === true;

function combine(operator: Token, operation: Operation, x: Value, y: Value): Value {
  const offset = ({ number }: Value): bigint => integerOf({ number }, operator);
  const result = (read: (value: Value) => bigint, isLinkers?: boolean, origin?: Origin): Value => ({
    number: calculate(operator, operation, read(x), read(y)),
    origin,
    isLinkers,
  });
  const isLinkers = x.isLinkers || y.isLinkers;
  if (operator.text === '+' && !(x.origin && y.origin)) return result(offset, isLinkers, x.origin ?? y.origin);
  if (operator.text === '-' && !y.origin) return result(offset, isLinkers, x.origin);
  if (x.origin && x.origin === y.origin && (operator.text === '-' || operator.text in COMPARISONS))
    return result(offset);
  return result((value) => integerOf(value, operator), isAddress(x) || isAddress(y));
}

function literal(token: Token): Value {
  // C's suffixes come along with constants from headers.
  const text = token.text.replace(/^(0x[\da-f]+|\d+)u?l{0,2}$/i, '$1');
  if (/^(0x[\da-f]+|0b[01]+|[1-9]\d*)$/i.test(text)) return { number: bounded(BigInt(text), token) };
  if (/^0[0-7]*$/.test(text)) return { number: bounded(BigInt(`0o${text}`), token) };
  if (/^0\d+$/.test(text)) throw new AssemblyError(token, `${quote(text)} is no number: a leading 0 means octal`);
  if (!Number.isNaN(Number(text))) return { number: Number(text) };
  throw new AssemblyError(token, `${quote(text)} is no number`);
}

function character(token: Token): Value {
  const bytes = quotedBytes(token);
  if (bytes.length !== 1) throw unexpected(token, 'a character of one byte');
  return { number: BigInt(bytes[0]) };
}

const constant =
  (value: Value): Expression =>
  () =>
    value;

function operand(cursor: Cursor, depth: number): Expression {
  const token = cursor.next();
  if (depth > MAX_EXPRESSION_DEPTH)
    throw new AssemblyError(token, `this expression is nested over ${MAX_EXPRESSION_DEPTH} deep`);
  if (token.kind === 'word' || /^\d+[bf]$/i.test(token.text)) return (scope) => scope.lookUp(token);
  if (token.kind === 'string') return (scope) => scope.lookUp(asSymbol(token));
  if (token.kind === 'number') return constant(literal(token));
  if (token.kind === 'character') return constant(character(token));
  if (token.text === "'" && cursor.token.text.length === 1 && !cursor.isAtEnd && !cursor.token.isSpaced) {
    // GNU needs no closing quote.
    const backslash = cursor.skip('\\') ? '\\' : '';
    return constant(character({ ...token, text: `'${backslash}${cursor.next().text}'` }));
  }
  if (token.text === '(') {
    const inner = binary(cursor, 0, depth + 1);
    cursor.expect(')');
    return inner;
  }
  if (!['+', '-', '~', '!'].includes(token.text)) throw unexpected(token, 'a number or a symbol');
  const inner = operand(cursor, depth + 1);
  if (token.text === '+') return inner;
  return (scope) => {
    const value = inner(scope);
    if (token.text === '!') return { number: BigInt(integerOf(value, token) === 0n) };
    if (token.text === '~') return { number: ~signed(integerOf(value, token)) };
    return { number: typeof value.number === 'number' ? -value.number : -integerOf(value, token) };
  };
}

function binary(cursor: Cursor, level: number, depth: number): Expression {
  if (level === OPERATORS.length) return operand(cursor, depth);
  const first = binary(cursor, level + 1, depth);
  const rest: [Token, Expression][] = [];
  while (cursor.token.kind === 'mark' && cursor.token.text in OPERATORS[level]) {
    rest.push([cursor.next(), binary(cursor, level + 1, depth)]);
  }
  if (rest.length === 0) return first;
  return (scope) =>
    rest.reduce((x, [operator, y]) => combine(operator, OPERATORS[level][operator.text], x, y(scope)), first(scope));
}

/** Reads what follows the first colon of `:lo12:name` and the like. */
function modified(cursor: Cursor): Expression {
  const token = cursor.next();
  const modifier = MODIFIERS.get(token.text.toLowerCase());
  if (!modifier) throw unexpected(token, 'lo12, got, got_lo12, abs_g0 or the like');
  cursor.expect(':');
  const symbol = modifier.of === 'offset table' ? cursor.symbol() : undefined;
  const address: Expression = symbol ? (scope) => scope.offsetTableEntry(symbol) : binary(cursor, 0, 0);
  const { bits, shift = 0, isChecked } = modifier;
  return (scope) => {
    const value = address(scope);
    if (modifier.of === 'thread' && !scope.leavesToLinker(value)) throw new NeedsLinkerError(token, NO_THREAD_DATA);
    if (!bits) return value;
    const addressOf = (text: string): bigint => integerOf(scope.lookUp({ ...token, text }), token);
    const page = modifier.isFromTablePage ? addressOf(OFFSET_TABLE) & ~0xfffn : 0n;
    const base = modifier.of === 'distance' ? addressOf('.') : page;
    const rest = (integerOf(value, token) - base) >> BigInt(shift);
    const number = BigInt.asUintN(bits, rest);
    if (isChecked && number !== rest) throw new AssemblyError(token, `this value has over ${shift + bits} bits`);
    return { number, isLinkers: isAddress(value) };
  };
}

export const readExpression = (cursor: Cursor): Expression =>
  cursor.skip(':') ? modified(cursor) : binary(cursor, 0, 0);

/** An integer that is needed at once, and so cannot wait for later symbols. */
export function readInteger(cursor: Cursor, scope: Scope): bigint {
  const { token } = cursor;
  return integerOf(readExpression(cursor)(scope), token);
}
