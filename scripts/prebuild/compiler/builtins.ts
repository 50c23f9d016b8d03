// The functions of JavaScript's own that compiled code may call.
import { type Code, code, i32 } from '../../../jit/backend/wasm/module/code.js';
import { asKind, asTest, asWord, binary, Computed, kindOf, ofWord, Unsupported, widest } from './values.js';

export interface Call {
  readonly self: unknown;
  /** They may be used more than once, and in any order. */
  readonly args: readonly unknown[];
  /** The place in the buffer of a byte of a view. */
  placeIn(view: unknown, offset: unknown): Code;
}

/** Gives a value, or the code of an effect. */
export type Builtin = (call: Call) => Computed | Code[];

function select(test: unknown, a: unknown, b: unknown): Computed {
  const kind = widest(kindOf(a), kindOf(b));
  return new Computed(kind, code('select', [asKind(kind, a), asKind(kind, b), asTest(test)]));
}

const onReals = (name: string, args: readonly unknown[]): Computed =>
  new Computed(
    'real',
    code(
      `f64.${name}`,
      args.map((arg) => asKind('real', arg)),
    ),
  );

/** One instruction for reals, and another way for integers. */
const either =
  (name: string, count: number, onIntegers: (...args: unknown[]) => unknown): Builtin =>
  ({ args }) => {
    if (args.length !== count) throw new Unsupported(`${name} of ${args.length} numbers`);
    return args.some((arg) => kindOf(arg) === 'real') ? onReals(name, args) : (onIntegers(...args) as Computed);
  };

const abs = either('abs', 1, (x) => select(binary('<', x, 0), binary('-', 0, x), x));

function littleEndian({ self, args, placeIn }: Call): Code {
  if (args.at(-1) !== true) throw new Unsupported('a big-endian access');
  return placeIn(self, args[0]);
}

function ofBytes({ self, args, placeIn }: Call, name: string, start: unknown, source: Code): Code[] {
  if (!(self instanceof Uint8Array) || args.length < 3) throw new Unsupported('a copy or a fill of other than bytes');
  return [code(name, [placeIn(self, start), source, asWord(binary('-', args[2], args[1]))], 0)];
}

export const BUILTINS: ReadonlyMap<unknown, Builtin> = new Map<unknown, Builtin>([
  [Math.min, either('min', 2, (x, y) => select(binary('<', x, y), x, y))],
  [Math.max, either('max', 2, (x, y) => select(binary('<', x, y), y, x))],
  [Math.abs, abs],
  [Math.floor, either('floor', 1, (x) => x)],
  [Math.sqrt, ({ args }) => onReals('sqrt', args)],
  [Math.sign, ({ args: [x] }) => select(binary('>', x, 0), 1, select(binary('<', x, 0), -1, x))],
  [Math.clz32, ({ args }) => ofWord(code('i32.clz', args.map(asWord)))],
  [Math.imul, ({ args }) => ofWord(code('i32.mul', args.map(asWord)))],
  [Number.isNaN, ({ args: [x] }) => binary('!==', x, x) as Computed],
  [Number.isFinite, (call) => binary('<', abs(call), Infinity) as Computed],
  [DataView.prototype.getInt32, (call) => ofWord(code('i32.load', [littleEndian(call)], 0))],
  [DataView.prototype.setInt32, (call) => [code('i32.store', [littleEndian(call), asWord(call.args[1])], 0)]],
  [
    Uint8Array.prototype.copyWithin,
    (call) => ofBytes(call, 'memory.copy', call.args[0], call.placeIn(call.self, call.args[1])),
  ],
  [Uint8Array.prototype.fill, (call) => ofBytes(call, 'memory.fill', call.args[1], asWord(call.args[0]))],
]);

/** What stands for `undefined` where a function must give something. */
export const NOTHING: Computed = new Computed('boolean', i32(0));
