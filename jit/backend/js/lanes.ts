// JavaScript is quickest on words, so bytes and halfwords are moved four or two at a time where that is possible.
import { multiply } from '../../ir/arithmetic.js';
import { and, field, join, xor } from '../../ir/bits.js';
import { TRUE } from '../../ir/conditions.js';
import { follows, isConstant, type Node, placeOf, same } from '../../ir/node.js';
import { constant } from '../../ir/ranges.js';
import type { Write } from '../../ir/transaction.js';

/** A write of a word of which only some bits change. */
export interface MaskedWrite extends Write {
  readonly mask?: Node;
}

const isFree = (value: Node): boolean => isConstant(value) || value.op === 'load';

/** The bits of a word that belong to active lanes, if the conditions are the lanes' bits of one predicate. */
function maskOf(conditions: readonly Node[], bytes: number): Node | undefined {
  const [{ args, size }] = conditions;
  const isNext = (condition: Node, index: number): boolean =>
    condition.op === 'bit' && condition.args[0] === args[0] && condition.size === size + index * bytes;
  if (!conditions.every(isNext)) return undefined;
  // The product puts a copy of each bit at the bottom of its lane.
  const [spreader, lowest, lane] = bytes === 1 ? [0x204081, 0x01010101, 0xff] : [0x4001, 0x00010001, 0xffff];
  const bits = bytes === 1 ? field(args[0], size, 4) : and(field(args[0], size, 4), constant(5));
  return multiply(and(multiply(bits, constant(spreader)), constant(lowest)), constant(lane));
}

/** Selects between the lanes of two words at once. */
function blended(values: readonly Node[], bytes: number): Node | undefined {
  if (!values.every(({ op }) => op === 'select')) return undefined;
  const column = (index: number): Node[] => values.map(({ args }) => args[index]);
  const [mask, otherwise] = [maskOf(column(0), bytes), join(column(2), 8 * bytes)];
  return mask && isFree(otherwise) ? xor(otherwise, and(xor(join(column(1), 8 * bytes), otherwise), mask)) : undefined;
}

/** Joins the narrow writes at the start of a list into a word, where that word costs less than its parts. */
function joinedWord(writes: readonly Write[], packed: Set<Node>): MaskedWrite | undefined {
  const [{ place, bytes, condition }] = writes;
  const isNext = (write: Write, index: number): boolean =>
    write.bytes === bytes && follows(place, index * bytes, write.place);
  if (writes.length * bytes !== 4 || !writes.every(isNext)) return undefined;
  const values = writes.map(({ value }) => value);
  const value = blended(values, bytes) ?? join(values, 8 * bytes);
  const word = { place, bytes: 4, value, condition };
  if (writes.some((write) => write.condition !== condition)) {
    const mask = maskOf(
      writes.map((write) => write.condition),
      bytes,
    );
    return mask && { ...word, condition: TRUE, mask };
  }
  // Each store to guest memory has a bounds check, which costs more than a shift and an or.
  if (place.space.kind === 'memory') packed.add(value);
  return value.op !== 'join' || packed.has(value) || values.every((lane) => same(lane, values[0])) ? word : undefined;
}

/** `packed` collects the words that go to guest memory, so that a register with the same lanes can reuse them. */
export function inWords(writes: readonly Write[], packed: Set<Node>): MaskedWrite[] {
  const result: MaskedWrite[] = [];
  for (let index = 0; index < writes.length; ) {
    const perWord = 4 / writes[index].bytes;
    const joined = perWord > 1 ? joinedWord(writes.slice(index, index + perWord), packed) : undefined;
    result.push(joined ?? writes[index]);
    index += joined ? perWord : 1;
  }
  return result;
}

/** Whether the transaction reads all of the word of guest memory that holds a narrow load. */
export function isInWholeWord(load: Node): boolean {
  const { space, base, offset } = placeOf(load);
  const start = offset & ~3;
  const isRead = (at: number, bytes: number): boolean =>
    space.loads.get(at)?.some((other) => other.size >= bytes && same(other.args[0], base)) ?? false;
  if (space.kind !== 'memory' || offset + load.size > start + 4) return false;
  return isRead(start, 4) || [0, 1, 2, 3].every((byte) => byte % load.size !== 0 || isRead(start + byte, load.size));
}
