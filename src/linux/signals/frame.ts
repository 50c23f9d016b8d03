// The frame that arm64 Linux puts on the stack for a signal's handler, as in its asm/sigcontext.h.

import { alignDown, alignUp } from '../../core/addresses.js';
import type { Cpu } from '../../core/cpu.js';
import { FPCR_WRITABLE, FPSR_WRITABLE } from '../../core/float-control.js';
import { FFR, SP } from '../../core/layout.js';
import { clearBeyondSimd } from '../../machine/state/saved-registers.js';
import { fail } from '../errno.js';
import { type Field, pack, type UserMemory } from '../memory/user-memory.js';
import { INFO_BYTES, infoFields, type SignalInfo } from './numbers.js';

/** Places in the frame: the `ucontext` after the `siginfo`, its fields, and the room for records at its end. */
export const FRAME = {
  context: INFO_BYTES,
  stack: 144,
  mask: 168,
  faultAddress: 304,
  x: 312,
  sp: 560,
  pc: 568,
  state: 576,
  records: 592,
  end: 4688,
} as const;

const MAGIC = { FPSIMD: 0x46508001, ESR: 0x45535201, EXTRA: 0x45585401, SVE: 0x53564501 } as const;
/** Every record starts with its magic number and size, and these have 8 more bytes before their registers. */
const HEAD_BYTES = 16;
const FPSIMD_BYTES = HEAD_BYTES + 32 * 16;
const ESR_BYTES = 16;
const EXTRA_BYTES = 32;
/** The empty record that ends a list. */
const END_BYTES = 16;
/** A copy of x29 and x30 lies above the frame, for unwinders. */
const LINK_BYTES = 16;
const MAX_FRAME_BYTES = 1 << 18;

const range = (length: number): number[] => Array.from({ length }, (_, index) => index);
const simdRegisters = (cpu: Cpu): Uint8Array[] => range(32).map((n) => cpu.z(n).subarray(0, 16));
const sveRegisters = (cpu: Cpu): Uint8Array[] => [
  ...range(32).map((n) => cpu.z(n)),
  ...range(FFR + 1).map((n) => cpu.p(n)),
];
const sveBytes = (vl: number): number => alignUp(HEAD_BYTES + 4 * vl + ((FFR + 1) * vl) / 64, 16);

/** The most stack that a signal takes at a vector length. */
export const largestFrame = (vl: number): number =>
  Math.max(FRAME.end, FRAME.records + FPSIMD_BYTES + ESR_BYTES + EXTRA_BYTES + sveBytes(vl) + 2 * END_BYTES) +
  LINK_BYTES +
  16;

/**
 * Writes a frame below an address, and returns its start and that of the copy of x29 and x30. `stack` has the fields
 * of a `stack_t`.
 */
export function pushFrame(
  cpu: Cpu,
  user: UserMemory,
  top: number,
  info: SignalInfo,
  stack: readonly Field[],
  mask: bigint,
): { frame: number; link: number } {
  const sveSize = cpu.features.has('sve') ? sveBytes(cpu.vl) : 0;
  const used = FRAME.records + FPSIMD_BYTES + (info.syndrome === undefined ? 0 : ESR_BYTES);
  // A record that does not fit goes past a pointer to it, and on beyond the frame's usual end.
  const overflows = used + sveSize > FRAME.end - END_BYTES - EXTRA_BYTES;
  const sveAt = overflows ? used + EXTRA_BYTES + END_BYTES : used;
  const size = Math.max(sveAt + sveSize + END_BYTES, FRAME.end);
  const link = alignDown(top - LINK_BYTES, 16);
  const frame = link - size >= 0 ? link - size : fail('EFAULT');

  const bytes = new Uint8Array(size + LINK_BYTES);
  const put = (start: number, fields: readonly Field[], registers: readonly Uint8Array[] = []): void => {
    let at = start;
    for (const part of [pack(fields), ...registers]) {
      bytes.set(part, at);
      at += part.length;
    }
  };
  const head = (magic: number, length: number): Field[] => [
    [4, magic],
    [4, length],
  ];
  put(0, infoFields(info));
  put(FRAME.stack, [...stack, mask]);
  put(FRAME.faultAddress, [info.syndrome === undefined ? 0 : (info.address ?? 0)], [cpu.bytes.subarray(0, 8 * 31)]);
  put(FRAME.sp, [cpu.x[SP], cpu.fullPc, (cpu.nzcv << 28) >>> 0]);
  put(FRAME.records, [...head(MAGIC.FPSIMD, FPSIMD_BYTES), [4, cpu.fpsr], [4, cpu.fpcr]], simdRegisters(cpu));
  if (info.syndrome !== undefined) put(used - ESR_BYTES, [...head(MAGIC.ESR, ESR_BYTES), info.syndrome]);
  if (overflows) put(used, [...head(MAGIC.EXTRA, EXTRA_BYTES), frame + sveAt, size - sveAt]);
  if (sveSize > 0) put(sveAt, [...head(MAGIC.SVE, sveSize), cpu.vl / 8], sveRegisters(cpu));
  put(size, [cpu.x[29], cpu.x[30]]);
  user.write(frame, bytes);
  return { frame, link };
}

