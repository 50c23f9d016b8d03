import { EXECUTE, hex, PAGE_SHIFT, READ, type Region, WRITE } from './memory-map.js';
import { SwitchablePages } from './memory-spaces.js';
import { type Access, Trap } from './trap.js';

export { alignDown, alignUp, MemoryLimitError, PAGE_SHIFT, PAGE_SIZE } from './memory-map.js';

const RIGHT_FOR: Readonly<Record<Access, number>> = { read: READ, write: WRITE, execute: EXECUTE };

/** One read or write by the guest. A vector instruction makes one for each active element. */
export interface MemoryAccess {
  readonly access: 'read' | 'write';
  readonly address: number;
  /** In bytes. */
  readonly size: number;
  readonly value: bigint;
  /** The address of the instruction. */
  readonly pc: number;
}

/** An address without its top byte. It is exact wherever memory can be. */
export const untagged = (address: bigint): number => Number(BigInt.asUintN(56, address));

const reaches = (reach: Int32Array, address: number, bytes: number): boolean =>
  address === address >>> 0 && address + bytes <= reach[address >>> PAGE_SHIFT];

function readValue(view: DataView, at: number, bytes: number): bigint {
  if (bytes === 8) return view.getBigUint64(at, true);
  if (bytes === 4) return BigInt(view.getUint32(at, true));
  if (bytes === 1) return BigInt(view.getUint8(at));
  if (bytes === 2) return BigInt(view.getUint16(at, true));
  return view.getBigUint64(at, true) | (view.getBigUint64(at + 8, true) << 64n);
}

function writeValue(view: DataView, at: number, bytes: number, value: bigint): void {
  if (bytes >= 8) view.setBigUint64(at, value, true);
  else if (bytes === 4) view.setUint32(at, Number(BigInt.asUintN(32, value)), true);
  else if (bytes === 1) view.setUint8(at, Number(BigInt.asUintN(8, value)));
  else view.setUint16(at, Number(BigInt.asUintN(16, value)), true);
  if (bytes === 16) view.setBigUint64(at + 8, value >> 64n, true);
}

/** Guest memory, as generated code, the interpreter and the host each access it. */
export class Memory extends SwitchablePages {
  /** The guest's accesses to watched addresses, until someone takes them. */
  readonly watched: Omit<MemoryAccess, 'pc'>[] = [];
  /** Told of each of the guest's writes before it happens. */
  onStore: ((address: bigint, bytes: number) => void) | undefined = undefined;

  /**
   * Where in the buffer generated code may access the bytes at an address given as two words, or -1 if only the
   * interpreter may. Unlike the reach tables, it serves high and tagged addresses, and bytes that merely share a
   * page with code or a watch.
   */
  locate(low: number, high: number, bytes: number, isWrite: boolean): number {
    const address = (high & 0xffffff) * 2 ** 32 + (low >>> 0);
    const right = isWrite ? WRITE : READ;
    const region = this.touch(address);
    if (!region || region.device || !(region.rights & right) || address + bytes > region.end) return -1;
    if (this.watches.length > 0 && this.isWatched(address, bytes, right)) return -1;
    const at = (address + region.shift) | 0;
    if (isWrite) this.willWrite(at, bytes);
    return isWrite && this.mayHoldCode(region) && this.holdsCode(at, bytes) ? -1 : at;
  }

  /** Whether an access would succeed without touching a device. For first-fault and non-fault loads. */
  isPlain(address: bigint, bytes: number): boolean {
    return reaches(this.readReach, Number(address), bytes) || this.allows(untagged(address), bytes, 'read');
  }

  /** Whether all of a range is memory, not a device, with the right to an access. */
  allows(address: number, size: number, access: Access): boolean {
    const isAllowed = (region: Region): boolean => !region.device && (region.rights & RIGHT_FOR[access]) !== 0;
    return this.extent(address, size, isAllowed) === size;
  }

  /** Throws the fault that an access would raise. Addresses wrap at 64 bits, and their top byte is ignored. */
  check(address: bigint, bytes: number, access: Access): void {
    if (access !== 'execute' && reaches(access === 'read' ? this.readReach : this.writeReach, Number(address), bytes)) {
      return;
    }
    const start = untagged(address);
    const allowed = this.extent(start, bytes, (region) => (region.rights & RIGHT_FOR[access]) !== 0);
    if (allowed === bytes) return;
    const cause = this.layout.at(start + allowed) ? 'protected' : 'unmapped';
    throw new Trap({ kind: 'fault', address: BigInt.asUintN(64, address + BigInt(allowed)), access, cause });
  }

  /** A guest's read of 1, 2, 4, 8 or 16 bytes, as an unsigned value. */
  load(address: bigint, bytes: number): bigint {
    const direct = Number(address);
    if (reaches(this.readReach, direct, bytes)) return readValue(this.view, direct, bytes);
    this.check(address, bytes, 'read');
    const start = untagged(address);
    let value = 0n;
    this.forEachPiece(start, bytes, ({ device }, at, done, size) => {
      const piece = device ? BigInt(device.read?.(at, size) ?? 0) : this.readPiece(at, size);
      value |= BigInt.asUintN(8 * size, piece) << BigInt(8 * done);
    });
    if (this.isWatched(start, bytes, READ)) this.watched.push({ access: 'read', address: start, size: bytes, value });
    return value;
  }

