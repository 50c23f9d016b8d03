import { untagged } from '../../core/addresses.js';
import type { ByteString } from '../byte-string.js';
import { attempt, ERRNO, type ErrorCode, fail, resultOf } from '../errno.js';
import type { OpenFile } from '../files/descriptors.js';
import type { Process } from '../process.js';
import { type Thread, Wait } from '../threads.js';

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

/** A call that waits keeps its files open, even if another thread closes their descriptors. */
export function holding(files: readonly OpenFile[], result: Result): Result {
  if (!(result instanceof Wait)) return result;
  const { what, poll, options } = result;
  for (const open of files) open.hold();
  const onEnd = (): void => {
    options.onEnd?.();
    for (const open of files) attempt(() => open.release());
  };
  return new Wait(what, poll, { ...options, onEnd });
}

/** Fails a call about an id that no guest has. */
function notAGuest(process: Process, id: number): never {
  const { outside } = process.host;
  const exists = id > 0 && outside && resultOf(() => outside.kill(id, 0)) !== -ERRNO.ESRCH;
  return exists ? process.refuse('this call about a process outside svejit', 'EPERM') : fail('ESRCH');
}

export const processAt = (process: Process, pid: number): Process =>
  pid === 0 ? process : (process.family.get(pid) ?? notAGuest(process, pid));

export function threadAt(process: Process, id: number): Thread {
  if (id === 0) return process.threads.current;
  const owner = [...process.family.values()].find(({ threads }) => threads.find(id));
  return owner?.threads.find(id) ?? notAGuest(process, id);
}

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
