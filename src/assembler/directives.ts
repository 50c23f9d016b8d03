import { BFLOAT, DOUBLE, type FloatFormat, HALF, SINGLE } from '../softfloat/formats.js';
import { isRegister } from './canonical.js';
import { AssemblyError, quote, visible } from './error.js';
import { type Expression, integerOf, readExpression, readInteger } from './expression.js';
import { readFloat } from './floats.js';
import { demangledName } from './labels.js';
import { MAX_BYTES } from './limits.js';
import { CODE, CONSTANTS, DATA, type Program, writeInteger } from './program.js';
import type { Section, SectionFlags } from './sections.js';
import { asSymbol, type Cursor, quotedBytes, type Token, textOf, unexpected } from './tokens.js';

/** Reads what follows a directive's name. */
type Directive = (cursor: Cursor, program: Program) => unknown;

const MAX_ALIGNMENT_BITS = 16;

/** A number that decides the layout, and so cannot wait for later symbols. */
function constant(cursor: Cursor, program: Program, low: number, high: number): number {
  const { token } = cursor;
  const value = readInteger(cursor, program.scope());
  if (value < low || value > high) throw new AssemblyError(token, `expected ${low} to ${high}, but found ${value}`);
  return Number(value);
}

/** The next argument, which may be empty or missing. */
const optional = (cursor: Cursor, program: Program, low: number, high: number): number | undefined =>
  cursor.skip(',') && cursor.token.text !== ',' ? constant(cursor, program, low, high) : undefined;

function alignmentInBytes(cursor: Cursor, program: Program): number {
  const { token } = cursor;
  const bytes = constant(cursor, program, 0, 2 ** MAX_ALIGNMENT_BITS) || 1;
  if (bytes & (bytes - 1)) throw new AssemblyError(token, `expected a power of two, but found ${bytes}`);
  return bytes;
}

const alignmentInBits = (cursor: Cursor, program: Program): number =>
  2 ** constant(cursor, program, 0, MAX_ALIGNMENT_BITS);

const align =
  (alignment: typeof alignmentInBytes): Directive =>
  (cursor, program) => {
    program.isBare = false;
    program.align(
      alignment(cursor, program),
      optional(cursor, program, -128, 255),
      optional(cursor, program, 0, MAX_BYTES) || undefined,
    );
  };

/** Debugging sections are not kept, so whatever forms their values take need not be known. */
function readData(cursor: Cursor, program: Program): Expression {
  if (program.section.flags.isLoaded) return readExpression(cursor);
  while (!cursor.isAtEnd && cursor.token.text !== ',') cursor.next();
  return () => ({ number: 0n });
}

const leb128 =
  (isSigned: boolean): Directive =>
  (cursor, program) =>
    cursor.list(() => {
      const [{ token }, expression, scope] = [cursor, readData(cursor, program), program.scope()];
      program.emit(...program.lebNumbers.add(() => integerOf(expression(scope), token), isSigned));
    });

const integers =
  (size: number): Directive =>
  (cursor, program) =>
    cursor.list(() => {
      const { token } = cursor;
      program.emitInteger(size, readData(cursor, program), token);
    });

const instructionWords: Directive = (cursor, program) =>
  cursor.list(() => {
    const { token } = cursor;
    program.startInstruction(token);
    program.emitInteger(4, readExpression(cursor), token);
  });

const floats =
  (format: FloatFormat): Directive =>
  (cursor, program) =>
    cursor.list(() => {
      const { token } = cursor;
      program.emitInteger(format.bits / 8, readFloat(cursor, format), token);
    });

const strings =
  (ending: readonly number[]): Directive =>
  (cursor, program) =>
    cursor.list(() => {
      const pieces = [cursor.take('string', 'a string in double quotes')];
      while (cursor.token.kind === 'string') pieces.push(cursor.next());
      const text = pieces.flatMap(quotedBytes).concat(ending);
      program.emit(text.length, (bytes) => bytes.set(text));
    });

function pad(size: number, cursor: Cursor, program: Program): void {
  const fill = optional(cursor, program, -128, 255);
  program.emit(size, fill ? (bytes) => bytes.fill(fill) : undefined);
}

