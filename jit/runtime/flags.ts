// Generated code records what set the flags, and NZCV is worked out only when something reads it.
import type { Cpu } from '../../src/core/cpu.js';
import { type Table, table } from './links.js';
import { FLAG_KIND, FLAG_OPERANDS, TESTED_MASK, TESTED_RESULT } from './scratch.js';

export const FLAG_KINDS = ['plain', 'subtract32', 'subtract64', 'add32', 'add64', 'predicate'] as const;

export type FlagKind = (typeof FLAG_KINDS)[number];

const KIND_WORD = FLAG_KIND / 4;
const OPERANDS_WORD = FLAG_OPERANDS / 4;
const MASK_WORD = TESTED_MASK / 4;
const RESULT_WORD = TESTED_RESULT / 4;

function arithmeticFlags(words: Int32Array, subtracts: boolean, length: number): number {
  let carry = subtracts ? 1 : 0;
  let [anyBits, sum, overflow] = [0, 0, 0];
  for (let index = 0; index < length; index++) {
    const x = words[OPERANDS_WORD + index];
    const y = words[OPERANDS_WORD + 2 + index] ^ (subtracts ? -1 : 0);
    sum = (x + y + carry) | 0;
    carry = ((x & y) | ((x | y) & ~sum)) >>> 31;
    overflow = ((x ^ sum) & (y ^ sum)) >>> 31;
    anyBits |= sum;
  }
  return (sum < 0 ? 8 : 0) | (anyBits === 0 ? 4 : 0) | (carry << 1) | overflow;
}

function predicateFlags({ words, vl }: Cpu): number {
  let [first, none, notLast] = [-1, 4, 2];
  for (let index = 0; 256 * index < vl; index++) {
    const mask = words[MASK_WORD + index] & (vl - 256 * index < 256 ? 0xffff : -1);
    const result = words[RESULT_WORD + index] & mask;
    if (mask === 0) continue;
    if (first < 0) first = result & -mask & mask ? 8 : 0;
    if (result !== 0) none = 0;
    notLast = Math.clz32(result) === Math.clz32(mask) ? 0 : 2;
  }
  return Math.max(first, 0) | none | notLast;
}

export function currentFlags(cpu: Cpu): number {
  const kind = cpu.words[KIND_WORD];
  if (kind === 0) return cpu.nzcv;
  return kind === 5 ? predicateFlags(cpu) : arithmeticFlags(cpu.words, kind <= 2, 2 - (kind & 1));
}

/** Brings NZCV up to date for code that is not generated. */
export function settleFlags(cpu: Cpu): void {
  if (cpu.words[KIND_WORD] === 0) return;
  cpu.nzcv = currentFlags(cpu);
  cpu.words[KIND_WORD] = 0;
}

/** For each condition code, a bit for each value of NZCV under which it holds. */
export const CONDITIONS: Table = table('conditions', 16, () => {
  const [n, z, c, v] = [0xff00, 0xf0f0, 0xcccc, 0xaaaa];
  const tests = [z, c, n, v, c & ~z, ~(n ^ v), ~(n ^ v) & ~z];
  return Uint16Array.of(...tests.flatMap((test) => [test, ~test]), 0xffff, 0xffff);
});
