// Which elements of SME's array ZA an instruction uses. That depends on a W register and on the streaming length.
import type { Machine } from '../src/index.js';
import { ELEMENT_BYTES, isBitSet, range } from './lanes.js';
import { mentionsIn, split } from './operands.js';

/** Says something of the byte at an offset in one of ZA's rows. */
export type ArrayTest = (row: number, offset: number) => boolean;

/** Such as `za`, `za1.s`, `za1v.s[w12, 0:1]` or `za.s[w8, 2, vgx4]`. */
const OPERAND = /\bza(\d*)([hv]?)(?:\.(\w))?(?:\[w(\d+), (\d+)(?::(\d+))?(?:, +vgx(\d))?\])?/g;

function partOf(
  [, tile, direction, letter, selector, first, last = first, group = '1']: string[],
  machine: Machine,
): ArrayTest {
  // The tiles of a size take ZA's rows in turn.
  const tiles = tile ? ELEMENT_BYTES[letter] : 1;
  const isInTile = (row: number): boolean => row % tiles === Number(tile);
  if (!selector) return isInTile;
  // Neighbouring slices start at a multiple of their number, and a group's are spread evenly over ZA.
  const count = Number(last) - Number(first) + 1;
  const period = machine.svl / 8 / tiles / Number(group);
  const chosen = (Number(BigInt.asUintN(32, machine.cpu.x[Number(selector)])) + Number(first)) % period;
  const isChosen = (slice: number): boolean => Math.floor((slice % period) / count) === Math.floor(chosen / count);
  return (row, offset) => isInTile(row) && isChosen(Math.floor((direction === 'v' ? offset : row) / tiles));
}

/** What the instruction that a machine is about to run names of ZA. */
export function arrayNamedBy(instruction: string, machine: Machine): ArrayTest {
  const parts = [...instruction.matchAll(OPERAND)].map((operand) => partOf(operand, machine));
  return (row, offset) => parts.some((part) => part(row, offset));
}

/** A slice has one predicate. A tile has one for its rows and one for its columns, and needs both for some product. */
function activeIn(instruction: string, { cpu }: Machine): ArrayTest {
  const mentions = mentionsIn(split(instruction)[1]);
  const [first, second] = mentions.flatMap(({ name }) =>
    name[0] === 'p' ? [cpu.p(Number(name.slice(1))).slice()] : [],
  );
  if (!first) return () => true;
  const size = mentions[0].elementBytes as number;
  const isOn = (bits: Uint8Array, at: number, part = 0): boolean => isBitSet(bits, at - (at % size) + part);
  const isVertical = /\dv\./.test(instruction);
  if (!second) return (row, offset) => isOn(first, isVertical ? row : offset);
  const parts = range(size, mentions.at(-1)?.elementBytes);
  return (row, offset) => parts.some((part) => isOn(first, row, part) && isOn(second, offset, part));
}

/** What the instruction that a machine is about to run writes of ZA, and where its predicates are on. */
export function arrayWriteOf(
  instruction: string,
  machine: Machine,
): { covers: ArrayTest; isActive: ArrayTest } | undefined {
  // MOVAZ clears what it reads.
  if (!/^((?!st|smst)\w+ \{? ?za|movaz)/.test(instruction)) return undefined;
  return { covers: arrayNamedBy(instruction, machine), isActive: activeIn(instruction, machine) };
}
