// What the public API accepts, and what it says about anything else.
import { ADDRESS_LIMIT, hex, PAGE_SIZE, type Span } from '../core/addresses.js';

/** A guest address, below 2 to the 48. */
export type Address = number | bigint;

/** From `start` up to, but not including, `end`. */
export interface AddressRange {
  readonly start: Address;
  readonly end: Address;
}

export type TypedArray = ArrayBufferView & { readonly length: number };

/** The constructor of a typed array, such as `Float32Array`. */
export interface ArrayType<Elements extends TypedArray> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): Elements;
  new (length: number): Elements;
}

/** Text from a guest or a user, with control characters spelled out. */
export const printable = (text: string): string =>
  text.replace(/[\p{C}\u2028\u2029]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);

/** A value, briefly, for an error message. */
export function show(value: unknown): string {
  if (typeof value === 'string') return `'${printable(value)}'`;
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  const name = value.constructor?.name ?? 'Object';
  const size = ArrayBuffer.isView(value) ? ` of ${value.byteLength} bytes` : '';
  return `${/^[AEIO]/.test(name) ? 'an' : 'a'} ${name}${size}`;
}

export function mustBe(what: string, expected: string, value: unknown): Error {
  const Kind = typeof value === 'number' || typeof value === 'bigint' ? RangeError : TypeError;
  return new Kind(`${what} must be ${expected}, not ${show(value)}`);
}

export function checkInteger(what: string, value: unknown, highest: number = Number.MAX_SAFE_INTEGER): number {
  const number = typeof value === 'bigint' ? Number(value) : value;
  if (typeof number === 'number' && Number.isInteger(number) && number >= 0 && number <= highest) return number;
  if (highest === Number.MAX_SAFE_INTEGER) throw mustBe(what, 'an integer of 0 or more', value);
  throw mustBe(what, `an integer from 0 to ${highest < PAGE_SIZE ? highest : hex(highest)}`, value);
}

export const checkAddress = (what: string, value: unknown): number => checkInteger(what, value, ADDRESS_LIMIT - 1);

export function checkCodeAddress(what: string, value: unknown): number {
  const address = checkAddress(what, value);
  if (address % 4 !== 0) throw new RangeError(`${what} must be a multiple of 4, not ${hex(address)}`);
  return address;
}

export const checkBudget = (value: unknown): number =>
  value === undefined || value === Infinity ? Infinity : checkInteger('budget', value);

/** No range means all addresses. */
export function checkRange(range: AddressRange | undefined): Span {
  if (range === undefined) return { start: 0, end: ADDRESS_LIMIT };
  if (typeof range !== 'object' || range === null) throw mustBe('a range', 'an object with a start and an end', range);
  const start = checkAddress("a range's start", range.start);
  const end = checkInteger("a range's end", range.end, ADDRESS_LIMIT);
  if (end <= start) throw new RangeError(`the range from ${hex(start)} to ${hex(end)} is empty: its end is exclusive`);
  return { start, end };
}

export function checkChoice<Choice extends string>(what: string, value: unknown, choices: readonly Choice[]): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  throw mustBe(what, `one of ${choices.join(', ')}`, value);
}

/** A misspelt option would otherwise be ignored. */
export function checkOptions(what: string, options: unknown, names: readonly string[]): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw mustBe(what, `an object such as { ${names[0]} }`, options);
  }
  for (const name in options) {
    if (!names.includes(name)) throw new TypeError(`${show(name)} is not among ${what}: ${names.join(', ')}`);
  }
}

export function checkFunction<Callback>(what: string, value: Callback): Callback {
  if (typeof value !== 'function') throw mustBe(what, 'a function', value);
  return value;
}

/** The `read` and `write` of a device or a register, bound to it. */
export function checkCallbacks<Given extends { read?: unknown; write?: unknown }>(what: string, given: Given): Given {
  if (!given?.read && !given?.write) throw mustBe(what, 'an object with read, write or both', given);
  const bound = (name: 'read' | 'write'): unknown =>
    given[name] && (checkFunction(`${what}'s ${name}`, given[name]) as () => unknown).bind(given);
  return { read: bound('read'), write: bound('write') } as Given;
}

export function checkArrayType(type: ArrayType<TypedArray>): number {
  if (typeof type === 'function' && type.BYTES_PER_ELEMENT > 0) return type.BYTES_PER_ELEMENT;
  throw mustBe('the type', "a typed array's constructor, such as Float32Array", type);
}

/** The bytes of a typed array or buffer, not copied. */
export function checkBytes(what: string, data: unknown): Uint8Array {
  if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  if (data instanceof ArrayBuffer) return new Uint8Array(data);
  throw mustBe(what, 'a typed array or an ArrayBuffer', data);
}

export const closedError = (): Error => new Error('the machine is closed');
