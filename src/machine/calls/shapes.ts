// What a type of a signature is made of. A struct, an array in one and a tuple of SVE values are all lists of members.
import { alignUp } from '../../core/addresses.js';
import { checkChoice, mustBe } from '../arguments.js';
import { CODECS, type Codec, type CodecContext } from './codecs.js';
import type { ValueType } from './signature.js';

const MAX_DEPTH = 16;
const MAX_LEAVES = 4096;

/** A scalar within a type, and where it is in C's layout. */
export interface Leaf {
  readonly type: ValueType;
  readonly codec: Codec;
  readonly offset: number;
}

export interface Shape {
  readonly size: number;
  readonly alignment: number;
  readonly leaves: readonly Leaf[];
  /** Missing for a scalar. */
  readonly members?: readonly (readonly [key: string, shape: Shape])[];
  readonly isList?: boolean;
  /** As the signature has it, for errors. */
  readonly text: string;
}

export const isScalable = ({ type }: Leaf): boolean => type === 'vector' || type === 'predicate';

export function shapeOf(what: string, type: unknown, context: CodecContext, others: string[] = [], depth = 0): Shape {
  if (typeof type !== 'object' || type === null) {
    const name = checkChoice(what, type, [...others, ...Object.keys(CODECS)]) as ValueType;
    const codec = CODECS[name](context);
    const alignment = name === 'predicate' ? 2 : Math.min(codec.size, 16);
    return { size: codec.size, alignment, leaves: [{ type: name, codec, offset: 0 }], text: name };
  }
  if (depth === MAX_DEPTH) throw new RangeError(`structs may nest ${MAX_DEPTH} deep at most`);
  const leaves: Leaf[] = [];
  let [end, alignment] = [0, 1];
  const members = Object.entries(type).map(([key, member]) => {
    const shape = shapeOf("a member's type", member, context, [], depth + 1);
    const start = alignUp(end, shape.alignment);
    [end, alignment] = [start + shape.size, Math.max(alignment, shape.alignment)];
    leaves.push(...shape.leaves.map((leaf) => ({ ...leaf, offset: start + leaf.offset })));
    if (leaves.length > MAX_LEAVES) throw new RangeError(`a struct may hold ${MAX_LEAVES} values at most`);
    return [key, shape] as const;
  });
  if (leaves.length === 0) throw mustBe(what, 'a struct with at least one member', type);
  if (leaves.some(isScalable) && !leaves.every(isScalable)) {
    throw new TypeError('SVE vectors and predicates have no fixed size, and cannot be in a struct with other types');
  }
  const isList = Array.isArray(type);
  const texts = members.map(([key, { text }]) => (isList ? text : `${key}: ${text}`)).join(', ');
  return {
    size: alignUp(end, alignment),
    alignment,
    leaves,
    members,
    isList,
    text: isList ? `[${texts}]` : `{ ${texts} }`,
  };
}

/** A value's scalars, in order. A part that has the wrong form gives none. */
function scalarsOf({ members, isList }: Shape, value: unknown): unknown[] {
  if (!members) return [value];
  if (typeof value !== 'object' || value === null) return [];
  if (isList && (value as unknown[]).length !== members.length) return [];
  return members.flatMap(([key, shape]) => scalarsOf(shape, (value as Record<string, unknown>)[key]));
}

function valueFrom({ members, isList }: Shape, scalars: Iterator<unknown>): unknown {
  if (!members) return scalars.next().value;
  const entries = members.map(([key, shape]) => [key, valueFrom(shape, scalars)] as const);
  return isList ? entries.map(([, value]) => value) : Object.fromEntries(entries);
}

const bytesOf = (view: DataView, at: number, size: number): Uint8Array =>
  new Uint8Array(view.buffer, view.byteOffset + at, size);

/** The codec of a type whose scalars are at some offsets: by default C's, and otherwise those of their registers. */
export function codecOf(shape: Shape, offsets: readonly number[] = shape.leaves.map(({ offset }) => offset)): Codec {
  const { leaves, size, text } = shape;
  if (!shape.members) return leaves[0].codec;
  // A scalar's codec fills a whole register, which would run over its neighbours.
  const register = new DataView(new ArrayBuffer(Math.max(8, ...leaves.map(({ codec }) => codec.size))));
  return {
    bank: 'x',
    size,
    expected: `${shape.isList ? 'an array' : 'an object'} that fits ${text}`,
    write(view, at, value) {
      const scalars = scalarsOf(shape, value);
      if (scalars.length !== leaves.length) return false;
      return leaves.every(({ codec }, index) => {
        if (!codec.write(register, 0, scalars[index])) return false;
        bytesOf(view, at + offsets[index], codec.size).set(bytesOf(register, 0, codec.size));
        return true;
      });
    },
    read(view, at) {
      const scalars = leaves.map(({ codec }, index) => {
        bytesOf(register, 0, codec.size).set(bytesOf(view, at + offsets[index], codec.size));
        return codec.read(register, 0);
      });
      return valueFrom(shape, scalars.values());
    },
  };
}