const space: Directive = (cursor, program) => pad(constant(cursor, program, 0, MAX_BYTES), cursor, program);

const org: Directive = (cursor, program) => {
  const { size } = program.section;
  const { token } = cursor;
  const value = readExpression(cursor)(program.scope());
  const offset = integerOf(value.origin === program.section ? { number: value.number } : value, token);
  if (offset < size) throw new AssemblyError(token, `expected ${size} or more, but found ${offset}`);
  pad(Number(offset) - size, cursor, program);
};

const fill: Directive = (cursor, program) => {
  const count = constant(cursor, program, 0, MAX_BYTES);
  const size = optional(cursor, program, 1, 8) ?? 1;
  // Only four bytes of the value are used, as in other assemblers.
  const value = optional(cursor, program, -(2 ** 31), 2 ** 32 - 1) ?? 0;
  const { place } = program;
  program.emit(count * size, (bytes) => {
    if (count > 0) writeInteger(bytes.subarray(0, Math.min(size, 4)), BigInt(value), place);
    for (let done = size; done < bytes.length; done *= 2) bytes.copyWithin(done, 0, done);
  });
};

function sectionFlags(name: string, letters: string | undefined): SectionFlags {
  if (letters !== undefined) {
    return { isLoaded: /[awx]/.test(letters), isCode: letters.includes('x'), isWritable: letters.includes('w') };
  }
  if (/^\.text(\.|$)/.test(name)) return CODE;
  if (/^\.(rodata|eh_frame|gcc_except_table)(\.|$)/.test(name)) return CONSTANTS;
  return /^\.(debug|note|comment|llvm)/.test(name) ? { ...CONSTANTS, isLoaded: false } : DATA;
}

function readSection(cursor: Cursor, program: Program): Section {
  const first = cursor.token;
  let name = '';
  while (!cursor.isAtEnd && cursor.token.text !== ',') name += cursor.next().text.replaceAll('"', '');
  if (!name) throw unexpected(first, "a section's name");
  const letters = cursor.skip(',') ? cursor.take('string', 'flags in double quotes, such as "ax"').text : undefined;
  // After its flags and its type may come the group that it belongs to, or a number that sets it apart.
  const group = /G|o/.test(letters ?? '') || cursor.tokens.some(({ text }) => text === 'unique');
  const rest = textOf(cursor.rest()).replaceAll(' ', '');
  return program.sectionNamed(name, sectionFlags(name, letters), group ? rest : '');
}

const standardSection =
  (name: string): Directive =>
  (_, program) =>
    program.switchTo(program.sectionNamed(name, sectionFlags(name, undefined)));

function symbolAndComma(cursor: Cursor): Token {
  const name = cursor.symbol();
  cursor.expect(',');
  return name;
}

export function defineConstant(name: Token, cursor: Cursor, program: Program): void {
  const [expression, scope] = [readExpression(cursor), program.scope()];
  if (!program.isDemangledAgain(name)) program.symbols.defineConstant(name, () => expression(scope));
}

const common: Directive = (cursor, program) => {
  const name = symbolAndComma(cursor);
  const size = constant(cursor, program, 0, MAX_BYTES);
  const alignment = cursor.skip(',') ? alignmentInBytes(cursor, program) : 16;
  program.inSection(program.sectionNamed('.bss', DATA), () => {
    program.align(alignment);
    program.symbols.defineLabel(name, program.section.here);
    program.emit(size);
  });
};

/** `name .req register`. */
export function nameRegister(name: Token, cursor: Cursor, program: Program): void {
  const token = cursor.next();
  const register = program.registerNames.get(token.text.toLowerCase()) ?? token.text.toLowerCase();
  if (!isRegister(register)) throw unexpected(token, 'a register');
  program.registerNames.set(name.text.toLowerCase(), register);
}

