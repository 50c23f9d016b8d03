import { extend, rotateRight, times } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import { Trap } from '../../src/core/trap.js';
import type { Instruction } from '../../src/isa/instruction.js';
import type { SHUFFLE_FORMATS } from '../../src/isa/permute/shuffles.js';
import { readElement, readVector, widthOf, writeActive, writeVector } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { listElement } from '../widening/shapes.js';

type Interleaving = <Element>(first: Element[], second: Element[], part: number) => Element[];

/** Each works on whole pairs, so it leaves out the last of an odd number of quadwords. */
export const INTERLEAVINGS: Record<'zip' | 'uzp' | 'trn', Interleaving> = {
  zip(first, second, part) {
    const pairs = first.length >> 1;
    return times(pairs, (pair) => [first[part * pairs + pair], second[part * pairs + pair]]).flat();
  },
  uzp: (first, second, part) =>
    [first, second].flatMap((source) => times(source.length >> 1, (pair) => source[2 * pair + part])),
  trn: (first, second, part) =>
    times(first.length >> 1, (pair) => [first[2 * pair + part], second[2 * pair + part]]).flat(),
};

type Shuffle = (first: bigint[], second: bigint[]) => bigint[];

/** Applies a function to each `span` bits of the two sources. */
export function shuffle(cpu: Cpu, instruction: Instruction, span: number, route: Shuffle): void {
  const { d, n, m, esize } = instruction;
  const width = widthOf(cpu, instruction);
  const [first, second] = [readVector(cpu, n, esize, width), readVector(cpu, m, esize, width)];
  const length = Math.min(span, width) / esize;
  const result: bigint[] = [];
  for (let at = 0; at < first.length; at += length) {
    result.push(...route(first.slice(at, at + length), second.slice(at, at + length)));
  }
  writeVector(cpu, d, esize, result);
}

const interleaving =
  ({ op, part }: Instruction<keyof typeof INTERLEAVINGS>): Shuffle =>
  (first, second) =>
    INTERLEAVINGS[op](first, second, part);

const sliding =
  ({ imm }: Instruction): Shuffle =>
  (first, second) =>
    imm < first.length ? [...first.slice(imm), ...second.slice(0, imm)] : first;

export const SHUFFLE_SEMANTICS: Semantics<typeof SHUFFLE_FORMATS> = {
  interleave(cpu, instruction) {
    if (cpu.vl < 2 * instruction.esize) {
      throw new Trap({ kind: 'undefined', why: 'it needs a vector length of at least 256 bits' });
    }
    shuffle(cpu, instruction, cpu.vl, interleaving(instruction));
  },
  interleaveInSegments: (cpu, instruction) => shuffle(cpu, instruction, 128, interleaving(instruction)),
  slide: (cpu, instruction) => shuffle(cpu, instruction, cpu.vl, sliding(instruction)),
  slideInSegments: (cpu, instruction) => shuffle(cpu, instruction, 128, sliding(instruction)),

  reverseElements(cpu, { d, n, esize }) {
    writeVector(cpu, d, esize, readVector(cpu, n, esize).reverse());
  },

  swapDoublewords(cpu, instruction) {
    writeActive(cpu, instruction, (e) => rotateRight(readElement(cpu, instruction.n, e, 128), 64, 128));
  },

  unpack(cpu, instruction) {
    const { ssize, signed } = instruction;
    writeActive(cpu, instruction, (e) => extend(listElement(cpu, instruction, e), ssize, signed));
  },
};
