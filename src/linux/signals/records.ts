// The records of a signal's frame, which hold the registers other than the general ones.

import { alignUp } from '../../core/addresses.js';
import { times } from '../../core/big-integers.js';
import type { Cpu } from '../../core/cpu.js';
import type { Feature } from '../../core/features.js';
import { FPSR_WRITABLE } from '../../core/float-control.js';
import { FFR, MAX_VL, STREAMING, ZA_ON, ZT0_BYTES } from '../../core/layout.js';
import { clearBeyondSimd } from '../../machine/state/saved-registers.js';
import { fail } from '../errno.js';
import type { Field } from '../memory/user-memory.js';

export const MAGIC = {
  FPSIMD: 0x46508001,
  ESR: 0x45535201,
  EXTRA: 0x45585401,
  SVE: 0x53564501,
  TPIDR2: 0x54504902,
  ZA: 0x54366345,
  ZT: 0x5a544e01,
  FPMR: 0x46504d52,
} as const;

/** Every record starts with its magic number and size, and has 8 more bytes before its registers. */
export const HEAD_BYTES = 16;
const FPSIMD_BYTES = HEAD_BYTES + 32 * 16;
const ZT_BYTES = HEAD_BYTES + ZT0_BYTES;
/** The flag of an SVE record that was made in streaming mode. */
const IN_STREAMING_MODE = 1;

export interface FrameRecord {
  readonly magic: number;
  /** The last 8 bytes of its head. */
  readonly fields: readonly Field[];
  readonly registers?: readonly Uint8Array[];
}

export const sizeOf = ({ registers = [] }: FrameRecord): number =>
  alignUp(
    registers.reduce((sum, { length }) => sum + length, HEAD_BYTES),
    16,
  );

const simdRegisters = (cpu: Cpu): Uint8Array[] => times(32, (n) => cpu.z(n).subarray(0, 16));
const sveRegisters = (cpu: Cpu): Uint8Array[] => [...times(32, (n) => cpu.z(n)), ...times(FFR + 1, (n) => cpu.p(n))];
const zaRows = (cpu: Cpu): Uint8Array[] => times(cpu.svl / 8, (row) => cpu.za(row));
const sveBytes = (vl: number): number => alignUp(HEAD_BYTES + 4 * vl + ((FFR + 1) * vl) / 64, 16);
const zaBytes = (svl: number): number => HEAD_BYTES + (svl / 8) ** 2;

/** The length that an SVE record gives. A CPU that has only SME has none outside streaming mode. */
const sveLength = (cpu: Cpu, isStreaming: boolean): number =>
  isStreaming ? cpu.svl : cpu.features.has('sve') ? cpu.nvl : 0;

/** The most bytes that the records of one frame can take. */
export const largestRecords = (features: ReadonlySet<Feature>): number =>
  FPSIMD_BYTES +
  HEAD_BYTES +
  (features.has('sve') || features.has('sme') ? sveBytes(MAX_VL) : 0) +
  (features.has('sme') ? HEAD_BYTES + zaBytes(MAX_VL) : 0) +
  (features.has('sme2') ? ZT_BYTES : 0) +
  (features.has('fp8') ? HEAD_BYTES : 0);

/** In Linux's order. `syndrome` is ESR_EL1, after a fault. */
export function recordsOf(cpu: Cpu, syndrome: number | undefined): FrameRecord[] {
  const { features, svcr } = cpu;
  const [isStreaming, hasZa, hasSme] = [(svcr & STREAMING) !== 0, (svcr & ZA_ON) !== 0, features.has('sme')];
  const vl = sveLength(cpu, isStreaming);
  // biome-ignore format: a record a line
  const records: (FrameRecord | false)[] = [
    { magic: MAGIC.FPSIMD, fields: [[4, cpu.fpsr], [4, cpu.fpcr]], registers: simdRegisters(cpu) },
    syndrome !== undefined && { magic: MAGIC.ESR, fields: [syndrome] },
    (vl > 0 || hasSme) && {
      magic: MAGIC.SVE,
      fields: [[2, vl / 8], [2, isStreaming ? IN_STREAMING_MODE : 0], [4, 0]],
      registers: vl > 0 ? sveRegisters(cpu) : [],
    },
    hasSme && { magic: MAGIC.TPIDR2, fields: [cpu.tpidr2] },
    hasSme && { magic: MAGIC.ZA, fields: [cpu.svl / 8], registers: hasZa ? zaRows(cpu) : [] },
    hasZa && features.has('sme2') && { magic: MAGIC.ZT, fields: [1], registers: [cpu.zt0] },
    features.has('fp8') && { magic: MAGIC.FPMR, fields: [cpu.fpmr] },
  ];
  return records.filter((record) => record !== false);
}

function readRegisters(record: DataView, registers: readonly Uint8Array[]): void {
  let at = HEAD_BYTES;
  for (const register of registers) {
    register.set(new Uint8Array(record.buffer, at, register.length));
    at += register.length;
  }
}

const hasRegisters = (record: DataView | undefined): record is DataView =>
  record !== undefined && record.byteLength > HEAD_BYTES;

/** Whether a record is for a length, and has either no registers or all of them. */
const fits = (record: DataView, length: number, bytes: number): boolean =>
  record.getUint16(8, true) === length / 8 && (!hasRegisters(record) || (length > 0 && record.byteLength >= bytes));

/** Sets the registers from records, by their magic numbers. If one is damaged, it throws an `Errno` and changes nothing. */
export function restoreRecords(cpu: Cpu, records: ReadonlyMap<number, DataView>): void {
  const { features, svl } = cpu;
  const [simd, sve, tpidr2, za, zt, fpmr] = (['FPSIMD', 'SVE', 'TPIDR2', 'ZA', 'ZT', 'FPMR'] as const).map((name) =>
    records.get(MAGIC[name]),
  );
  const isStreaming = sve !== undefined && (sve.getUint16(10, true) & IN_STREAMING_MODE) !== 0;
  const hasZa = za ? hasRegisters(za) : (cpu.svcr & ZA_ON) !== 0;
  const vl = sveLength(cpu, isStreaming);
  const isSound =
    (features.has('sme') || !(isStreaming || tpidr2 || za)) &&
    (!sve || (fits(sve, vl, sveBytes(vl)) && (hasRegisters(sve) || !isStreaming))) &&
    (!za || fits(za, svl, zaBytes(svl))) &&
    (!zt || (features.has('sme2') && hasZa && zt.byteLength === ZT_BYTES && zt.getUint16(8, true) === 1)) &&
    (!fpmr || features.has('fp8')) &&
    ![tpidr2, fpmr].some(hasRegisters);
  if (!isSound || simd?.byteLength !== FPSIMD_BYTES) fail('EINVAL');

  cpu.switchTo((isStreaming ? STREAMING : 0) | (hasZa ? ZA_ON : 0));
  if (hasRegisters(sve)) readRegisters(sve, sveRegisters(cpu));
  else clearBeyondSimd(cpu);
  // The low 128 bits are in both records, and this one counts.
  readRegisters(simd, simdRegisters(cpu));
  cpu.fpsr = simd.getUint32(8, true) & FPSR_WRITABLE;
  cpu.fpcr = simd.getUint32(12, true) & cpu.fpcrMask;
  if (hasRegisters(za)) readRegisters(za, zaRows(cpu));
  if (zt) readRegisters(zt, [cpu.zt0]);
  if (tpidr2) cpu.tpidr2 = tpidr2.getBigUint64(8, true);
  if (fpmr) cpu.fpmr = fpmr.getBigUint64(8, true);
}
