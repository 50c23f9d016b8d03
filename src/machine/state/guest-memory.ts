import { ADDRESS_LIMIT, alignUp, type Device, hex, PAGE_SIZE, type Rights, rightsText } from '../../core/addresses.js';
import type { Memory } from '../../core/memory/memory.js';
import { pin } from '../../core/memory/views.js';
import {
  type Address,
  type ArrayType,
  checkAddress,
  checkArrayType,
  checkBytes,
  checkInteger,
  mustBe,
  type TypedArray,
} from '../arguments.js';
import type { Parts } from '../parts.js';
import { addDevice, MappedDevice, removeDevice } from './devices.js';

/** Neighbouring pages that are alike, or a device. */
export interface Mapping {
  readonly start: number;
  readonly end: number;
  readonly rights: Rights;
  readonly device?: Device;
}

function checkExtent(address: unknown, size: unknown): [address: number, size: number] {
  const [start, length] = [checkAddress('the address', address), checkInteger('the size', size)];
  if (start + length > ADDRESS_LIMIT) throw new RangeError(`${length} bytes at ${hex(start)} pass the 48-bit limit`);
  return [start, length];
}

function checkSome(address: unknown, size: unknown): [address: number, size: number] {
  const [start, length] = checkExtent(address, size);
  if (length === 0) throw mustBe('the size', 'at least 1', size);
  return [start, length];
}

function checkPages(address: unknown, size: unknown): [address: number, size: number] {
  const [start, length] = checkSome(address, size);
  if (start % PAGE_SIZE !== 0) throw new RangeError(`${hex(start)} is not a multiple of the page size, 0x1000`);
  return [start, alignUp(length)];
}

function checkRights(rights: unknown): string {
  if (typeof rights === 'string' && /^[r-]?[w-]?[x-]?$/.test(rights)) return rights;
  throw mustBe('the rights', "some of 'rwx', in that order", rights);
}

/** A 48-bit address space of 4 KiB pages. Mappings of memory start on a page, and their sizes are rounded up. */
export class GuestMemory {
  readonly #open: () => Parts;

  /** @internal `open` throws once the machine is closed. */
  constructor(open: () => Parts) {
    this.#open = open;
  }

  get #memory(): Memory {
    return this.#open().cpu.memory;
  }

  /** What is mapped, in order of address. */
  get mappings(): Mapping[] {
    const mappings: Mapping[] = [];
    for (const range of this.#memory.space.ranges.overlapping()) {
      const { start, end } = range;
      const rights = rightsText(range.rights);
      const last = mappings.at(-1);
      if (range.device instanceof MappedDevice) mappings.push({ start, end, rights, device: range.device.original });
      else if (last?.end === start && last.rights === rights && !last.device) mappings.splice(-1, 1, { ...last, end });
      else mappings.push({ start, end, rights });
    }
    return mappings;
  }

  /** Maps zeros where nothing is mapped. Past the machine's `memoryLimit` it throws a `MemoryLimitError`. */
  map(address: Address, size: number | bigint, rights: Rights = 'rw'): void {
    this.#memory.space.map(...checkPages(address, size), checkRights(rights));
  }

  /**
   * Maps callbacks on any bytes. They see each active element's access once, in order, and none of an instruction that
   * faults. A device that starts on a page has the rest of its last page too, until another is mapped there.
   */
  mapDevice(address: Address, size: number | bigint, device: Device): void {
    addDevice(this.#open().runner, ...checkSome(address, size), device);
  }

  /** Unmaps the device that has just these bytes, or else whatever is on their pages. */
  unmap(address: Address, size: number | bigint): void {
    const { space } = this.#memory;
    if (!removeDevice(space, ...checkSome(address, size))) space.unmap(...checkPages(address, size));
  }

  protect(address: Address, size: number | bigint, rights: Rights): void {
    const pages = checkPages(address, size);
    this.#memory.space.requireMemory(...pages);
    this.#memory.space.protect(...pages, checkRights(rights));
  }

  /** A copy of some bytes. Like `write`, it ignores rights, and no hook sees it. */
  read(address: Address, size: number | bigint): Uint8Array {
    return this.#memory.space.read(...checkExtent(address, size));
  }

  /** Writes the bytes of a typed array or buffer. Changes to code take effect. */
  write(address: Address, data: ArrayBufferView | ArrayBuffer): void {
    const bytes = checkBytes('the data', data);
    this.#memory.space.write(checkExtent(address, bytes.length)[0], bytes);
  }

  /** A live view, good until its pages are unmapped. After changing code through it, call `machine.invalidate`. */
  view<Elements extends TypedArray>(address: Address, type: ArrayType<Elements>, length: number): Elements {
    const elementSize = checkArrayType(type);
    const count = checkInteger('the length', length);
    const [start, size] = checkExtent(address, count * elementSize);
    if (start % elementSize !== 0) throw new RangeError(`${hex(start)} is not aligned to ${elementSize} bytes`);
    const offset = pin(this.#memory.space, start, Math.max(size, 1));
    if (offset === undefined) {
      throw new RangeError(`${size} bytes at ${hex(start)} are not in one piece on the host: use read and write`);
    }
    return new type(this.#memory.arena.buffer, offset, count);
  }
}