/** The records of a frame, by their magic numbers. */
function readRecords(user: UserMemory, frame: number): Map<number, DataView> {
  const records = new Map<number, DataView>();
  let [at, end] = [frame + FRAME.records, frame + FRAME.end];
  for (;;) {
    const [magic, size] = at + 8 <= end ? [user.int(at), user.int(at + 4)] : fail('EINVAL');
    if (magic === 0 && size === 0) return records;
    const isKnown = Object.values<number>(MAGIC).includes(magic) && !records.has(magic);
    if (!isKnown || size < HEAD_BYTES || size % 16 !== 0 || at + size > end) fail('EINVAL');
    records.set(magic, user.view(at, size));
    if (magic === MAGIC.EXTRA) {
      const [data, length] = [Number(user.long(at + 8)), user.int(at + 16)];
      if (data !== at + size + END_BYTES || length > MAX_FRAME_BYTES) fail('EINVAL');
      [at, end] = [data, data + length];
    } else at += size;
  }
}

function readRegisters(record: DataView, registers: readonly Uint8Array[]): void {
  let at = HEAD_BYTES;
  for (const register of registers) {
    register.set(new Uint8Array(record.buffer, at, register.length));
    at += register.length;
  }
}

/** Sets the registers from a frame, as its handler left it. A damaged one throws an `Errno`, and changes nothing. */
export function popFrame(cpu: Cpu, user: UserMemory, frame: number): void {
  if (frame % 16 !== 0) fail('EINVAL');
  const view = user.view(frame, FRAME.records);
  const records = readRecords(user, frame);
  const [simd, sve] = [records.get(MAGIC.FPSIMD), records.get(MAGIC.SVE)];
  const hasSveRegisters = sve !== undefined && sve.byteLength > HEAD_BYTES;
  if (simd?.byteLength !== FPSIMD_BYTES || (sve && sve.getUint16(8, true) !== cpu.vl / 8)) fail('EINVAL');
  if (hasSveRegisters && sve.byteLength < sveBytes(cpu.vl)) fail('EINVAL');
  cpu.bytes.set(new Uint8Array(view.buffer, FRAME.x, 8 * 31));
  cpu.x[SP] = view.getBigUint64(FRAME.sp, true);
  cpu.pc = cpu.pcFor(view.getBigUint64(FRAME.pc, true));
  cpu.nzcv = view.getUint32(FRAME.state, true) >>> 28;
  cpu.fpsr = simd.getUint32(8, true) & FPSR_WRITABLE;
  cpu.fpcr = simd.getUint32(12, true) & FPCR_WRITABLE;
  if (hasSveRegisters) readRegisters(sve, sveRegisters(cpu));
  else clearBeyondSimd(cpu);
  // The low 128 bits are in both records, and this one counts.
  readRegisters(simd, simdRegisters(cpu));
}
