// Where compiled code finds the elements of typed arrays and the fields of objects.
import { type Code, code, i32 } from '../../../jit/backend/wasm/module/code.js';
import { COMPILED_STATE, COMPILED_STATE_END } from '../../../jit/runtime/records.js';
import type { Cpu } from '../../../src/core/cpu.js';
import { asKind, asWord, binary, Computed, isScalar, kindOf, ofWord, Unsupported, widest } from './values.js';

/** Something that can be read and assigned. */
export interface Location {
  get(): unknown;
  set(value: unknown): Code;
}

type Element = (address: Code, offset: number) => Location;

const integers =
  (load: string, store: string): Element =>
  (address, offset) => ({
    get: () => ofWord(code(load, [address], offset)),
    set: (value) => code(store, [address, asWord(value)], offset),
  });

const ELEMENTS = new Map<unknown, Element>([
  [Uint8Array, integers('i32.load8_u', 'i32.store8')],
  [Int32Array, integers('i32.load', 'i32.store')],
  [
    Float32Array,
    (address, offset) => ({
      get: () => new Computed('real', code('f64.promote_f32', [code('f32.load', [address], offset)])),
      set: (value) => code('f32.store', [address, code('f32.demote_f64', [asKind('real', value)])], offset),
    }),
  ],
  [
    Float64Array,
    (address, offset) => ({
      get: () => new Computed('real', code('f64.load', [address], offset)),
      set: (value) => code('f64.store', [address, asKind('real', value)], offset),
    }),
  ],
]);

const isLiteral = (object: object): boolean =>
  Array.isArray(object) || typeof object === 'function' || Object.getPrototypeOf(object) === Object.prototype;

const guards = new Map<object, object>();

/** The same object, but that it refuses to give any of its numbers, which are those of just one machine. */
export function guarded<Value extends object>(object: Value): Value {
  const get = (_: Value, key: PropertyKey): unknown => {
    const value: unknown = Reflect.get(object, key);
    if (Object(value) !== value) throw new Unsupported(`${String(key)}, which differs from machine to machine`);
    return typeof value === 'function' || ArrayBuffer.isView(value) ? value : guarded(value as object);
  };
  if (!guards.has(object)) guards.set(object, new Proxy(object, { get }));
  return guards.get(object) as Value;
}

export class Heap {
  private readonly starts: Map<ArrayBufferLike, number>;
  private readonly fields: Map<object, Map<PropertyKey, number>> = new Map();
  private end: number = COMPILED_STATE;

  constructor(cpu: Cpu) {
    this.starts = new Map([[cpu.words.buffer, 0]]);
  }

  /** The place of a byte of a view. */
  readonly placeIn = (view: unknown, offset: unknown): Code =>
    asWord(binary('+', offset, this.startOf(view as ArrayBufferView)));

  element(array: ArrayBufferView, index: unknown): Location {
    const element = ELEMENTS.get(array.constructor);
    if (!element) throw new Unsupported(`a ${array.constructor.name}`);
    const offset = binary('<<', index, Math.log2((array as Uint8Array).BYTES_PER_ELEMENT));
    const start = this.startOf(array);
    return typeof offset === 'number' ? element(i32(0), start + offset) : element(asWord(offset), start);
  }

  /** The numbers in a literal are constants, and those in an instance of a class are variables. */
  field(object: object, key: PropertyKey, hasGetter: boolean): Location {
    const value: unknown = hasGetter ? undefined : Reflect.get(object, key);
    if (isScalar(value) && !isLiteral(object) && !ArrayBuffer.isView(object)) return this.variable(object, key, value);
    const set = (): never => {
      throw new Unsupported(`an assignment to ${String(key)}`);
    };
    return { get: () => value, set };
  }

  private variable(object: object, key: PropertyKey, value: unknown): Location {
    if (value) throw new Unsupported(`${String(key)}, which does not start at zero`);
    const own = this.fields.get(object) ?? new Map<PropertyKey, number>();
    const place = own.get(key) ?? this.allocate(8);
    this.fields.set(object, own.set(key, place));
    const set = (next: unknown): Code => {
      if (widest('integer', kindOf(next)) !== 'integer') throw new Unsupported(`a fraction in ${String(key)}`);
      return code('i64.store', [i32(0), asKind('integer', next)], place);
    };
    return { get: () => new Computed('integer', code('i64.load', [i32(0)], place)), set };
  }

  /** An array that is not a view of the buffer gets a part of it. */
  private startOf({ buffer, byteOffset }: ArrayBufferView): number {
    if (!this.starts.has(buffer)) {
      if (new Uint8Array(buffer).some(Boolean)) throw new Unsupported('an array that does not start as zeros');
      this.starts.set(buffer, this.allocate(buffer.byteLength));
    }
    return (this.starts.get(buffer) as number) + byteOffset;
  }

  private allocate(bytes: number): number {
    const start = this.end;
    this.end += (bytes + 7) & ~7;
    if (this.end > COMPILED_STATE_END) throw new RangeError('compiled code has no room for its arrays');
    return start;
  }
}
