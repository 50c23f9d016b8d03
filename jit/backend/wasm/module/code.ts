// A WebAssembly module as a tree, in the shape of the folded text format.

export type ValueType = 'i32' | 'i64' | 'v128';

/** An instruction with the instructions that give its operands. A block, a loop and the arms of an `if` hold their bodies. */
export interface Code {
  readonly name: string;
  /** A constant, a lane, an offset, sixteen bytes, or the name of a local, a label or a function. */
  readonly immediate: number | bigint | string | readonly number[] | undefined;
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
export const getLocal = (name: string): Code => code('local.get', NO_CODE, name);
export const setLocal = (name: string, value: Code): Code => code('local.set', [value], name);
/** It appears only in the text. */
export const comment = (text: string): Code => code(';;', NO_CODE, text);

/**
 * A module of one exported function. It imports `env.memory`, and `env.host` if it calls that. Both functions take an
 * i32 and give one.
 */
export interface Module {
  readonly name: string;
  /** The parameter comes first. */
  readonly locals: ReadonlyMap<string, ValueType>;
  readonly body: readonly Code[];
  readonly callsHost: boolean;
}
