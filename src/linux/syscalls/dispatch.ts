import { hex } from '../../core/memory-map.js';
import { printable } from '../../machine/arguments.js';
import { decodeUtf8 } from '../byte-string.js';
import { attempt, ERRNO, Errno } from '../errno.js';
import type { Process } from '../process.js';
import { DESCRIPTOR_CALLS } from './descriptors.js';
import { MEMORY_CALLS } from './memory.js';
import { NAME_CALLS } from './names.js';
import { syscallNames } from './numbers.js';
import { POLLING_CALLS } from './polling.js';
import { SIGNAL_CALLS } from './signals.js';
import { STATUS_CALLS } from './status.js';
import { type Result, readArgument, type Syscall, type Syscalls } from './syscall.js';
import { SYSTEM_CALLS } from './system.js';
import { THREAD_CALLS } from './threads.js';
import { TIME_CALLS } from './time.js';
import { TRANSFER_CALLS } from './transfer.js';

export const SYSCALLS: Syscalls = {
  ...DESCRIPTOR_CALLS,
  ...MEMORY_CALLS,
  ...NAME_CALLS,
  ...POLLING_CALLS,
  ...SIGNAL_CALLS,
  ...STATUS_CALLS,
  ...SYSTEM_CALLS,
  ...THREAD_CALLS,
  ...TIME_CALLS,
  ...TRANSFER_CALLS,
};

function requested({ cpu }: Process): { number: number; name: string | undefined; call: Syscall | undefined } {
  const number = Number(BigInt.asUintN(32, cpu.x[8]));
  const name = syscallNames()[number];
  return { number, name, call: name === undefined ? undefined : SYSCALLS[name] };
}

/** Carries out the system call that the registers ask for. An error is its negated number. */
export function dispatch(process: Process): Result {
  const { number, name, call } = requested(process);
  try {
    if (!call) return process.refuse(`system call ${number}${name ? ` (${name})` : ''}`, 'ENOSYS');
    const args = [...call.signature].map((letter, index) => readArgument(process, letter, process.cpu.x[index]));
    return call.run(process, ...args) ?? 0;
  } catch (error) {
    if (error instanceof Errno) return -ERRNO[error.code];
    throw error;
  }
}

/** The call that the registers ask for, as a line of a trace begins. */
export function describeCall(process: Process): string {
  const { number, name, call } = requested(process);
  const args = [...(call?.signature ?? '')].map((letter, index) => {
    const register = process.cpu.x[index];
    const value = attempt(() => readArgument(process, letter, register));
    if (typeof value === 'string') return `"${printable(decodeUtf8(value))}"`;
    return value === undefined || letter === 'p' || (letter === 'u' && value > 9) ? hex(register) : value;
  });
  return `${process.threads.current.id} ${name ?? `syscall_${number}`}(${args.join(', ')})`;
}

export function describeResult(result: number): string {
  const code = Object.entries(ERRNO).find(([, number]) => number === -result)?.[0];
  return code ? `-1 ${code}` : result >= 1 << 22 ? hex(result) : `${result}`;
}
