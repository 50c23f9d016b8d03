// The one list of the registers that lie in the buffer. The tracer, the cross-check, snapshots and GDB all go by it.
import { times } from './big-integers.js';
import { FPCR_WRITABLE, FPSR_WRITABLE } from './float-control.js';
import * as layout from './layout.js';

export interface RegisterDescription {
  readonly name: string;
  /** A `hidden` register is state that a trace and a debugger do not show. */
  readonly kind: 'general' | 'flags' | 'control' | 'vector' | 'predicate' | 'hidden';
  readonly offset: number;
  readonly bytes: number;
  /** Of a register of one word or less, the bits that may be set. */
  readonly mask?: number;
}

const general = (name: string, n: number): RegisterDescription => ({
  name,
  kind: 'general',
  offset: layout.X_OFFSET + 8 * n,
  bytes: 8,
});

const vector = (n: number, vl: number): RegisterDescription => ({
  name: `z${n}`,
  kind: 'vector',
  offset: layout.Z_OFFSET + n * layout.Z_STRIDE,
  bytes: vl / 8,
});

const predicate = (n: number, vl: number): RegisterDescription => ({
  name: n === layout.FFR ? 'ffr' : `p${n}`,
  kind: 'predicate',
  offset: layout.P_OFFSET + n * layout.P_STRIDE,
  bytes: vl / 64,
});

const byLength = new Map<number, readonly RegisterDescription[]>();

/** Stored snapshots have the registers in this order and with these sizes, so a change calls for a new version of those. */
export function describeRegisters(vl: number): readonly RegisterDescription[] {
  const registers = byLength.get(vl) ?? [
    ...times(31, (n) => general(`x${n}`, n)),
    general('sp', layout.SP),
    general('tpidr_el0', layout.THREAD_POINTER),
    { ...general('monitor', layout.EXCLUSIVE_MONITOR), kind: 'hidden' },
    { name: 'nzcv', kind: 'flags', offset: layout.NZCV_OFFSET, bytes: 1, mask: 15 },
    { name: 'dit and ssbs', kind: 'hidden', offset: layout.MODE_BITS_OFFSET, bytes: 3, mask: 3 },
    { name: 'fpcr', kind: 'control', offset: layout.FPCR_OFFSET, bytes: 4, mask: FPCR_WRITABLE },
    { name: 'fpsr', kind: 'control', offset: layout.FPSR_OFFSET, bytes: 4, mask: FPSR_WRITABLE },
    ...times(32, (n) => vector(n, vl)),
    ...times(layout.FFR + 1, (n) => predicate(n, vl)),
  ];
  byLength.set(vl, registers);
  return registers;
}

/** A register's bytes within a CPU's, or within a copy of those. */
export const bytesOfRegister = (state: Uint8Array, { offset, bytes }: RegisterDescription): Uint8Array =>
  state.subarray(offset, offset + bytes);

/** Whether a register holds another value in one state than in the other. */
export function differs({ offset, bytes }: RegisterDescription, first: Uint8Array, second: Uint8Array): boolean {
  for (let at = offset; at < offset + bytes; at++) if (first[at] !== second[at]) return true;
  return false;
}
