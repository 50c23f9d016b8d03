// The registers that an instruction's text names, and what the table says that it does with them.
import { assemble } from '../src/index.js';
import { decode } from '../src/isa/decode.js';
import { laneKindsOf, registerUseOf } from '../src/isa/effects/index.js';
import { type Instruction, UNPREDICATED } from '../src/isa/instruction.js';
import { bytesOf, ELEMENT_BYTES, type LaneType } from './lanes.js';

export interface Mention {
  /** The whole register: `z0` for `s0` and `v0.4s`, `x0` for `w0`, `p8` for `pn8`, and `za` for any part of ZA. */
  readonly name: string;
  readonly elementBytes: number | undefined;
  /** Which operand it is in, from 0. A list or an address is one operand. */
  readonly operand: number;
  readonly isAddress: boolean;
  /** It is the W register that chooses rows or columns of ZA. */
  readonly isSelector?: boolean;
}

function arrayMentionsIn(text: string, operand: number): Mention[] | undefined {
  const [, name, suffix, selector] = /\b(za|zt0)\d*[hv]?\b(?:\.([bhsdq]))?(?:\[w(\d+))?/.exec(text) ?? [];
  if (!name) return undefined;
  const array = { name, elementBytes: name === 'za' ? ELEMENT_BYTES[suffix] : 4, operand, isAddress: false };
  return selector ? [array, { ...array, name: `x${selector}`, elementBytes: undefined, isSelector: true }] : [array];
}

/** The registers in some operands, with those inside a range such as `{ z0.s - z3.s }`. */
export function mentionsIn(operands: string): Mention[] {
  const pattern = /\b(pn|[zvqdshbpxw])(\d+)\b(?:\.\d*([bhsdq]))?(?: ?- ?[zv](\d+))?/g;
  return (operands.match(/(?:\{.*?\}|\[.*?\]|[^,])+/g) ?? []).flatMap(
    (text, operand) =>
      arrayMentionsIn(text, operand) ??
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

const decoded = new Map<string, Instruction | undefined>();

/** The text may branch to the label `target`, or refer to `data`. */
function instructionOf(text: string): Instruction | undefined {
  if (!decoded.has(text)) {
    const { buffer, byteOffset, length } = assemble(`${text}\ntarget:\ndata:`).bytes;
    decoded.set(text, length > 0 ? decode(new DataView(buffer, byteOffset).getUint32(0, true)) : undefined);
  }
  return decoded.get(text);
}

/** Whether an instruction needs streaming mode or ZA. */
export const needsSme = (text: string): boolean => Boolean(instructionOf(text)?.encoding.needs);

/** Whether FPMR says how an instruction reads or writes bytes. */
export function usesFp8(text: string): boolean {
  const instruction = instructionOf(text);
  return instruction?.op === 'fp8' || Boolean(instruction?.family.startsWith('fp8'));
}

/** The registers whose values make a difference to what an instruction leaves, and those that it writes. ZA is left out. */
export function usedBy(text: string): { inputs: readonly string[]; results: readonly string[] } {
  const instruction = instructionOf(text);
  const { reads = [], writes = [], keeps = undefined } = instruction ? registerUseOf(instruction) : {};
  const writesTable = /^(?!str)\w+ (\{ )?zt0/.test(text);
  return { inputs: keeps ? [...reads, keeps] : reads, results: writesTable ? ['zt0'] : writes };
}

/** How an instruction reads the lanes of one of its vectors. */
export function elementType(text: string, { name, elementBytes = 1, operand }: Mention): LaneType {
  const instruction = instructionOf(text);
  const bits = 8 * Math.min(elementBytes, 8);
  const isResult = operand === 0;
  const place = isResult ? 'result' : name === `z${instruction?.m}` ? 'secondSource' : 'source';
  const kind = instruction ? laneKindsOf(instruction)[place] : 'integer';
  if (name === 'za' && usesFp8(text)) return `f${bits}` as LaneType;
  if (kind === 'bits') return `x${bits}` as LaneType;
  if (kind !== 'integer' && bits > 8) return kind === 'bfloat' && bits === 16 ? 'bf16' : (`f${bits}` as LaneType);
  // Most integer operations serve both signs, so only Arm's names say which is meant.
  const [mnemonic] = split(text);
  const isUnsigned = /^u(?!zp|sdot|smmla)/.test(mnemonic) || (isResult && /un[bt2]?$|^sqshlu/.test(mnemonic));
  return `${isUnsigned ? 'u' : 'i'}${bits}` as LaneType;
}

export interface VectorWrite {
  readonly registers: readonly string[];
  /** The predicate that picks the lanes, and the size of the elements that it governs. */
  readonly governor?: { readonly predicate: number; readonly elementBytes: number };
}

/** The Z and P registers that an instruction writes. */
export function vectorWriteOf(text: string): VectorWrite {
  const registers = usedBy(text).results.filter((name) => /^[zp]/.test(name));
  const { g = UNPREDICATED, esize = 0 } = instructionOf(text) ?? {};
  // Without a qualifier, a predicate chooses among the sources, and every lane of the result is written.
  const picksLanes = g !== UNPREDICATED && registers.length > 0 && /\bp\d+\/[mz]/.test(text);
  return picksLanes ? { registers, governor: { predicate: g, elementBytes: Math.max(esize / 8, 1) } } : { registers };
}

/** The registers that a program names, each with a type for its lanes: the last size, and float if ever used so. */
export function registerTypes(instructions: Iterable<string>): Map<string, LaneType> {
  const types = new Map<string, LaneType>();
  for (const instruction of instructions) {
    for (const mention of mentionsIn(split(instruction)[1])) {
      const { name, elementBytes } = mention;
      const [known, type] = [types.get(name), elementType(instruction, mention)];
      const staysFloat = known?.includes('f') && bytesOf(known) === elementBytes && !/^(fcvt|flogb)/.test(instruction);
      const copied = /^mov.*, za/.test(instruction) ? types.get('za') : undefined;
      if (copied && bytesOf(copied) === elementBytes) types.set(name, copied);
      else if (elementBytes === undefined || elementBytes > 8) types.set(name, known ?? 'i8');
      else if (!staysFloat) types.set(name, type);
    }
  }
  return types;
}
