// Writes a loop round each kind of SVE instruction in the table, for bench/c/loops.c to time.

import { random } from '../scripts/prebuild/random.js';
import { placeField } from '../src/isa/bit-pattern.js';
import { decode } from '../src/isa/decode.js';
import { instructionText } from '../src/isa/disassemble.js';
import type { Encoding } from '../src/isa/format.js';
import { type Instruction, UNPREDICATED } from '../src/isa/instruction.js';
import { FORMATS } from '../src/isa/table.js';

export interface Loop {
  readonly instruction: Instruction;
  /** About half the elements of its governing predicate are active. Otherwise all are. */
  readonly isMasked: boolean;
}

/** Lists of four fit from each. A vector's value is kept 16 registers higher. */
const REGISTERS: Readonly<Record<string, number>> = { g: 0, m: 2, n: 4, d: 8, a: 12 };
const KEPT_VECTORS = 14;
const DRAWS = 200;
const SUFFIXES: Readonly<Record<number, string>> = { 8: 'b', 16: 'h', 32: 's', 64: 'd', 128: 'd' };

const isSve = (text: string): boolean =>
  /\b(z|pn?)\d|^(cnt|(.q)?(inc|dec))[bhwd] |^(add[vp]l|rdvl|setffr|cterm)/.test(text);

/** A short field may count pairs or fours of registers. */
function draw(encoding: Encoding): Instruction | undefined {
  const choose = ({ name, width }: Encoding['fields'][number]): number =>
    name in REGISTERS ? REGISTERS[name] >> random(6 - width) : name === 'pattern' ? 31 : random(2 ** width);
  const word = encoding.fields.reduce((bits, field) => bits | placeField(field, choose(field)), encoding.value);
  const instruction = decode(word | encoding.shouldBeOne);
  if (instruction?.encoding !== encoding || !isSve(instructionText(instruction))) return undefined;
  const isPlaced = ({ name }: Encoding['fields'][number]): boolean =>
    !/^[dnm]$/.test(name) ||
    instruction[name as 'd'] % 16 === REGISTERS[name] ||
    instruction[name as 'd'] === 8 + REGISTERS[name];
  const hasRoom = named(instructionText(instruction), 'z').every((n) => n < KEPT_VECTORS);
  return hasRoom && encoding.fields.every(isPlaced) ? instruction : undefined;
}

/** One for each operation of each family, at each size and with each length of list. */
export function chooseLoops(): Loop[] {
  const kinds = new Map<string, Instruction>();
  for (const encoding of FORMATS.flatMap(({ encodings }) => encodings)) {
    for (const instruction of Array.from({ length: DRAWS }, () => draw(encoding))) {
      if (!instruction) continue;
      const { family, op, esize, ssize, msize, count } = instruction;
      const [mnemonic] = instructionText(instruction).split(' ');
      const kind = `${[family, op, mnemonic, esize, ssize, msize, count]}`;
      if (!kinds.has(kind)) kinds.set(kind, instruction);
    }
  }
  return [...kinds.values()].flatMap((instruction) => {
    // QEMU's first-fault loads are wrong under some predicates.
    const mayMask = instruction.g !== UNPREDICATED && !/^ld[fn]f/.test(instructionText(instruction));
    return (mayMask ? [false, true] : [false]).map((isMasked) => ({ instruction, isMasked }));
  });
}

