import { isRegister } from './canonical.js';
import { alignmentInBytes, constant, type Directive, dataDirectives, org } from './data.js';
import { AssemblyError, quote, visible } from './error.js';
import { integerOf, readExpression } from './expression.js';
import { demangledName } from './labels.js';
import { MAX_BYTES } from './limits.js';
import { CODE, CONSTANTS, DATA, type Program } from './program.js';
import type { Section, SectionFlags, Subsection } from './sections.js';
import { asSymbol, type Cursor, type Token, textOf, unexpected } from './tokens.js';

const MAX_SUBSECTION = 2 ** 31 - 1;

function sectionFlags(name: string, letters: string | undefined): SectionFlags {
  if (letters !== undefined) {
    return { isLoaded: /[awx]/.test(letters), isCode: letters.includes('x'), isWritable: letters.includes('w') };
  }
  if (/^\.(text(\.|$)|(init|fini)$)/.test(name)) return CODE;
  if (/^\.(rodata|eh_frame|gcc_except_table)(\.|$)/.test(name)) return CONSTANTS;
  return /^\.(debug|note|comment|llvm)/.test(name) ? { ...CONSTANTS, isLoaded: false } : DATA;
}

/** What follows `.section`. With `.pushsection`, the number of a subsection may come after the name. */
function readSection(cursor: Cursor, program: Program, isPushed: boolean): Subsection {
  const first = cursor.token;
  const name = textOf(cursor.item()).replace(/[ "]/g, '');
  if (!name) throw unexpected(first, "a section's name");
  const hasNumber = isPushed && cursor.tokens[cursor.at + 1]?.kind !== 'string' && cursor.skip(',');
  const number = hasNumber ? constant(cursor, program, 0, MAX_SUBSECTION) : 0;
  const letters = cursor.skip(',') ? cursor.take('string', 'flags in double quotes, such as "ax"').text : undefined;
  // After its flags and its type may come the group that it belongs to, or a number that sets it apart.
  const group = /G|o/.test(letters ?? '') || cursor.tokens.some(({ text }) => text === 'unique');
  const rest = textOf(cursor.rest()).replaceAll(' ', '');
  return program.subsectionOf(program.sectionNamed(name, sectionFlags(name, letters), group ? rest : ''), number);
}

function switchToSubsection(section: Section, cursor: Cursor, program: Program): void {
  program.switchTo(program.subsectionOf(section, cursor.isAtEnd ? 0 : constant(cursor, program, 0, MAX_SUBSECTION)));
}

const standardSection =
  (name: string): Directive =>
  (cursor, program) =>
    switchToSubsection(program.sectionNamed(name, sectionFlags(name, undefined)), cursor, program);

function symbolAndComma(cursor: Cursor): Token {
  const name = cursor.symbol();
  cursor.expect(',');
  return name;
}

export function defineConstant(name: Token, cursor: Cursor, program: Program): void {
  if (name.text === '.') org(cursor, program);
  else {
    const [expression, scope] = [readExpression(cursor), program.scope()];
    if (!program.isDemangledAgain(name)) program.symbols.defineConstant(name, () => expression(scope));
  }
}

/** With no alignment given, a symbol is aligned by its size, up to `most` bytes. */
const common =
  (most: number): Directive =>
  (cursor, program) => {
    const name = symbolAndComma(cursor);
    const size = constant(cursor, program, 0, MAX_BYTES);
    const alignment = cursor.skip(',')
      ? alignmentInBytes(cursor, program)
      : Math.min(2 ** Math.floor(Math.log2(size || 1)), most);
    program.inSection(program.sectionNamed('.bss', DATA), () => {
      program.align(alignment);
      program.symbols.defineLabel(name, program.subsection.here);
      program.emit(size);
    });
  };

/** `name .req register`. */
export function nameRegister(name: Token, cursor: Cursor, program: Program): void {
  const token = cursor.next();
  const register = program.registerNames.get(token.text.toLowerCase()) ?? token.text.toLowerCase();
  if (!isRegister(register)) throw unexpected(token, 'a register');
  // As in other assemblers, a name keeps its first meaning until `.unreq`.
  if (!program.registerNames.has(name.text.toLowerCase())) program.registerNames.set(name.text.toLowerCase(), register);
}

/** These say nothing that changes the bytes or what they do here. Every instruction is always accepted. */
const IGNORED = new RegExp(
  `^\\.(${[
    'arch(_extension)?|cpu|aeabi_\\w+|gnu_attribute|variant_pcs|tlsdesc(call|add|ldr)|prefalign',
    'file|loc|loc_mark_labels|ident|cfi_\\w+|stab[dns]|(end)?func|addrsig(_sym)?|cg_profile',
    'type|local|hidden|protected|internal|extern|symver',
    'print|warning|(no)?list|title|sbttl|psize|eject|line|version|noaltmacro',
  ].join('|')})$`,
);

const declare =
  (isWeak: boolean): Directive =>
  (cursor, program) =>
    cursor.list(() => {
      if (cursor.isAtEnd) return;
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
  ...dataDirectives(),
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
  'section sect': (cursor, program) => program.switchTo(readSection(cursor, program, false)),
  subsection: (cursor, program) => switchToSubsection(program.section, cursor, program),
  previous: (_, program) => program.switchTo(program.previous),
  pushsection(cursor, program) {
    program.pushed.push([program.subsection, program.previous]);
    program.switchTo(readSection(cursor, program, true));
  },
  popsection(_, program) {
    const pair = program.pushed.pop();
    if (!pair) throw new AssemblyError(program.place, 'there is no .pushsection before this');
    [program.subsection, program.previous] = pair;
  },

  'equ set equiv': (cursor, program) => defineConstant(symbolAndComma(cursor), cursor, program),
  'comm common': common(16),
  lcomm: common(8),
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
