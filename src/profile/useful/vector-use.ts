// What an instruction does with vector registers, as far as following data through them needs to know.
import { isSve } from '../../isa/classes.js';
import { instructionText } from '../../isa/disassemble.js';
import { type Instruction, UNPREDICATED } from '../../isa/instruction.js';

/**
 * - `load`, `store`: data come from memory, or go there, in the active lanes.
 * - `fill`: the result is the same in all lanes or counts them, and so holds no data of its own.
 * - `lanewise`: data stay in their lanes.
 * - `regroup`: half of a vector's lanes may fill a whole one, or the reverse.
 * - `reduce`: the active lanes give a scalar or a predicate.
 * - `opaque`: any lane may be read, and any written.
 */
export type Role = 'load' | 'store' | 'fill' | 'lanewise' | 'regroup' | 'reduce' | 'opaque';

export interface VectorUse {
  readonly role: Role;
  readonly reads: readonly number[];
  readonly writes: readonly number[];
  /** A register whose old value is only kept in the inactive lanes. */
  readonly keeps?: number;
}

const ROLES: readonly (readonly [families: RegExp, role: Role])[] = [
  [/^(contiguousLoad|countedLoad|gather)$/, 'load'],
  [/^(contiguousStore|countedStore|scatter|vectorPrefetch)$/, 'store'],
  [/^(broadcast(Load|Constant|General|Element)|segmentLoad|sequence)$/, 'fill'],
  [/^(interleave|unpack)/, 'regroup'],
  [/^(reduction|floatReduce|floatOrderedSum)$|ompareToPredicate$/, 'reduce'],
  [
    /^(tableLookup|slide|splice|compact|shiftElementIn|lastElement|histogram|match|predicate|reverseElements)/,
    'opaque',
  ],
];

/** They write only a part of each lane or of the vector, without being able to follow a MOVPRFX. */
const PARTIAL_WRITERS = /^(s[lr]i|tbxq?|ins|\w+n[tu]?t|\w+hnt|bfcvtnt)$/;

/** The vector registers that some operands name, under any of their names, and with ranges spelt out. */
function registersIn(operands: string): number[] {
  return [...operands.matchAll(/\b[zvqdshb](\d+)\b(?:\.\w+ ?- ?[zv](\d+))?/g)].flatMap(([, first, last = first]) =>
    Array.from({ length: ((Number(last) - Number(first)) & 31) + 1 }, (_, index) => (Number(first) + index) & 31),
  );
}

/** It is read from the instruction's text, which lists the same things in the same order for every encoding. */
export function vectorUseOf(instruction: Instruction): VectorUse | undefined {
  const { word, family, g, encoding } = instruction;
  const text = instructionText(instruction);
  const [, mnemonic, first, rest] = text.match(/^(\S+) ?(\{[^}]*\}|[^,]*)(.*)$/) as string[];
  const [leading, others] = [registersIn(first), registersIn(rest)];
  if (leading.length + others.length === 0) return undefined;
  if (!isSve(word) || mnemonic === 'ldr' || mnemonic === 'str') {
    if (/^(st|fc?cmp)/.test(mnemonic)) return { role: 'opaque', reads: [...leading, ...others], writes: [] };
    const isLoad = mnemonic.startsWith('ld');
    return { role: 'opaque', reads: isLoad ? [] : others, writes: isLoad ? [...leading, ...others] : leading };
  }
  const [, role = 'lanewise'] = ROLES.find(([families]) => families.test(family)) ?? [];
  if (role === 'store') return { role, reads: [...leading, ...others], writes: [] };
  const isMerging = g !== UNPREDICATED && text.includes('/m');
  // An instruction with one source or none computes nothing from its destination.
  if (isMerging && (role === 'fill' || /^[^,]*, [^,]*, [^,]*$/.test(text)) && family !== 'longPairwise') {
    return { role, reads: role === 'fill' ? [] : others, writes: leading, keeps: leading[0] };
  }
  const readsResult = (encoding.prefix !== 'none' && !text.includes('/z')) || PARTIAL_WRITERS.test(mnemonic);
  // A single element of a vector is a scalar, which has no lanes to fill.
  const sources = role === 'fill' ? [] : others;
  return { role, reads: readsResult ? [...leading, ...sources] : sources, writes: leading };
}
