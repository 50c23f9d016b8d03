// The instructions that access devices. Generated code that stops before one is much quicker than code that tries it and fails.
import type { Site } from '../../../interp/interpreter.js';
import { HALVES, READ, WHOLE, WRITE } from '../../core/addresses.js';
import type { Cpu } from '../../core/cpu.js';
import { X_OFFSET, ZR } from '../../core/layout.js';
import { ADDRESSING, BANK } from '../../isa/base/modes.js';
import type { Instruction } from '../../isa/instruction.js';

/** Notes whether an instruction has just used a device, and tells whether that changes what it is taken to be for. */
export function changesUse(site: Site, hasUsedDevice: boolean): boolean {
  site.surprises = hasUsedDevice === site.isForDevices ? 0 : site.surprises + 1;
  if (site.surprises < site.patience) return false;
  // One that goes back and forth is translated again ever more seldom.
  Object.assign(site, { isForDevices: hasUsedDevice, surprises: 0, patience: 2 * site.patience });
  return true;
}

/** An unsigned load or a store of one general register, at an offset. Nearly all of a driver's accesses are such. */
const isSimple = ({ family, variant, mode, count, writeback, signed }: Instruction): boolean =>
  family === 'transfer' &&
  variant === BANK.GENERAL &&
  mode === ADDRESSING.OFFSET &&
  count === 1 &&
  !writeback &&
  !signed;

/** Runs a simple access to one device with numbers, in place of the interpreter's bigints. False for anything else. */
export function accessDevice(cpu: Cpu, instruction: Instruction): boolean {
  const { words, memory } = cpu;
  const { op, d, n, imm, msize } = instruction;
  if (!isSimple(instruction) || !memory.watches.isEmpty) return false;
  const base = X_OFFSET / 4 + 2 * n;
  const address = (words[base + 1] & 0xffffff) * 2 ** 32 + (words[base] >>> 0) + imm;
  const size = msize >> 3;
  const range = memory.space.ranges.at(address);
  if (!range?.device || address + size > range.end || !(range.rights & (op === 'load' ? READ : WRITE))) return false;
  const register = X_OFFSET / 4 + 2 * d;
  const lowMask = size < 4 ? (1 << msize) - 1 : -1;
  const highMask = size < 8 ? 0 : -1;
  memory.hasUsedDevice = true;
  cpu.nextPc = cpu.pc + 4;
  if (op === 'load') {
    const value = range.device.read?.(address + range.shift, size) ?? 0;
    if (typeof value === 'bigint') WHOLE[0] = value;
    if (d !== ZR) {
      words[register] = (typeof value === 'bigint' ? HALVES[0] : value) & lowMask;
      words[register + 1] = (typeof value === 'bigint' ? HALVES[1] : Math.floor(value / 2 ** 32)) & highMask;
    }
  } else {
    HALVES[0] = words[register] & lowMask;
    HALVES[1] = words[register + 1] & highMask;
    range.device.write?.(address + range.shift, size, WHOLE[0]);
  }
  cpu.pc = cpu.nextPc;
  return true;
}
