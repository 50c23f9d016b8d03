import { decode } from './decode.js';
import type { Instruction } from './instruction.js';
import { hasDefaults, parseSyntax, type SyntaxPart, spell } from './syntax.js';

function render(parts: readonly SyntaxPart[], instruction: Instruction): string {
  let text = '';
  for (const part of parts) {
    if (part.kind === 'text') text += part.text;
    else if (part.kind === 'optional')
      text += hasDefaults(part.parts, instruction) ? '' : render(part.parts, instruction);
    else {
      const value = spell(part, instruction);
      text += typeof value === 'bigint' && value > 0n ? `0x${value.toString(16)}` : value;
    }
  }
  return text;
}

function syntaxOf(instruction: Instruction): string {
  const { aliases, syntax } = instruction.encoding;
  return aliases.find(({ inputOnly, when }) => !inputOnly && (when?.(instruction) ?? true))?.syntax ?? syntax;
}

export const instructionText = (instruction: Instruction): string =>
  render(parseSyntax(syntaxOf(instruction)), instruction);

/** The first word of each syntax, where an optional part with a space in it comes later. */
const heads = new Map<string, readonly SyntaxPart[]>();

/** The first word of that text. It reads no operand that only the rest needs. */
export function mnemonicOf(instruction: Instruction): string {
  const syntax = syntaxOf(instruction);
  if (!heads.has(syntax)) heads.set(syntax, parseSyntax(/^[^ (]+(\([^ ]*\))?/.exec(syntax)?.[0] ?? ''));
  return render(heads.get(syntax) as readonly SyntaxPart[], instruction).split(' ', 1)[0];
}

export const hexWord = (word: number): string => (word >>> 0).toString(16).padStart(8, '0');

/** The text of one instruction word as LLVM prints it, or `.inst 0x...` if it is none. */
export function disassemble(word: number): string {
  if (!Number.isInteger(word) || word < -(2 ** 31) || word >= 2 ** 32) {
    throw new TypeError('an instruction word must be a number of 32 bits, such as 0x65a20020');
  }
  const instruction = decode(word);
  return instruction ? instructionText(instruction) : `.inst 0x${hexWord(word)}`;
}
