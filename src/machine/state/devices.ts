import { alignUp, type Device, hex, pageOf, READ, WRITE } from '../../core/addresses.js';
import type { AddressSpace } from '../../core/memory/address-space.js';
import { type Range, rangeOf } from '../../core/memory/range.js';
import { checkCallbacks, show } from '../arguments.js';
import type { Runner } from '../run/runner.js';

/** An embedder's device. It checks what reads return, since a wrong value would otherwise fail far from its cause. */
export class MappedDevice implements Device {
  readonly read: Device['read'];
  readonly write: Device['write'];

  constructor(
    runner: Runner,
    readonly original: Device,
    /** Where it was asked to end. Its range may go on to the end of the page. */
    readonly end: number,
  ) {
    const { read, write } = checkCallbacks('a device', original);
    this.write = write && ((offset, size, value) => runner.callWithin(() => write(offset, size, value)));
    this.read =
      read &&
      ((offset, size) =>
        runner.callWithin(() => {
          const value = read(offset, size);
          if (typeof value === 'bigint' || Number.isInteger(value)) return value;
          throw new TypeError(`a device's read at offset ${hex(offset)} must return an integer, not ${show(value)}`);
        }));
  }
}

/** Where a range ends, without what was added to fill a device's page. */
const ownEnd = ({ device, end }: Range): number => (device instanceof MappedDevice ? Math.min(device.end, end) : end);

export function addDevice(runner: Runner, start: number, size: number, original: Device): void {
  const { space } = runner.cpu.memory;
  const end = start + size;
  const device = new MappedDevice(runner, original, end);
  const neighbours = space.ranges.overlapping(pageOf(start), alignUp(end));
  const taken = neighbours.find((range) => range.start < end && start < ownEnd(range));
  if (taken) throw new RangeError(`${hex(Math.max(taken.start, start))} is already mapped`);
  for (const range of neighbours)
    if (ownEnd(range) < range.end) space.rewrite({ start: ownEnd(range), end: range.end }, []);
  // Programs that were written when devices took whole pages may count on that.
  const fillsPage = pageOf(start) === start && neighbours.length === 0;
  const rights = (device.read ? READ : 0) | (device.write ? WRITE : 0);
  space.add(rangeOf(start, fillsPage ? alignUp(end) : end, rights, { device, shift: -start }));
}

/** False if no device has just these bytes. */
export function removeDevice(space: AddressSpace, start: number, size: number): boolean {
  const range = space.ranges.at(start);
  if (!range?.device || range.start !== start || ownEnd(range) !== start + size) return false;
  space.rewrite(range, []);
  return true;
}