/** Gives the registers values that real code might have. */
function preparation({ instruction, isMasked }: Loop, text: string): string[] {
  const { family, op, esize, ssize } = instruction;
  const size = SUFFIXES[esize] ?? 'b';
  const isScattered = family === 'gather' || family === 'scatter';
  const hasIndexes = isScattered || family.startsWith('tableLookup');
  return [
    'adrl x9, integers',
    `adrl x10, ${/^b?f/.test(text) ? 'floats' : 'integers'}`,
    ...Array.from({ length: KEPT_VECTORS }, (_, n) => `ldr z${16 + n}, [x10, ${n}, mul vl]`),
    ...Array.from({ length: 15 }, (_, n) => `ldr p${n}, [x9, ${n}, mul vl]`),
    ...(isMasked ? [] : ['ptrue p0.b']),
    // A predicate-as-counter governs from p8 up.
    ...(/\bpn8/.test(text) ? [isMasked ? 'mov x11, 9; whilelo pn8.s, xzr, x11, vlx2' : 'ptrue pn8.b'] : []),
    ...(text.includes('[x4') || isScattered ? ['adrl x4, memory + 8192', 'mov x2, 8'] : ['mov x4, 3', 'mov x2, 1000']),
    ...(hasIndexes ? [`index z18.${size}, 0, ${isScattered ? 8 : 1}`] : []),
    ...(/^(sh[lr]|shift|fscale)$/.test(op) ? [`index z18.${size}, 1, 3; and z18.${size}, z18.${size}, 7`] : []),
    ...(instruction.reversed && /^(sh[lr]|shift)$/.test(op) ? ['mov z24.d, z18.d; ldr z18, [x9]'] : []),
    ...(isScattered ? [`index z20.${size}, ${size === 'd' ? 'x4' : 'w4'}, 8`] : []),
    ...(op === 'fromInteger' ? [`index z20.${SUFFIXES[ssize]}, 1, 15`] : []),
    ...(/^(fsqrt|frsqrte)/.test(text) ? ['and z20.h, z20.h, 0x7fff'] : []),
    'mov x8, 5; mov x12, 1; mov x15, 0; mov z8.d, 0; mov z30.d, 0; pfalse p15.b; setffr',
  ];
}

/** The registers of one bank that a text names, with all those of a range. */
function named(text: string, bank: string): number[] {
  const ranges = text.matchAll(new RegExp(`\\b${bank}(\\d+)(?:\\.\\w - ${bank}(\\d+))?`, 'g'));
  const numbers = [...ranges].flatMap(([, first, last = first]) =>
    Array.from({ length: Number(last) - Number(first) + 1 }, (_, index) => Number(first) + index),
  );
  return [...new Set(numbers)];
}

/**
 * Each pass changes every source by a zero that no translator can see through, so the work cannot be moved out of the
 * loop. What is added for that is among the cheapest things that QEMU does.
 */
function loopText(loop: Loop, label: string): string {
  const text = instructionText(loop.instruction);
  const vectors = named(text, '[zvbhsdq]');
  const predicates = named(text, 'pn?').filter((n) => n !== 0 || loop.isMasked);
  // Results must not pile up in the destination, where floating-point ones would overflow.
  const renewing = (n: number): string =>
    n < REGISTERS.d || n >= REGISTERS.a
      ? `eor z${n}.d, z${n}.d, z30.d`
      : vectors.length > loop.instruction.count
        ? `mov z${n}.d, z${16 + n}.d`
        : `eor z${16 + n}.d, z${16 + n}.d, z30.d; mov z${n}.d, z${16 + n}.d`;
  const pass = [
    'subs x0, x0, 1',
    ...vectors.map(renewing),
    ...predicates.map((n) => `bic p${n}.b, p${n}/z, p${n}.b, p15.b`),
    ...named(text, '[xw]').map((n) => `add x${n}, x${n}, x15`),
    `.inst ${loop.instruction.word >>> 0} // ${text}`,
    ...(text.startsWith('movprfx')
      ? [`neg z8.${SUFFIXES[loop.instruction.esize] ?? 'b'}, p0/m, z4.${SUFFIXES[loop.instruction.esize] ?? 'b'}`]
      : []),
  ];
  const saving = ['str z8, [x9]', 'str p8, [x9, 8, mul vl]', 'str x8, [x9, 480]'];
  const kept = [8, 10, 12, 14].map((n) => `d${n}, d${n + 1}, [sp, ${8 * n - 64}]`);
  return [
    `${label}: sub sp, sp, 64`,
    ...kept.map((pair) => `stp ${pair}`),
    ...preparation(loop, text),
    ...vectors.map((n) => `mov z${n}.d, z${16 + n}.d`),
    '1:',
    ...pass,
    'cbnz x0, 1b; adrl x9, results',
    ...saving,
    ...kept.map((pair) => `ldp ${pair}`),
    'add sp, sp, 64; ret',
  ].join('\n');
}

/** Assembly for LLVM, since GNU's assembler does not know predicates-as-counters yet. */
export const loopsText = (loops: readonly Loop[]): string =>
  [
    '.arch armv9-a+sve2p1',
    '.macro adrl register, place; adrp \\register, \\place; add \\register, \\register, :lo12:\\place; .endm',
    ...loops.map((loop, index) => loopText(loop, `loop${index}`)),
    `.data; .balign 8; .globl loops, loop_count; loop_count: .quad ${loops.length}; loops:`,
    ...loops.map((_, index) => `.quad loop${index}`),
    '',
  ].join('\n');
