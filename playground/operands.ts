// What instructions do with registers, as far as their disassembly shows it.
import { bytesOf, type LaneType } from './lanes.js';

const ELEMENT_BYTES: Readonly<Record<string, number>> = { b: 1, h: 2, s: 4, d: 8, q: 16 };

export interface Mention {
  /** The whole register: `z0` for `s0` and `v0.4s`, `x0` for `w0`, and `p8` for `pn8`. */
  readonly name: string;
  readonly elementBytes: number | undefined;
  /** Which operand it is in, from 0. A list or an address is one operand. */
  readonly operand: number;
  readonly isAddress: boolean;
}

/** The registers in some operands, with those inside a range such as `{ z0.s - z3.s }`. */
export function mentionsIn(operands: string): Mention[] {
  const pattern = /\b(pn|[zvqdshbpxw])(\d+)\b(?:\.\d*([bhsdq]))?(?: ?- ?[zv](\d+))?/g;
  return (operands.match(/(?:\{.*?\}|\[.*?\]|[^,])+/g) ?? []).flatMap((text, operand) =>
    [...text.matchAll(pattern)].flatMap(([, prefix, first, suffix, last = first]) => {
      const bank = prefix.startsWith('p') ? 'p' : 'xw'.includes(prefix) ? 'x' : 'z';
      return Array.from({ length: ((Number(last) - Number(first)) & 31) + 1 }, (_, index) => ({
        name: bank + ((Number(first) + index) & 31),
        elementBytes: ELEMENT_BYTES[suffix ?? prefix],
        operand,
        isAddress: text.trimStart().startsWith('['),
      }));
    }),
  );
}

export function split(instruction: string): [mnemonic: string, operands: string] {
  const [mnemonic] = instruction.split(/\s/, 1);
  return [mnemonic, instruction.slice(mnemonic.length).trim()];
}

const ONLY_READS =
  /^(st(?!l?x)|r?prf|f?c?cm(pe?|n)$|tst$|ptest|wrffr|cterm|[ct]bn?z|bl?r(a[ab]z?)?$|ret|rmif|setf|wf[ei]t|cpyf?[pme]|set[pme])/;

export const writesFirstOperand = (mnemonic: string): boolean => !ONLY_READS.test(mnemonic);

/** The registers that an instruction is there to write. */
export function resultsOf(instruction: string): Mention[] {
  const [mnemonic, operands] = split(instruction);
  const count = !writesFirstOperand(mnemonic) ? 0 : /^ldn?p$/.test(mnemonic) ? 2 : 1;
  return mentionsIn(operands).filter(({ operand }) => operand < count);
}

/** These are easiest to follow in hexadecimal. */
const MOVES_BITS = /^(rev[bhw]|rbit|sxt[bhw]|bext|bdep|bgrp|cnt$|aes|sha\d|sm[34]|rax1|xar|n?bsl|bi[tf]$|bcax|eor3)/;

/** How an instruction reads the lanes of one of its vectors. */
export function elementType(instruction: string, { elementBytes = 1, operand }: Mention): LaneType {
  const [mnemonic] = split(instruction);
  const bytes = Math.min(elementBytes, 8);
  const isResult = operand === 0;
  const isInteger =
    (isResult && /^(fcvt[namzp][su]|flogb)$/.test(mnemonic)) ||
    (!isResult && /^([su]cvtf|fexpa)$/.test(mnemonic)) ||
    (/^(fscale|ftssel|ftsmul)$/.test(mnemonic) && operand === split(instruction)[1].split(',').length - 1);
  if (MOVES_BITS.test(mnemonic)) return `x${bytes * 8}` as LaneType;
  if (/^bf/.test(mnemonic) && bytes === 2) return 'bf16';
  const isFloat = /^b?f|cvtf$/.test(mnemonic) && bytes > 1 && !isInteger;
  const isUnsigned = /^u(?!zp|sdot|smmla)/.test(mnemonic) || (isResult && /un[bt2]?$|^sqshlu/.test(mnemonic));
  return `${isFloat ? 'f' : isUnsigned ? 'u' : 'i'}${bytes * 8}` as LaneType;
}

export interface VectorWrite {
  readonly registers: readonly string[];
  /** The predicate that picks the lanes, and the size of the elements that it governs. */
  readonly governor?: { readonly predicate: number; readonly elementBytes: number };
}

/** The Z and P registers that an instruction writes. */
export function vectorWriteOf(instruction: string): VectorWrite {
  const [mnemonic, operands] = split(instruction);
  const written = resultsOf(instruction).filter(({ name }) => !name.startsWith('x'));
  const registers = written.map(({ name }) => name);
  const predicate = /\bp(\d+)\/[mz]/.exec(operands)?.[1];
  if (predicate === undefined || written.length === 0) return { registers };
  // A conversion's predicate governs the wider of its two sizes.
  const sizes = (mnemonic.includes('cvt') ? mentionsIn(operands) : written).map((it) => it.elementBytes ?? 1);
  return { registers, governor: { predicate: Number(predicate), elementBytes: Math.max(1, ...sizes) } };
}

/** The registers that a program names, each with a type for its lanes: the last size, and float if ever used so. */
export function registerTypes(instructions: Iterable<string>): Map<string, LaneType> {
  const types = new Map<string, LaneType>();
  for (const instruction of instructions) {
    for (const mention of mentionsIn(split(instruction)[1])) {
      const { name, elementBytes } = mention;
      const [known, type] = [types.get(name), elementType(instruction, mention)];
      const staysFloat = known?.includes('f') && bytesOf(known) === elementBytes && !/^(fcvt|flogb)/.test(instruction);
      if (elementBytes === undefined || elementBytes > 8) types.set(name, known ?? 'i8');
      else if (!staysFloat) types.set(name, type);
    }
  }
  return types;
}
