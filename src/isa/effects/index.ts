// What one instruction reads, writes and computes, for the profiler and the playground.

import { FFR, SP, ZR } from '../../core/layout.js';
import { isScalable } from '../classes.js';
import { type Instruction, SCALABLE, UNPREDICATED } from '../instruction.js';
import { D, VECTOR_OPERANDS } from '../lists.js';
import {
  CONVERT_FAMILIES,
  CRYPTO_FAMILIES,
  FLOAT_FAMILIES,
  INTEGER_FAMILIES,
  WIDENING_FAMILIES,
} from './arithmetic.js';
import { BASE_FAMILIES } from './base.js';
import { type Family, type LaneKind, type Rate, type Role, type Varying, when } from './family.js';
import { FP8_FAMILIES } from './fp8.js';
import { MEMORY_FAMILIES, PERMUTE_FAMILIES, PREDICATE_FAMILIES } from './moves.js';
import { SME_FAMILIES, tileProductsOf } from './sme.js';

const FAMILIES: Readonly<Record<string, Family>> = {
  ...BASE_FAMILIES,
  ...INTEGER_FAMILIES,
  ...WIDENING_FAMILIES,
  ...FLOAT_FAMILIES,
  ...CONVERT_FAMILIES,
  ...CRYPTO_FAMILIES,
  ...FP8_FAMILIES,
  ...MEMORY_FAMILIES,
  ...PREDICATE_FAMILIES,
  ...PERMUTE_FAMILIES,
  ...SME_FAMILIES,
};

const resolve = <Value>(value: Varying<Value>, instruction: Instruction): Value =>
  typeof value === 'function' ? (value as (instruction: Instruction) => Value)(instruction) : value;

/** By names such as `x0`, `sp`, `z1` and `p2`. The zero register, the flags, FFR and ZA are left out. */
export interface RegisterUse {
  readonly reads: readonly string[];
  readonly writes: readonly string[];
  /** One whose old value is only kept in the inactive lanes. */
  readonly keeps: string | undefined;
}

const parsed = new Map<string, RegExpExecArray[]>();

function namesOf(text: string, instruction: Instruction): string[] {
  if (!parsed.has(text)) parsed.set(text, [...text.matchAll(/([xzp])(\w+)(\*?)(?![\w?])/g)]);
  const names: string[] = [];
  parsed.get(text)?.forEach(({ 1: bank, 2: operand, 3: isList }) => {
    const first = operand in instruction ? instruction[operand as 'd'] : Number(operand);
    const bit = bank === 'z' ? 1 << (VECTOR_OPERANDS as readonly string[]).indexOf(operand) : 0;
    const count = instruction.lists & bit ? instruction.vectors : isList ? instruction.count : 1;
    const step = isList ? instruction.stride : 1;
    for (let n = first; n < first + count * step && !(instruction.za & bit); n += step) {
      if ((bank === 'p' && first === FFR) || (bank === 'x' && n === ZR)) continue;
      const name = bank !== 'x' ? bank + (n % (bank === 'z' ? 32 : 16)) : n === SP ? 'sp' : `x${n}`;
      if (!names.includes(name)) names.push(name);
    }
  });
  return names;
}

export function registerUseOf(instruction: Instruction): RegisterUse {
  const { family, g, d, zeroing, za } = instruction;
  const [sources, results] = resolve(FAMILIES[family].registers, instruction).split('>');
  const reads = namesOf(`${sources} ${when(g !== UNPREDICATED, 'pg')} ${when(za, 'xs')}`, instruction);
  const kept = g === UNPREDICATED || zeroing || za & D ? undefined : sources.match(/(\w)d\?/)?.[1].concat(String(d));
  return { reads, writes: namesOf(results, instruction), keeps: kept && !reads.includes(kept) ? kept : undefined };
}

/** Only SVE has lanes that may be idle. */
export const roleOf = (instruction: Instruction): Role =>
  isScalable(instruction.word) && !instruction.encoding.needs
    ? resolve(FAMILIES[instruction.family].role, instruction)
    : 'opaque';

export function laneKindsOf(instruction: Instruction): Record<'result' | 'source' | 'secondSource', LaneKind> {
  const kinds = resolve(FAMILIES[instruction.family].lanes ?? 'integer', instruction);
  const [result, source, secondSource = source] = typeof kinds === 'string' ? [kinds, kinds] : kinds;
  return { result, source, secondSource };
}

/** How a predicate governs an instruction's lanes. */
export interface Governance {
  readonly predicate: number;
  /** Bits in a lane. */
  readonly size: number;
  readonly lanes: number;
  readonly isCounter: boolean;
  /** For an outer product, the predicate of the columns. `predicate` is then that of the rows, and a lane is a product. */
  readonly columns?: number;
}

export function governanceOf(instruction: Instruction, vl: number): Governance | undefined {
  const { g, family, esize } = instruction;
  const { governs } = FAMILIES[family];
  if (g === UNPREDICATED || governs === false) return undefined;
  const [lanes, size] = governs?.(instruction, vl) ?? [vl / esize, esize];
  const columns = family === 'outerProduct' ? instruction.a : undefined;
  return { predicate: g, size, lanes, isCounter: family === 'countedLoad' || family === 'countedStore', columns };
}

/** What one execution amounts to. docs/profiling.md states the rules. */
export interface Work {
  readonly flops: Rate;
  readonly bytesLoaded: Rate;
  readonly bytesStored: Rate;
  readonly tileProducts: number;
}

const NONE: Rate = [0, 0];

function flopsOf(instruction: Instruction, vl: number): Rate {
  const { family, g, width, esize, vectors, rows } = instruction;
  const perLane = resolve(FAMILIES[family].flops ?? 0, instruction);
  if (perLane === 0) return NONE;
  if (g !== UNPREDICATED) return [0, perLane];
  if (family === 'outerProduct') return [perLane * tileProductsOf(instruction, vl), 0];
  const elements = (vectors * rows * (width === SCALABLE ? vl : width)) / esize;
  if (family === 'floatReduce') return [elements - 1, 0];
  // A matrix has four elements, and those left over are not computed.
  return [perLane * (family === 'floatMatrix' ? elements & ~3 : elements), 0];
}

export function workOf(instruction: Instruction, vl: number): Work {
  const { loads, stores } = FAMILIES[instruction.family];
  return {
    flops: flopsOf(instruction, vl),
    bytesLoaded: loads?.(instruction, vl) || NONE,
    bytesStored: stores?.(instruction, vl) || NONE,
    tileProducts: tileProductsOf(instruction, vl),
  };
}