  /** A guest's write of the low bytes of a value. */
  store(address: bigint, bytes: number, value: bigint): void {
    this.onStore?.(address, bytes);
    const direct = Number(address);
    if (reaches(this.writeReach, direct, bytes)) writeValue(this.view, direct, bytes, value);
    else this.storeIndirectly(address, bytes, BigInt.asUintN(8 * bytes, value));
  }

  /** The instruction word at an address, if it may be executed. From then on, a change to it is reported. */
  fetch(address: number): number | undefined {
    const region = this.touch(address);
    if (!region || region.device || !(region.rights & EXECUTE) || address % 4 !== 0) return undefined;
    this.markCode(address, address + region.shift);
    return this.view.getUint32(address + region.shift, true);
  }

  /** A copy of some bytes for the host, whatever their rights. */
  read(address: number, size: number): Uint8Array {
    this.requireMemory(address, size);
    const copy = new Uint8Array(size);
    this.forEachPiece(address, size, (_, at, done, length) => copy.set(this.bytes.subarray(at, at + length), done));
    return copy;
  }

  /** The host's write, whatever the rights. */
  write(address: number, data: Uint8Array): void {
    this.requireMemory(address, data.length);
    const source = data.buffer === this.buffer ? data.slice() : data;
    this.forEachPiece(address, data.length, (_, at, done, size) => {
      this.willWrite(at, size);
      this.bytes.set(source.subarray(done, done + size), at);
    });
    this.invalidate(address, address + data.length);
  }

  /** Where a range is in the buffer, if it is there in one piece. */
  offsetOf(address: number, size: number): number | undefined {
    this.requireMemory(address, size);
    const shift = this.layout.at(address)?.shift;
    const isWhole = shift !== undefined && this.extent(address, size, (region) => region.shift === shift) === size;
    return isWhole ? address + shift : undefined;
  }

  /** The address that a place in the buffer backs. */
  addressAt(offset: number): number | undefined {
    const backs = ({ start, end, shift, device }: Region): boolean =>
      !device && start + shift <= offset && offset < end + shift;
    const own = this.layout.at(offset);
    const region = own && backs(own) ? own : this.regions.find(backs);
    return region && offset - region.shift;
  }

  private storeIndirectly(address: bigint, bytes: number, value: bigint): void {
    this.check(address, bytes, 'write');
    const start = untagged(address);
    this.forEachPiece(start, bytes, (region, at, done, size) => {
      const piece = BigInt.asUintN(8 * size, value >> BigInt(8 * done));
      if (region.device) region.device.write?.(at, size, piece);
      else this.writePiece(at, size, piece);
      if (this.mayHoldCode(region)) this.invalidate(start + done, start + done + size);
    });
    if (this.isWatched(start, bytes, WRITE)) this.watched.push({ access: 'write', address: start, size: bytes, value });
  }

  // An access that straddles two regions has pieces of any size.
  private readPiece(at: number, size: number): bigint {
    if ((size & (size - 1)) === 0) return readValue(this.view, at, size);
    return this.bytes.subarray(at, at + size).reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n);
  }

  private writePiece(at: number, size: number, value: bigint): void {
    this.willWrite(at, size);
    if ((size & (size - 1)) === 0) writeValue(this.view, at, size, value);
    else for (let index = 0; index < size; index++) writeValue(this.view, at + index, 1, value >> BigInt(8 * index));
  }

  private isWatched(address: number, bytes: number, right: number): boolean {
    for (const { start, end, rights } of this.watches) {
      if (rights & right && start < address + bytes && address < end) return true;
    }
    return false;
  }

  /** Throws unless all of a range is mapped, and none of it is a device. */
  requireMemory(address: number, size: number): void {
    const length = this.extent(address, size, (region) => !region.device);
    if (length === size) return;
    const problem = this.layout.at(address + length) ? 'is a device, not memory' : 'is not mapped';
    throw new RangeError(`${hex(address + length)} ${problem}`);
  }

  /** How many bytes at the start of a range lie in regions that pass a test. */
  private extent(address: number, size: number, passes: (region: Region) => boolean): number {
    let length = 0;
    while (length < size) {
      const region = this.touch(address + length);
      if (!region || !passes(region)) return length;
      length = region.end - address;
    }
    return size;
  }

  /** Visits the part of a mapped range in each region, with its place there and how many bytes came before. */
  private forEachPiece(
    address: number,
    size: number,
    visit: (region: Region, at: number, done: number, size: number) => void,
  ): void {
    for (let done = 0; done < size; ) {
      const region = this.layout.at(address + done);
      if (!region) return;
      const length = Math.min(size - done, region.end - address - done);
      visit(region, address + done + region.shift, done, length);
      done += length;
    }
  }
}
