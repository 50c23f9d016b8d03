import { readPlainIntegers } from './data.js';
import { defineConstant, nameRegister, readDirective } from './directives.js';
import { AssemblyError, NeedsLinkerError } from './error.js';
import { Expander } from './expander.js';
import { Guesses } from './guesses.js';
import type { FindFile } from './includes.js';
import { readInstruction } from './instructions.js';
import { joinDemangledNames } from './labels.js';
import { MAX_PASSES, MAX_SOURCE_LENGTH } from './limits.js';
import { fromListing } from './listings/listing.js';
import { Program } from './program.js';
import { sourceText } from './source.js';
import { asSymbol, Cursor, statements, type TextOrigin } from './tokens.js';

export interface ReadOptions extends Pick<TextOrigin, 'file' | 'hasLineMarks'> {
  readonly findFile?: FindFile;
}

/** Reads a statement whose labels have been passed, and which is no part of the macro language. */
function readStatement(outer: Cursor, program: Program): void {
  if (readPlainIntegers(outer, program)) return;
  const cursor = new Cursor(joinDemangledNames(outer.tokens.slice(outer.at)));
  const first = asSymbol(cursor.token);
  const second = cursor.tokens[1].text.toLowerCase();
  const define = second === '=' ? defineConstant : second === '.req' ? nameRegister : undefined;
  if (define && first.kind === 'word') {
    cursor.at += 2;
    define(first, cursor, program);
  } else if (cursor.token.text[0] === '.') readDirective(cursor, program);
  else readInstruction(cursor, program);
  cursor.expectEnd();
  outer.skipRest();
}

/** Adds plain source, with no literals or subsections, to a program that has been read. */
export const readMore = (source: string, program: Program): void =>
  new Expander(program, readStatement).read(statements(source));

/** Reads a source, or a listing of one. */
export function readProgram(source: string | Uint8Array, options: ReadOptions = {}): Program {
  const start = { line: 1, column: 1, file: options.file };
  if (source.length > MAX_SOURCE_LENGTH)
    throw new AssemblyError(start, `the source is over ${MAX_SOURCE_LENGTH >> 20} MiB long`);
  const written = sourceText(source);
  if (written.startsWith('\x7fELF')) throw new AssemblyError(start, 'this is an ELF file, not assembly text');
  const { text, unlinked } = fromListing(written);
  const guesses = new Guesses();
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const program = new Program(guesses);
    if (unlinked) program.unlinked = new NeedsLinkerError({ ...unlinked, file: options.file }, unlinked.reason);
    new Expander(program, readStatement, options.findFile).read(statements(text, options));
    if (program.settle()) return program;
  }
  throw new AssemblyError(start, `its sizes depend on each other, and have not settled after ${MAX_PASSES} passes`);
}