/** These say nothing that changes the bytes or what they do here. Every instruction is always accepted. */
const IGNORED = new RegExp(
  `^\\.(${[
    'arch(_extension)?|cpu|aeabi_\\w+|gnu_attribute|variant_pcs|tlsdesc(call|add|ldr)|prefalign',
    'file|loc|loc_mark_labels|ident|cfi_\\w+|stab[dns]|(end)?func|addrsig(_sym)?|cg_profile',
    'type|local|hidden|protected|internal|extern|symver',
    'print|warning|(no)?list|title|sbttl|noaltmacro',
  ].join('|')})$`,
);

const declare =
  (isWeak: boolean): Directive =>
  (cursor, program) =>
    cursor.list(() => {
      const { text } = cursor.symbol();
      program.globals.add(text);
      if (isWeak) program.weakSymbols.add(text);
    });

const unopened =
  (opener: string): Directive =>
  (_, program) => {
    throw new AssemblyError(program.place, `there is no ${opener} before this`);
  };

/** By their names, with spaces between those that mean the same. */
const directiveTable = (): Readonly<Record<string, Directive>> => ({
  byte: integers(1),
  'hword short 2byte': integers(2),
  'word long int 4byte': integers(4),
  inst: instructionWords,
  'xword dword quad 8byte': integers(8),
  octa: integers(16),
  uleb128: leb128(false),
  sleb128: leb128(true),
  float16: floats(HALF),
  bfloat16: floats(BFLOAT),
  'float single': floats(SINGLE),
  double: floats(DOUBLE),
  ascii: strings([]),
  'asciz string': strings([0]),
  'zero space skip': space,
  fill,
  org,
  'align p2align': align(alignmentInBits),
  balign: align(alignmentInBytes),
  'ltorg pool': (_, program) => program.emitLiteralPool(),

  'error err'(cursor, program) {
    const message = cursor.isAtEnd
      ? 'the source stops here with an error'
      : cursor.string('a message in double quotes');
    throw new AssemblyError(program.place, visible(message));
  },
  endm: unopened('.macro'),
  exitm: unopened('.macro'),
  endr: unopened('.rept, .irp or .irpc'),

  text: standardSection('.text'),
  data: standardSection('.data'),
  bss: standardSection('.bss'),
  rodata: standardSection('.rodata'),
  section: (cursor, program) => program.switchTo(readSection(cursor, program)),
  previous: (_, program) => program.switchTo(program.previous),
  pushsection(cursor, program) {
    program.pushed.push(program.section);
    program.switchTo(readSection(cursor, program));
  },
  popsection(_, program) {
    const section = program.pushed.pop();
    if (!section) throw new AssemblyError(program.place, 'there is no .pushsection before this');
    program.switchTo(section);
  },

  'equ set equiv': (cursor, program) => defineConstant(symbolAndComma(cursor), cursor, program),
  'comm lcomm': common,
  'global globl': declare(false),
  weak: declare(true),
  weakref(cursor, program) {
    const name = symbolAndComma(cursor);
    program.weakSymbols.add(asSymbol(cursor.token).text);
    defineConstant(name, cursor, program);
  },
  size(cursor, program) {
    // A size only adds to what tools can say, so one with demangled names in it is not worth telling apart.
    if (demangledName(cursor.tokens.slice(cursor.at))) return cursor.skipRest();
    const [name, expression, scope] = [symbolAndComma(cursor), readExpression(cursor), program.scope()];
    program.sizes.set(name.text, () => integerOf(expression(scope), name));
  },
  unreq: (cursor, program) => program.registerNames.delete(cursor.take('word', "a register's name").text.toLowerCase()),
});

let directives: ReadonlyMap<string, Directive> | undefined;

export function readDirective(cursor: Cursor, program: Program): void {
  directives ??= new Map(
    Object.entries(directiveTable()).flatMap(([names, read]) => names.split(' ').map((name) => [`.${name}`, read])),
  );
  const token = cursor.next();
  const name = token.text.toLowerCase();
  const read = directives.get(name);
  if (read) read(cursor, program);
  else if (IGNORED.test(name) || !program.section.flags.isLoaded) cursor.skipRest();
  else throw new AssemblyError(token, `the directive ${quote(token.text)} is not supported`);
}
