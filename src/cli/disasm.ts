import { existsSync } from 'node:fs';
import { Command } from 'commander';
import { ElfFile, PF, SHF } from '../elf/file.js';
import { disassemble, hexWord } from '../isa/disassemble.js';
import { parseWords } from './hex-words.js';
import { decodeText, naming, readInput } from './input.js';
import { printAsObjdump } from './listing.js';
import { print, UsageError } from './output.js';

const WORDS_PER_WRITE = 4096;

/** Prints a line a word: eight hex digits, two spaces and the text. */
export function printListing(words: readonly number[]): void {
  for (let first = 0; first < words.length; first += WORDS_PER_WRITE) {
    const lines = words.slice(first, first + WORDS_PER_WRITE).map((word) => `${hexWord(word)}  ${disassemble(word)}\n`);
    print(lines.join(''));
  }
}

/** The words of a file's code sections, or of its code segments if it has no sections. */
function codeWords(file: ElfFile): number[] {
  const parts =
    file.sections.length > 0
      ? file.sections.filter(({ flags }) => flags & SHF.EXECUTE).map((section) => file.sectionData(section))
      : file.loadable.filter(({ flags }) => flags & PF.EXECUTE).map((segment) => file.segmentData(segment));
  return parts.flatMap((part) => part.entries(4, (at) => part.u32(at)));
}

export const disasmCommand = (): Command =>
  new Command('disasm')
    .description("print the instructions of an ELF file's code, or of words in hex")
    .usage('[--listing] FILE | --hex [WORDS...]')
    .argument('[input...]', 'a file, or with --hex the words')
    .option('--hex', 'take words or bytes in hex, from stdin if none are given')
    .option('--listing', 'print addresses, symbols and branch targets, as objdump does')
    .action((inputs: string[], { hex, listing }: { hex?: boolean; listing?: boolean }) => {
      if (hex && listing) throw new UsageError('--listing takes a file, and cannot go with --hex');
      if (hex) return printListing(parseWords(inputs.length > 0 ? inputs.join(' ') : decodeText(readInput())));
      if (inputs.length !== 1) throw new UsageError('disasm takes one file, or --hex and words');
      if (/^(0x)?[\da-f]{8}$/i.test(inputs[0]) && !existsSync(inputs[0])) {
        throw new UsageError(`${inputs[0]}: no such file; an instruction word needs --hex before it`);
      }
      if (listing) return naming(inputs[0], () => printAsObjdump(inputs[0], new ElfFile(readInput(inputs[0]))));
      printListing(naming(inputs[0], () => codeWords(new ElfFile(readInput(inputs[0])))));
    });
