// What a user types into a register is an input of the program, which every run gets at the same point.
import type { Registers } from '../src/index.js';
import {
  bytesOf,
  flipBit,
  isBit,
  isBitSet,
  LANE_TYPES,
  type Lane,
  type LaneType,
  laneText,
  overlap,
  parseLane,
} from './lanes.js';
import { lengthOf, registerBytes } from './state.js';

export const MAX_INPUTS = 1000;

/**
 * The moment when an instruction has run so many times. It goes by its text, which outlasts edits to other lines.
 * With no instruction, all of them count, so 0 times is the start.
 */
export interface Moment {
  readonly instruction?: string;
  readonly times: number;
}

export interface Input {
  readonly register: string;
  /** In bytes of a vector. The flags N, Z, C and V are at 0 to 3. */
  readonly offset: number;
  readonly type: LaneType;
  /** As it was typed. That of a predicate's lane or a flag is 0 or 1. */
  readonly value: string;
  readonly after: Moment;
}

export const laneOf = ({ register, offset, type }: Input): Lane => ({ register, offset, size: bytesOf(type) });

/** The most bytes of lanes that a register can have. */
const longest = (register: string): number => (register === 'nzcv' ? 4 : /^[xs]/.test(register) ? 8 : 256);

/** Whether a register has an input's lane just now. Streaming mode changes the length of vectors. */
export const fits = (cpu: Registers, { register, offset, type }: Input): boolean =>
  register === 'nzcv' || offset + bytesOf(type) <= lengthOf(register, registerBytes(cpu, register));

/** Whether something from a link or from storage is an input. */
export function isInput(input: Input): boolean {
  try {
    const { register, offset, type, value, after } = input;
    parseLane(value, type);
    return (
      typeof register === 'string' &&
      /^(z([12]?\d|3[01])|p(\d|1[0-5])|x([12]?\d|30)|sp|ffr|nzcv|zt0|za\[(0|[1-9]\d{0,2})\])$/.test(register) &&
      LANE_TYPES.includes(type) &&
      [offset, after.times].every((number) => Number.isSafeInteger(number) && number >= 0) &&
      offset + bytesOf(type) <= longest(register) &&
      (!isBit(register) || /^[01]$/.test(value)) &&
      ['string', 'undefined'].includes(typeof after.instruction)
    );
  } catch {
    return false;
  }
}

/** Adds an input, in place of those that it wholly hides. */
export function withInput(inputs: readonly Input[], input: Input): Input[] {
  const isHidden = (other: Input): boolean =>
    other.after.instruction === input.after.instruction &&
    other.after.times === input.after.times &&
    other.register === input.register &&
    (isBit(input.register)
      ? other.offset === input.offset
      : overlap(laneOf(other), laneOf(input)) && bytesOf(other.type) <= bytesOf(input.type));
  const others = inputs.filter((other) => !isHidden(other));
  if (others.length >= MAX_INPUTS) throw new RangeError('A program may have at most 1,000 inputs.');
  return [...others, input];
}

/** Of a predicate's lane or a flag. */
export const bitAt = (cpu: Registers, { register, offset }: Pick<Lane, 'register' | 'offset'>): number =>
  register === 'nzcv' ? (cpu.nzcv >> (3 - offset)) & 1 : Number(isBitSet(registerBytes(cpu, register), offset));

/** Whether a register has an input's value in its lane. */
export function holds(cpu: Registers, input: Input): boolean {
  const { register, offset, type, value } = input;
  if (isBit(register)) return bitAt(cpu, input) === Number(value);
  return laneText(registerBytes(cpu, register), offset, type) === laneText(parseLane(value, type), 0, type);
}

export function give(cpu: Registers, input: Input): void {
  const { register, offset, type, value } = input;
  if (isBit(register)) {
    if (holds(cpu, input)) return;
    if (register === 'nzcv') cpu.nzcv ^= 0b1000 >> offset;
    else flipBit(registerBytes(cpu, register), offset);
    return;
  }
  const bytes = registerBytes(cpu, register);
  bytes.set(parseLane(value, type), offset);
  if (register === 'sp') cpu.sp = new DataView(bytes.buffer).getBigUint64(0, true);
}
