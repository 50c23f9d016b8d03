import { EXECUTE, hex, READ, WRITE, withoutTag } from '../../core/addresses.js';
import type { Stop } from '../../machine/run/stop.js';
import type { Process } from '../process.js';
import { SIG, type SignalInfo } from './numbers.js';

/** Inaccessible pages below the stack, so that an overflow faults. */
export const STACK_GUARD_BYTES: number = 1 << 20;

/** The bits of ESR_EL1 for an abort from user mode: its class, that the instruction is 32 bits, and for a write, that. */
const ABORT = { read: 0x92000000, write: 0x92000040, execute: 0x82000000 } as const;
const RIGHT = { read: READ, write: WRITE, execute: EXECUTE } as const;
/** The low bits of ESR_EL1, and the signal with its `si_code`. */
const CAUSES = {
  unmapped: { status: 0x07, signal: SIG.SEGV, code: 1 },
  protected: { status: 0x0f, signal: SIG.SEGV, code: 2 },
  misaligned: { status: 0x21, signal: SIG.BUS, code: 1 },
  pastEnd: { status: 0x07, signal: SIG.BUS, code: 2 },
} as const;

/** The signal for an instruction that could not run, if that is why a run stopped. */
export function faultInfo(
  stop: Stop,
  cause: keyof typeof CAUSES = stop.cause ?? 'unmapped',
  note = '',
): SignalInfo | undefined {
  const { reason, message, pc, address = pc, access = 'execute' } = stop;
  if (reason === 'undefined' || reason === 'unpredictable' || reason === 'brk') {
    return { signal: reason === 'brk' ? SIG.TRAP : SIG.ILL, code: 1, address: pc, cause: message };
  }
  if (reason !== 'fault' && reason !== 'return') return undefined;
  const { status, signal, code } = CAUSES[cause];
  return {
    signal,
    code,
    address: withoutTag(stop.fullAddress ?? BigInt(address)),
    syndrome: ABORT[access] + status,
    cause: `${message ?? `fetch from unmapped address ${hex(pc)}`}${note}`,
  };
}

/** The same, with what a process's memory says of the address. */
export function faultSignal({ start: { stack }, space }: Process, stop: Stop): SignalInfo | undefined {
  if (stop.reason !== 'fault') return faultInfo(stop);
  const { pc, address = pc, access = 'execute', cause } = stop;
  const range = space.ranges.at(address);
  if (cause === 'protected' && range?.file && range.rights & RIGHT[access])
    return faultInfo(stop, 'pastEnd', ' (past the end of a mapped file)');
  const isOverflow = address < stack.start && address >= stack.start - STACK_GUARD_BYTES;
  return faultInfo(stop, cause, isOverflow ? ' (the stack has overflowed)' : '');
}
