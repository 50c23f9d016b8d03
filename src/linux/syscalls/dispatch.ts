import { hex } from '../../core/addresses.js';
import { printable } from '../../machine/arguments.js';
import { decodeUtf8 } from '../byte-string.js';
import { attempt, ERRNO, resultOf } from '../errno.js';
import type { Dispatcher, Process } from '../process.js';
import { DESCRIPTOR_CALLS } from './descriptors.js';
import { MEMORY_CALLS } from './memory.js';
import { NAME_CALLS } from './names.js';
import { requestedNumber, syscallNames } from './numbers.js';
import { PROCESS_CALLS } from './processes.js';
import { rareCalls } from './rare.js';
import { SIGNAL_CALLS } from './signals.js';
import { STATUS_CALLS } from './status.js';
import { type Result, readArgument, type Syscall, type Syscalls } from './syscall.js';
import { SYSTEM_CALLS } from './system.js';
import { THREAD_CALLS } from './threads.js';
import { TIME_CALLS } from './time.js';
import { TRANSFER_CALLS } from './transfer.js';

export const COMMON_CALLS: Syscalls = {
  ...DESCRIPTOR_CALLS,
  ...MEMORY_CALLS,
  ...NAME_CALLS,
  ...PROCESS_CALLS,
  ...SIGNAL_CALLS,
  ...STATUS_CALLS,
  ...SYSTEM_CALLS,
  ...THREAD_CALLS,
  ...TIME_CALLS,
  ...TRANSFER_CALLS,
};

function requested({ cpu }: Process): { number: number; name: string | undefined; call: Syscall | undefined } {
  const number = requestedNumber(cpu);
  const name = syscallNames()[number];
  return { number, name, call: name === undefined ? undefined : (COMMON_CALLS[name] ?? rareCalls()[name]) };
}

function dispatch(process: Process): Result {
  const { number, name, call } = requested(process);
  const { kernel, umask } = process;
  if (umask !== undefined && umask !== kernel.umask) process.host.files.umask(umask);
  kernel.umask = umask;
  return resultOf(() => {
    if (!call) return process.refuse(`system call ${number}${name ? ` (${name})` : ''}`, 'ENOSYS');
    const args = [...call.signature].map((letter, index) => readArgument(process, letter, process.cpu.x[index]));
    return call.run(process, ...args) ?? 0;
  });
}

function describe(process: Process): (result: number | undefined) => string {
  const { number, name, call } = requested(process);
  const args = [...(call?.signature ?? '')].map((letter, index) => {
    const register = process.cpu.x[index];
    const value = attempt(() => readArgument(process, letter, register));
    if (typeof value === 'string') return `"${printable(decodeUtf8(value))}"`;
    return value === undefined || letter === 'p' || (letter === 'u' && value > 9) ? hex(register) : value;
  });
  const line = `${process.threads.current.id} ${name ?? `syscall_${number}`}(${args.join(', ')})`;
  return (result) => `${line} = ${result === undefined ? '?' : describeResult(result)}`;
}

function describeResult(result: number): string {
  const code = Object.entries(ERRNO).find(([, number]) => number === -result)?.[0];
  return code ? `-1 ${code}` : result >= 1 << 22 ? hex(result) : `${result}`;
}

export const DISPATCHER: Dispatcher = { dispatch, describe };
