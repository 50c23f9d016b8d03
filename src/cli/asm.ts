import { existsSync } from 'node:fs';
import { Command } from 'commander';
import { oneOf } from '../assembler/choices.js';
import { NeedsLinkerError, quote } from '../assembler/error.js';
import type { Program } from '../assembler/program.js';
import { readProgram } from '../assembler/statements.js';
import { type AssemblyFile, readAssemblyFile, type SourceFlags } from './assembly-file.js';
import { printListing } from './disasm.js';
import { naming } from './input.js';
import { report, UsageError } from './output.js';

interface AsmOptions extends SourceFlags {
  readonly hex?: boolean;
  readonly object?: boolean;
}

/** A listing takes a line for every four bytes. */
const MAX_LISTED_BYTES = 4 << 20;

function wordsOf(code: Uint8Array): number[] {
  const words = new Uint32Array(Math.ceil(code.length / 4));
  new Uint8Array(words.buffer).set(code);
  return [...words];
}

function linkedWords(name: string, program: Program): number[] {
  const { codeSize } = program.layOut(0);
  checkSize(name, codeSize);
  return wordsOf(program.write(0).subarray(0, codeSize));
}

function objectWords(name: string, program: Program, undefinedNames = new Set<string>()): number[] {
  const sections = program.writeObjectCode((symbol) => undefinedNames.add(quote(symbol)));
  const size = sections.reduce((sum, { length }) => sum + length, 0);
  checkSize(name, size);
  return sections.flatMap(wordsOf);
}

/** The words of a source's code sections, linked at address 0 if that can be done, or else as in an object file. */
function codeWords(name: string, file: AssemblyFile, isObject: boolean): number[] {
  const read = (): Program => readProgram(file.text, file);
  if (isObject) return objectWords(name, read());
  try {
    return linkedWords(name, read());
  } catch (error) {
    if (!(error instanceof NeedsLinkerError)) throw error;
    const missing = new Set<string>();
    const words = objectWords(name, read(), missing);
    const cause = missing.size > 0 ? `does not define ${oneOf([...missing])}` : `needs a linker at line ${error.line}`;
    report(`${name} ${cause}, so what a linker would fill in is listed as zero`);
    return words;
  }
}

function checkSize(name: string, bytes: number): void {
  if (bytes <= MAX_LISTED_BYTES) return;
  throw new UsageError(`${name}: its code takes ${bytes} bytes, and asm lists at most ${MAX_LISTED_BYTES >> 20} MiB`);
}

const collect = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

export const asmCommand = (): Command =>
  new Command('asm')
    .description('assemble a file, and print its code as disasm does')
    .usage('[options] FILE | --hex')
    .argument('[file]', 'assembly text or a listing; a .S file goes through the C preprocessor')
    .option('--hex', 'read the text from stdin')
    .option('--object', 'list the words of an object file, with zero for what a linker fills in')
    .option('-I, --include <folder>', 'look for included files here too', collect)
    .option('-D, --define <name[=value]>', 'define a macro for the C preprocessor', collect)
    .action((path: string | undefined, options: AsmOptions) => {
      const { hex, object = false } = options;
      if (path === undefined && !hex) throw new UsageError('asm takes a file, or --hex to read standard input');
      if (path !== undefined && hex && !existsSync(path)) {
        throw new UsageError(`${path}: no such file; --hex reads the text from standard input`);
      }
      const name = path ?? 'standard input';
      printListing(naming(name, () => codeWords(name, readAssemblyFile(path, options), object)));
    });
