// Instructions whose last operand is an address, given as a distance from their own.
import { decode } from './decode.js';
import { disassemble as disassembleAlone, instructionText } from './disassemble.js';
import type { Instruction } from './instruction.js';

/** The address that a branch, ADR, ADRP or literal load at `pc` names. It wraps at 64 bits. */
export function addressNamed({ encoding, imm }: Instruction, pc: number | bigint): bigint | undefined {
  const [, kind] = encoding.syntax.match(/#<(Label|Page):imm>$/) ?? [];
  return kind ? BigInt.asUintN(64, (kind === 'Page' ? BigInt(pc) & ~0xfffn : BigInt(pc)) + BigInt(imm)) : undefined;
}

/** An instruction's text, with the address that it names in place of the distance. */
export function textAt(instruction: Instruction, pc: number | bigint, show: (address: bigint) => string): string {
  const [text, address] = [instructionText(instruction), addressNamed(instruction, pc)];
  return address === undefined ? text : text.slice(0, text.lastIndexOf('#')) + show(address);
}

/** Such as `<main+0x1c>`. */
export function symbolWords({ name, address }: { name: string; address: number }, at: number | bigint): string {
  const offset = BigInt(at) - BigInt(address);
  return `<${name}${offset === 0n ? '' : offset > 0n ? `+0x${offset.toString(16)}` : `-0x${(-offset).toString(16)}`}>`;
}

/** The index with which `Array.from(words, disassemble)` would call next, if it seems to be the caller. */
let nextIndex: number | undefined;

/** `Array.from` passes an index where the pc would be. No pc is odd, so 1 gives it away, and so does what follows on. */
function isIndex(pc: number | bigint | undefined): boolean {
  const isNext = pc === 1 || (pc !== undefined && pc === nextIndex);
  nextIndex = isNext ? (pc as number) + 1 : undefined;
  return isNext;
}

/** The text of one instruction word as LLVM prints it, or `.inst 0x...` if it is none. Given its `pc`, targets are addresses. */
export function disassemble(word: number, pc?: number | bigint): string;
export function disassemble(word: number, pc?: number | bigint, list?: unknown): string {
  const text = disassembleAlone(word);
  // `words.map(disassemble)` passes an index and the array.
  if (list !== undefined || isIndex(pc) || pc === undefined) return text;
  if (typeof pc !== 'bigint' && !Number.isSafeInteger(pc))
    throw new TypeError('the pc must be a safe integer or a bigint');
  const instruction = decode(word);
  return instruction ? textAt(instruction, pc, (address) => `0x${address.toString(16)}`) : text;
}
