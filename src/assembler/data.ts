// The directives that add data, space and padding.
import { BFLOAT, DOUBLE, type FloatFormat, HALF, SINGLE } from '../softfloat/formats.js';
import { AssemblyError, type Position } from './error.js';
import { type Expression, integerOf, readExpression, readInteger } from './expression.js';
import { readFloat } from './floats.js';
import { MAX_BYTES } from './limits.js';
import type { Program } from './program.js';
import { type Writer, writeInteger } from './sections.js';
import { ifKnown } from './symbols.js';
import { type Cursor, quotedBytes, type Token } from './tokens.js';

/** Reads what follows a directive's name. */
export type Directive = (cursor: Cursor, program: Program) => unknown;

const MAX_ALIGNMENT_BITS = 16;

/** The directives for integers of each size. */
const INTEGERS: Readonly<Record<string, number>> = {
  'byte dc.b': 1,
  'hword short 2byte dc dc.w': 2,
  'word long int 4byte dc.l': 4,
  'xword dword quad 8byte dc.a': 8,
  octa: 16,
};

const INTEGER_SIZES = new Map(
  Object.entries(INTEGERS).flatMap(([names, size]) => names.split(' ').map((name) => [`.${name}`, size])),
);

function inRange(value: bigint, low: number, high: number, place: Position): number {
  if (value < low || value > high) throw new AssemblyError(place, `expected ${low} to ${high}, but found ${value}`);
  return Number(value);
}

/** A number that decides the layout, and cannot wait for later symbols. */
export function constant(cursor: Cursor, program: Program, low: number, high: number): number {
  const { token } = cursor;
  return inRange(readInteger(cursor, program.scope()), low, high, token);
}

/** How many bytes or values some space has. */
function readCount(cursor: Cursor, program: Program): number {
  const [{ token }, expression, scope] = [cursor, readExpression(cursor), program.scope()];
  const count = program.guesses.size(() => Number(integerOf(expression(scope), token)));
  return inRange(BigInt(count), 0, MAX_BYTES, token);
}

/** The next argument, which may be empty or missing. */
const optional = (cursor: Cursor, program: Program, low: number, high: number): number | undefined =>
  cursor.skip(',') && cursor.token.text !== ',' && !cursor.isAtEnd ? constant(cursor, program, low, high) : undefined;

function bytesOf(size: number, value: bigint, place: Position): Uint8Array {
  const bytes = new Uint8Array(size);
  writeInteger(bytes, value, place);
  return bytes;
}

export function alignmentInBytes(cursor: Cursor, program: Program): number {
  const { token } = cursor;
  const bytes = constant(cursor, program, 0, 2 ** MAX_ALIGNMENT_BITS) || 1;
  if (bytes & (bytes - 1)) throw new AssemblyError(token, `expected a power of two, but found ${bytes}`);
  return bytes;
}

const alignmentInBits = (cursor: Cursor, program: Program): number =>
  2 ** constant(cursor, program, 0, MAX_ALIGNMENT_BITS);

/** The value to pad with has `size` bytes. */
const align =
  (readAlignment: typeof alignmentInBytes, size: number): Directive =>
  (cursor, program) => {
    program.isBare = false;
    const alignment = readAlignment(cursor, program);
    const fill = optional(cursor, program, -(2 ** (8 * size - 1)), 2 ** (8 * size) - 1);
    const pattern = fill === undefined ? undefined : bytesOf(size, BigInt(fill), program.place);
    program.align(alignment, pattern, optional(cursor, program, 0, MAX_BYTES) || undefined);
  };

/** Debugging sections are not kept, so whatever forms their values take need not be known. */
function readData(cursor: Cursor, program: Program): Expression {
  if (program.section.flags.isLoaded) return readExpression(cursor);
  cursor.item();
  return () => ({ number: 0n });
}

const leb128 =
  (isSigned: boolean): Directive =>
  (cursor, program) =>
    cursor.list(() => {
      const [{ token }, expression, scope] = [cursor, readData(cursor, program), program.scope()];
      program.emit(...program.guesses.lebNumbers.add(() => integerOf(expression(scope), token), isSigned));
    });

/** Reads values. Only those that name a label or a later symbol are kept as expressions, which take far more room. */
const values =
  (size: number, read: (cursor: Cursor, program: Program) => bigint | Expression): Directive =>
  (cursor, program) =>
    cursor.list(() => {
      const { token, at } = cursor;
      const value = read(cursor, program);
      if (typeof value === 'bigint') return program.emitBytes(bytesOf(size, value, token));
      const isConstant = ({ kind, text }: Token): boolean =>
        kind === 'word' ? program.symbols.isConstant(text) : kind !== 'string' && !/^\d+[bf]$/i.test(text);
      const bytes =
        cursor.tokens.slice(at, cursor.at).every(isConstant) &&
        ifKnown(() => bytesOf(size, integerOf(value(program.scope()), token), token));
      if (bytes) program.emitBytes(bytes);
      else program.emitInteger(size, value, token);
    });

