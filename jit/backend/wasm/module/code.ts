// A WebAssembly module as a tree, in the shape of the folded text format.

export type ValueType = 'i32' | 'i64' | 'f64' | 'v128';

/** A number that is known only when a module is linked: that of a symbol, plus an offset. */
export interface Symbolic {
  readonly symbol: string;
  readonly offset: number;
  /** In repeated code, what each copy adds to it. */
  readonly stride?: number;
}

/** An instruction with the instructions that give its operands. A block, a loop and the arms of an `if` hold their bodies. */
export interface Code {
  readonly name: string;
  /** A constant, a lane, an offset, some bytes, or the name of a local, a label or a function. */
  readonly immediate: number | bigint | string | Symbolic | readonly number[] | undefined;
  readonly args: readonly Code[];
  /** What a block or an `if` leaves. */
  readonly result: ValueType | undefined;
}

const NO_CODE: readonly Code[] = [];

export const code = (name: string, args: readonly Code[] = NO_CODE, immediate?: Code['immediate']): Code => ({
  name,
  immediate,
  args,
  result: undefined,
});

export const block = (
  name: 'block' | 'loop',
  label: string | undefined,
  body: readonly Code[],
  result?: ValueType,
): Code => ({
  name,
  immediate: label,
  args: body,
  result,
});

export const ifElse = (test: Code, body: readonly Code[], otherwise: readonly Code[], result?: ValueType): Code => ({
  name: 'if',
  immediate: undefined,
  args: otherwise.length > 0 ? [test, code('then', body), code('else', otherwise)] : [test, code('then', body)],
  result,
});

export const i32 = (value: number): Code => code('i32.const', NO_CODE, value | 0);
export const plus = (value: Code, amount: number): Code => code('i32.add', [value, i32(amount)]);
export const getLocal = (name: string): Code => code('local.get', NO_CODE, name);
export const setLocal = (name: string, value: Code): Code => code('local.set', [value], name);
export const go = (label: string, test?: Code): Code => code(test ? 'br_if' : 'br', test && [test], label);
export const callThrough = (slot: Code, argument: Code, isForModules: boolean): Code =>
  code('call_indirect', [argument, slot], Number(isForModules));
/** It appears only in the text. */
export const comment = (text: string): Code => code(';;', NO_CODE, text);

/** Instructions of a fragment that its linker copies as often as it needs. */
export const repeated = (body: readonly Code[]): Code => code('repeated', body);

/**
 * A module of one function. It imports `memory`, some functions, and `table` if it calls through
 * one. A function takes an i32 and gives one, unless it has a `signature`.
 *
 * V8 compiles an adapter for each import that JavaScript could supply, which costs more than all the rest of a small
 * module. So a function for other modules also takes a vector, which JavaScript cannot. The encoder adds it.
 */
export interface Module {
  readonly name: string;
  /** The parameter comes first. */
  readonly locals: ReadonlyMap<string, ValueType>;
  readonly body: readonly Code[];
  readonly imports: readonly string[];
  readonly hasTable?: boolean;
  /** Modules may import it, and JavaScript cannot call it. */
  readonly isForModules?: boolean;
  /** Its imports are JavaScript's functions. */
  readonly importsJavaScript?: boolean;
  /** How many of its locals are parameters, and what it gives. */
  readonly signature?: { readonly parameters: number; readonly result: ValueType };
  /** Other functions, which it may call by their names. */
  readonly helpers?: readonly Module[];
  /** Its locals and its instructions, if they are encoded already. */
  readonly encoded?: Uint8Array;
}
