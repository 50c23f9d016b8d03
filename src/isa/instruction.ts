import type { Feature } from '../core/features.js';
import type { Encoding } from './format.js';

/** The `width` of an SVE instruction: as long as the vector length. */
export const SCALABLE = 0;
/** The `g` of an instruction that no predicate governs. */
export const UNPREDICATED = -1;

/** What the fields of a word mean. All formats share these names, so that families can serve many formats. */
export class Operands {
  /** The destination register, or the first one that a load or store transfers. */
  d = 0;
  /** The second register of a pair. */
  d2 = 0;
  /** The first source, or the base of an address. */
  n = 0;
  /** The second source, or the offset of an address. */
  m = 0;
  /** The third source, such as an addend. */
  a = 0;
  /** The status or comparison register of an exclusive or atomic access, or the one that selects vectors of ZA. */
  s = 0;
  /** The governing predicate. */
  g: number = UNPREDICATED;
  /** Inactive elements become zero; otherwise they keep their value. */
  zeroing = 0;

  /** Bits in an element of the result, or in a general register operand. */
  esize = 0;
  /** Bits in a source element or general register, where that differs. */
  ssize = 0;
  /** Bits in a converted value, which may fill only part of its element. */
  rsize = 0;
  /** Bits in an element in memory. */
  msize = 0;
  /** Bits in the vector: 64 or 128 for AdvSIMD, `esize` for a scalar. */
  width: number = SCALABLE;
  /** How many registers a list has. */
  count = 1;
  /** How far apart their numbers are. */
  stride = 1;
  /** Which element, or which group of each 128-bit segment. */
  index = 0;
  /** Which half: bottom or top, low or high, even or odd. */
  part = 0;
  /** The same for the second source, where that differs. */
  part2 = 0;

  /** How many members SME's lists have, and a bit for each of `d`, `n`, `m` and `a` that is such a list, or is in ZA. */
  vectors = 1;
  lists = 0;
  za = 0;
  /** How the register `s` and an offset select vectors of ZA, and how many in a row go with each member. */
  slicing = 0;
  tile = 0;
  slice = 0;
  rows = 1;

  imm = 0;
  imm2 = 0;
  /** An immediate of up to 64 bits, as an unsigned bit pattern. */
  constant = 0n;
  /** A shift's amount. */
  shift = 0;
  /** LSL, LSR, ASR or ROR, as 0 to 3. */
  shiftType = 0;
  /** UXTB to SXTX, as 0 to 7. */
  extend = 0;
  /** A rotation in quarter turns. */
  rot = 0;
  cond = 0;
  /** An SVE element count pattern. */
  pattern = 0;
  rounding = 0;

  signed = 0;
  /** The same for the second source or the result, where that differs. */
  signed2 = 0;
  negate = 0;
  negate2 = 0;
  /** The two sources swap places. */
  reversed = 0;
  setsFlags = 0;
  writeback = 0;
  /** The family's own choices, such as where the second source comes from. Each family names their values. */
  mode = 0;
  variant = 0;
}

export type OperandName = keyof Operands;

/** A decoded word. Its family says how elements are routed, and `op` what is done to them. */
export class Instruction<Op extends string = string> extends Operands {
  feature: Feature = 'base';

  constructor(
    readonly word: number,
    readonly encoding: Encoding,
    readonly family: string,
    readonly op: Op,
  ) {
    super();
  }
}
