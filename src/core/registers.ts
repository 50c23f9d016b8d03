// The one list of the registers that lie in the buffer. The tracer, the cross-check, snapshots and GDB all go by it.
import { times } from './big-integers.js';
import type { Cpu } from './cpu.js';
import { EBF, FPCR_ALTERNATE, FPCR_WRITABLE, FPSR_WRITABLE } from './float-control.js';
import * as layout from './layout.js';

export interface RegisterDescription {
  readonly name: string;
  /** A `hidden` register is state that a trace and a debugger do not show. */
  readonly kind: 'general' | 'flags' | 'control' | 'vector' | 'predicate' | 'array' | 'hidden';
  readonly offset: number;
  readonly bytes: number;
  /** Of a register of one word or less, the bits that may be set on some core. */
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

const byState = new Map<string, readonly RegisterDescription[]>();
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
    { name: 'fpcr', kind: 'control', offset: layout.FPCR_OFFSET, bytes: 4, mask: FPCR_WRITABLE | FPCR_ALTERNATE | EBF },
    { name: 'fpsr', kind: 'control', offset: layout.FPSR_OFFSET, bytes: 4, mask: FPSR_WRITABLE },
    ...times(32, (n) => vector(n, vl)),
    ...times(layout.FFR + 1, (n) => predicate(n, vl)),
  ];
  byLength.set(vl, registers);
  return registers;
}

/** The registers that SME adds. Those of the `array` exist only while ZA is on. */
export const describeSmeRegisters = (svl: number, hasArray: boolean): readonly RegisterDescription[] => [
  { name: 'svcr', kind: 'control', offset: layout.SVCR_OFFSET, bytes: 4, mask: layout.STREAMING | layout.ZA_ON },
  { name: 'tpidr2_el0', kind: 'general', offset: layout.TPIDR2_OFFSET, bytes: 8 },
  { name: 'fpmr', kind: 'general', offset: layout.FPMR_OFFSET, bytes: 8 },
  ...times(
    hasArray ? 1 + svl / 8 : 0,
    (index): RegisterDescription => ({
      name: index === 0 ? 'zt0' : `za[${index - 1}]`,
      kind: 'array',
      offset: layout.ZT0_OFFSET + index * layout.Z_STRIDE,
      bytes: index === 0 ? layout.ZT0_BYTES : svl / 8,
    }),
  ),
];

/** All the registers of a CPU as it is just now. */
export const registersOf = ({ vl, svl, svcr }: Pick<Cpu, 'vl' | 'svl' | 'svcr'>): readonly RegisterDescription[] => {
  const key = `${vl} ${svl} ${svcr & layout.ZA_ON}`;
  if (!byState.has(key))
    byState.set(key, [...describeRegisters(vl), ...describeSmeRegisters(svl, (svcr & layout.ZA_ON) !== 0)]);
  return byState.get(key) as readonly RegisterDescription[];
};

/** Copies the registers from one CPU's bytes, or a copy of those, to another. */
export function copyRegisters(from: Uint8Array, to: Uint8Array, svl: number): void {
  to.set(from.subarray(0, layout.STATE_BYTES));
  if (from[layout.SVCR_OFFSET] & layout.ZA_ON)
    to.set(from.subarray(layout.ZT0_OFFSET, layout.ZA_OFFSET + (svl / 8) * layout.Z_STRIDE), layout.ZT0_OFFSET);
}

/** A register's bytes within a CPU's, or within a copy of those. */
export const bytesOfRegister = (state: Uint8Array, { offset, bytes }: RegisterDescription): Uint8Array =>
  state.subarray(offset, offset + bytes);

/** Whether a register holds another value in one state than in the other. */
export function differs({ offset, bytes }: RegisterDescription, first: Uint8Array, second: Uint8Array): boolean {
  for (let at = offset; at < offset + bytes; at++) if (first[at] !== second[at]) return true;
  return false;
}
