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

/** The first word of that text. Most syntaxes start with it. */
export function mnemonicOf(instruction: Instruction): string {
  const plain = /^[\w.]+(?= |$)/.exec(syntaxOf(instruction));
  return plain ? plain[0] : instructionText(instruction).split(' ', 1)[0];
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
