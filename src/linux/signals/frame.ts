// The frame that arm64 Linux puts on the stack for a signal's handler, as in its asm/sigcontext.h.

import { alignDown } from '../../core/addresses.js';
import type { Cpu } from '../../core/cpu.js';
import type { Feature } from '../../core/features.js';
import { SP } from '../../core/layout.js';
import { fail } from '../errno.js';
import { type Field, pack, type UserMemory } from '../memory/user-memory.js';
import { INFO_BYTES, infoFields, type SignalInfo } from './numbers.js';
import { type FrameRecord, HEAD_BYTES, largestRecords, MAGIC, recordsOf, restoreRecords, sizeOf } from './records.js';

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

const EXTRA_BYTES = 32;
/** The empty record that ends a list. */
const END_BYTES = 16;
/** A copy of x29 and x30 lies above the frame, for unwinders. */
const LINK_BYTES = 16;
const MAX_FRAME_BYTES = 1 << 18;

/** The most stack that a signal can take. */
export const largestFrame = (features: ReadonlySet<Feature>): number =>
  Math.max(FRAME.end, FRAME.records + largestRecords(features) + EXTRA_BYTES + 2 * END_BYTES) + LINK_BYTES + 16;

/** Where the records go. The first that does not fit goes past a pointer to it, and on beyond the frame's usual end. */
function layOut(records: readonly FrameRecord[]): { places: number[]; extraAt: number | undefined; size: number } {
  let at: number = FRAME.records;
  let extraAt: number | undefined;
  const places = records.map((record) => {
    if (extraAt === undefined && at + sizeOf(record) > FRAME.end - END_BYTES - EXTRA_BYTES) {
      extraAt = at;
      at += EXTRA_BYTES + END_BYTES;
    }
    at += sizeOf(record);
    return at - sizeOf(record);
  });
  return { places, extraAt, size: Math.max(at + END_BYTES, FRAME.end) };
}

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
  const records = recordsOf(cpu, info.syndrome);
  const { places, extraAt, size } = layOut(records);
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
  for (const [index, record] of records.entries())
    put(places[index], [...head(record.magic, sizeOf(record)), ...record.fields], record.registers);
  if (extraAt !== undefined) {
    const rest = extraAt + EXTRA_BYTES + END_BYTES;
    put(extraAt, [...head(MAGIC.EXTRA, EXTRA_BYTES), frame + rest, size - rest]);
  }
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

/** Sets the registers from a frame, as its handler left it. A damaged one throws an `Errno`, and changes nothing. */
export function popFrame(cpu: Cpu, user: UserMemory, frame: number): void {
  if (frame % 16 !== 0) fail('EINVAL');
  const view = user.view(frame, FRAME.records);
  restoreRecords(cpu, readRecords(user, frame));
  cpu.bytes.set(new Uint8Array(view.buffer, FRAME.x, 8 * 31));
  cpu.x[SP] = view.getBigUint64(FRAME.sp, true);
  cpu.pc = cpu.pcFor(view.getBigUint64(FRAME.pc, true));
  cpu.nzcv = view.getUint32(FRAME.state, true) >>> 28;
}