/** A number in decimal or hex that is from 0 to `most`, or else NaN. */
function plainNumber({ kind, text }: Token, most: number): number {
  const isOctal = text[0] === '0' && text.length > 1 && text[1] !== 'x';
  const isFloat = text[1] !== 'x' && /[.e]/i.test(text);
  const number = kind === 'number' && !isOctal && !isFloat ? Number(text) : Number.NaN;
  return number <= most ? number : Number.NaN;
}

/** A short cut for the lines of large tables. It reads a statement only if that is a list of plain, small integers. */
export function readPlainIntegers(cursor: Cursor, program: Program): boolean {
  const { tokens, at: start } = cursor;
  const size = INTEGER_SIZES.get(tokens[start].text);
  if (!size) return false;
  const most = 2 ** Math.min(8 * size, 53) - 1;
  const bytes: number[] = [];
  for (let at = start + 1; at < tokens.length; at += 2) {
    const isNegative = tokens[at].text === '-';
    if (isNegative) at++;
    let number = plainNumber(tokens[at], most);
    if (Number.isNaN(number) || (tokens[at + 1].text !== ',' && at + 2 < tokens.length)) return false;
    if (isNegative) number = -number;
    for (let done = 0; done < size; done++, number = Math.floor(number / 256)) bytes.push(number & 255);
  }
  program.emitBytes(bytes);
  cursor.skipRest();
  return true;
}

const instructionWords: Directive = (cursor, program) =>
  cursor.list(() => {
    const { token } = cursor;
    program.startInstruction(token);
    program.emitInteger(4, readExpression(cursor), token);
  });

const floats = (format: FloatFormat): Directive => values(format.bits / 8, (cursor) => readFloat(cursor, format));

/** Each byte of a string is widened to `size` bytes. */
const strings =
  (size: number, endsInZero: boolean): Directive =>
  (cursor, program) =>
    cursor.list(() => {
      do {
        const bytes = quotedBytes(cursor.take('string', 'a string in double quotes'));
        const wide = new Uint8Array(size * bytes.length);
        for (let at = 0; at < bytes.length; at++) wide[size * at] = bytes[at];
        program.emitBytes(wide);
      } while (cursor.token.kind === 'string');
      if (endsInZero) program.emit(size);
    });

/** Adds `size` bytes of a pattern. */
function repeat(size: number, pattern: ArrayLike<number>, program: Program): void {
  const write: Writer = (bytes) => {
    bytes.set(pattern);
    for (let done = pattern.length; done < size; done *= 2) bytes.copyWithin(done, 0, done);
  };
  program.emit(size, size > 0 && Array.from(pattern).some(Boolean) ? write : undefined);
}

const pad = (size: number, cursor: Cursor, program: Program): void =>
  repeat(size, [optional(cursor, program, -128, 255) ?? 0], program);

const space: Directive = (cursor, program) => pad(readCount(cursor, program), cursor, program);

export function org(cursor: Cursor, program: Program): void {
  const { section, end } = program.subsection;
  const { token } = cursor;
  const value = readExpression(cursor)(program.scope());
  const offset = integerOf(value.origin === section ? { number: value.number } : value, token);
  if (offset < end) throw new AssemblyError(token, `expected ${end} or more, but found ${offset}`);
  pad(Number(offset) - end, cursor, program);
}

const fill: Directive = (cursor, program) => {
  const count = readCount(cursor, program);
  const pattern = new Uint8Array(optional(cursor, program, 0, 8) ?? 1);
  // Only four bytes of the value are used, as in other assemblers.
  const value = optional(cursor, program, -(2 ** 31), 2 ** 32 - 1) ?? 0;
  if (count * pattern.length > 0) writeInteger(pattern.subarray(0, 4), BigInt(value), program.place);
  repeat(count * pattern.length, pattern, program);
};

/** By their names, with spaces between those that mean the same. */
export const dataDirectives = (): Record<string, Directive> => ({
  ...Object.fromEntries(Object.entries(INTEGERS).map(([names, size]) => [names, values(size, readData)])),
  inst: instructionWords,
  uleb128: leb128(false),
  sleb128: leb128(true),
  float16: floats(HALF),
  bfloat16: floats(BFLOAT),
  'float single dc.s': floats(SINGLE),
  'double dc.d': floats(DOUBLE),
  ascii: strings(1, false),
  'asciz string string8': strings(1, true),
  string16: strings(2, true),
  string32: strings(4, true),
  string64: strings(8, true),
  'zero space skip': space,
  fill,
  org,
  'align p2align': align(alignmentInBits, 1),
  p2alignw: align(alignmentInBits, 2),
  p2alignl: align(alignmentInBits, 4),
  balign: align(alignmentInBytes, 1),
  balignw: align(alignmentInBytes, 2),
  balignl: align(alignmentInBytes, 4),
  even: align(() => 2, 1),
});
