import { untagged } from '../../core/addresses.js';
import type { ByteString } from '../byte-string.js';
import { type ErrorCode, fail } from '../errno.js';
import type { Process } from '../process.js';
import type { Wait } from '../threads.js';

/**
 * A signature has a letter for each argument: `i` an int, `u` an unsigned int, `l` a long, `z` a size, `p` a pointer,
 * whose top byte is ignored, and `s` a string. Values above 2^53 are rounded: they are out of range for every call.
 */
type Arguments<Signature extends string> = Signature extends `${infer Letter}${infer Rest}`
  ? [Letter extends 's' ? ByteString : number, ...Arguments<Rest>]
  : [];

export type Argument = number | ByteString;
export type Result = number | Wait;

export interface Syscall {
  readonly signature: string;
  /** It may throw an `Errno`. */
  readonly run: (process: Process, ...args: Argument[]) => Result | undefined;
}

export type Syscalls = Readonly<Record<string, Syscall>>;

/** A call that returns nothing gives the guest 0. */
export const syscall = <Signature extends string>(
  signature: Signature,
  // biome-ignore lint/suspicious/noConfusingVoidType: many calls end in a method that returns void
  run: (process: Process, ...args: Arguments<Signature>) => Result | void,
): Syscall => ({ signature, run: run as Syscall['run'] });

/** A call that has nothing to do here. */
export const succeeds: Syscall = syscall('', () => 0);

export const failsWith = (code: ErrorCode): Syscall => syscall('', () => fail(code));

/** The same call under each of some names. */
export const all = (names: string, call: Syscall): Syscalls =>
  Object.fromEntries(names.split(' ').map((name) => [name, call]));

export function readArgument({ user }: Process, letter: string, register: bigint): Argument {
  if (letter === 's') return user.string(untagged(register));
  if (letter === 'p') return untagged(register);
  if (letter === 'z') return Number(register);
  if (letter === 'u') return Number(BigInt.asUintN(32, register));
  return Number(BigInt.asIntN(letter === 'i' ? 32 : 64, register));
}
