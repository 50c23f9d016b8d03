import { AssemblyError, NeedsLinkerError, type Position, quote } from './error.js';
import { type Expression, integerOf, type Scope, type Value } from './expression.js';
import type { Guesses } from './guesses.js';
import { MAX_BYTES, MAX_PENDING } from './limits.js';
import { OFFSET_TABLE } from './modifiers.js';
import {
  alignUp,
  Layout,
  type Literal,
  Section,
  type SectionFlags,
  Subsection,
  tooLarge,
  type Writer,
  writeInteger,
} from './sections.js';
import { Symbols } from './symbols.js';
import type { Token } from './tokens.js';

const NOP = [0x1f, 0x20, 0x03, 0xd5];
const ZEROS = [0];
/** `ldr x16, #8` and `br x16`, before an address. */
const VENEER = 0xd61f0200_58000050n;
const ABSOLUTE = { address: 0 };

export const CODE: SectionFlags = { isLoaded: true, isCode: true, isWritable: false };
export const CONSTANTS: SectionFlags = { isLoaded: true, isCode: false, isWritable: false };
export const DATA: SectionFlags = { isLoaded: true, isCode: false, isWritable: true };

export interface Label {
  readonly name: string;
  readonly address: number;
  readonly size: number;
  readonly isCode: boolean;
  readonly isGlobal: boolean;
}

/** A program as it is read. The size of everything is known at once, and its bytes when `write` gives it an address. */
export class Program {
  readonly symbols: Symbols = new Symbols();
  /** Where each instruction is in the source, by its address. */
  readonly places = new Map<number, Position>();
  /** The sizes that `.size` has given. */
  readonly sizes = new Map<string, () => bigint>();
  readonly globals = new Set<string>();
  /** These are zero if nothing defines them. */
  readonly weakSymbols = new Set<string>();
  /** The names that `.req` has given to registers. */
  readonly registerNames = new Map<string, string>();
  /** No directive has named a section or an alignment, as in a listing from which they were filtered. */
  isBare = true;
  /** What keeps it from being anything but an object file, if it came from the listing of one. */
  unlinked: NeedsLinkerError | undefined;
  /** The statement that is being read. */
  place: Position = { line: 1, column: 1 };
  subsection: Subsection;
  /** Where `.previous` returns to, and the pairs of these two that `.popsection` does. */
  previous: Subsection;
  readonly pushed: [Subsection, Subsection][] = [];

  private readonly sections = new Map<string, Section>();
  private readonly writers: { section: Section; offset: number; size: number; writer: Writer }[] = [];
  private readonly offsetTable = new Map<string, Value>();
  /** The symbols that are branched to, and for those defined elsewhere, a way to reach them at any distance. */
  private readonly targets = new Map<string, Token>();
  private readonly veneers = new Map<string, Value>();
  private external: ((name: string) => number | undefined) | undefined;
  private totalSize = 0;
  private pending = 0;
  private isObject = false;
  /** The last function's label and the local ones after it, if no bytes have come since. */
  private freshLabels: Token[] = [];

  constructor(readonly guesses: Guesses) {
    this.subsection = this.subsectionOf(this.sectionNamed('.text', CODE));
    this.previous = this.subsection;
  }

  get section(): Section {
    return this.subsection.section;
  }

  get hasWritableCode(): boolean {
    return [...this.sections.values()].some(({ flags }) => flags.isCode && flags.isWritable);
  }

  /** Sections of one name are distinct if their groups are. */
  sectionNamed(name: string, flags: SectionFlags, group = ''): Section {
    const key = group ? `${name},${group}` : name;
    const section = this.sections.get(key) ?? new Section(key, name, flags);
    this.sections.set(key, section);
    return section;
  }

  subsectionOf(section: Section, number = 0): Subsection {
    const subsection =
      section.subsections.get(number) ??
      new Subsection(section, this.guesses.subsectionStarts.get(`${number} ${section.key}`) ?? 0);
    section.subsections.set(number, subsection);
    return subsection;
  }

  switchTo(subsection: Subsection): void {
    [this.previous, this.subsection] = [this.subsection, subsection];
    this.isBare = false;
  }

  /** Once demangled, the variants of a constructor or destructor share a name. The first keeps it. */
  isDemangledAgain({ text }: Token): boolean {
    return text.includes('::') && this.symbols.has(text);
  }

  defineLabel(name: Token): void {
    if (this.isDemangledAgain(name)) return;
    // Compilers' constants are loaded in ways that need the alignment which a bare listing has lost.
    if (this.isBare && /^\.LC(PI\d+_)?\d+$/.test(name.text)) this.align(16, ZEROS);
    this.symbols.defineLabel(name, this.subsection.here);
    if (name.text.startsWith('.L')) this.freshLabels.push(name);
    else this.freshLabels = [name];
  }

  /** Adds something to another section than the current one. */
  inSection(place: Section | Subsection, add: () => void): void {
    const current = this.subsection;
    this.subsection = place instanceof Section ? this.subsectionOf(place) : place;
    add();
    this.subsection = current;
  }

  /** What names mean at this point of the source. */
  scope(): Scope {
    const [{ section, end }, time] = [this.subsection, this.symbols.now];
    return {
      lookUp: (name) => (name.text === '.' ? { number: BigInt(end), origin: section } : this.lookUp(name, time)),
      offsetTableEntry: (name) => this.offsetTable.get(name.text) ?? this.undefinedSymbol(name),
      leavesToLinker: ({ origin, isLinkers }, isDistance) =>
        this.isObject && (isLinkers || (origin !== undefined && !(isDistance && origin === section))),
    };
  }

  /** Adds bytes to the current section. With no writer they are zeros. */
  emit(size: number, writer?: Writer): void {
    const { section, subsection } = this;
    this.totalSize += size;
    if (this.totalSize > MAX_BYTES) throw tooLarge(this.place);
    if (writer && section.flags.isLoaded) {
      if (size > 0 && ++this.pending > MAX_PENDING) {
        throw new AssemblyError(
          this.place,
          `the program has over ${MAX_PENDING} instructions and values that wait for addresses`,
        );
      }
      this.writers.push({ section, offset: subsection.end, size, writer });
    }
    subsection.end += size;
    section.size = Math.max(section.size, subsection.end);
    if (this.freshLabels.length > 0) this.freshLabels = [];
  }

  emitBytes(bytes: ArrayLike<number>): void {
    const { section, end } = this.subsection;
    this.emit(bytes.length);
    if (section.flags.isLoaded) for (let at = 0; at < bytes.length; at++) section.setByte(end + at, bytes[at]);
  }

  emitInteger(size: number, expression: Expression, place: Position, scope: Scope = this.scope()): void {
    this.emit(size, (bytes) => {
      const value = expression(scope);
      if (!scope.leavesToLinker(value)) writeInteger(bytes, integerOf(value, place), place);
    });
  }

  /** Pads after data, as GNU does. In a bare listing the labels go with the instruction. Also notes the line of the instruction that comes next. */
  startInstruction(place: Position): void {
    const labels = this.isBare ? this.freshLabels : [];
    if (this.section.flags.isCode) this.align(4, ZEROS);
    for (const label of labels) this.symbols.moveLabel(label, this.subsection.here);
    this.emit(0, (_, address) => void this.places.set(address, place));
  }

  /** Pads to a multiple of some bytes, unless that takes more than `most`. Code is padded with NOPs. */
  align(alignment: number, fill?: ArrayLike<number>, most: number = alignment): void {
    const { section } = this;
    section.alignment = Math.max(section.alignment, alignment);
    const padding = alignUp(this.subsection.end, alignment) - this.subsection.end;
    if (padding === 0 || padding > most) return;
    const pattern = fill ?? (section.flags.isCode ? NOP : undefined);
    if (!pattern || pattern === ZEROS) this.emit(padding);
    else {
      this.emit(padding, (bytes) => {
        for (let at = padding % pattern.length; at < padding; at += pattern.length) bytes.set(pattern, at);
      });
    }
  }

  emitLiteralPool(): void {
    const { literals } = this.subsection;
    for (const literal of [...literals.values()].sort((a, b) => a.bytes - b.bytes)) this.emitLiteral(literal);
    literals.clear();
  }

  /** Makes sure that a symbol's address is stored somewhere, for `:got:`. */
  addToOffsetTable(name: Token): void {
    if (this.offsetTable.has(name.text)) return;
    const literal: Literal = { bytes: 8, expression: (scope) => scope.lookUp(name), scope: this.scope(), place: name };
    this.inSection(this.sectionNamed('.got', CONSTANTS), () =>
      this.offsetTable.set(name.text, this.emitLiteral(literal)),
    );
  }

  /** A scope for a branch to a symbol that may turn out to be defined elsewhere. */
  branchScope(target: Token): Scope {
    if (!this.targets.has(target.text)) this.targets.set(target.text, target);
    const scope = this.scope();
    return { ...scope, lookUp: (name) => this.veneers.get(name.text) ?? scope.lookUp(name) };
  }

  /** Ends a reading, and says whether all its guesses were right. Whatever is added later goes at a section's end. */
  settle(): boolean {
    let wereRight = true;
    for (const section of this.sections.values()) {
      let start = 0;
      for (const [number, subsection] of [...section.subsections].sort(([a], [b]) => a - b)) {
        this.inSection(subsection, () => this.emitLiteralPool());
        wereRight &&= subsection.start === start;
        this.guesses.subsectionStarts.set(`${number} ${section.key}`, start);
        start += subsection.end - subsection.start;
        section.subsections.set(0, subsection);
      }
    }
    return this.guesses.settle() && wereRight;
  }

  /** Says how the sections would stand from an address. */
  layOut(address: number): Layout {
    for (const [name, token] of this.isObject ? [] : this.targets) {
      if (name === '.' || this.symbols.has(name) || this.veneers.has(name)) continue;
      this.inSection(this.sectionNamed('.plt', CODE), () => this.emitVeneer(token));
    }
    return new Layout([...this.sections.values()], address, this.place);
  }

  /** The program's bytes at an address. `external` gives the addresses of symbols that it does not define. */
  write(address: number, external?: (name: string) => number | undefined): Uint8Array {
    if (this.unlinked && !this.isObject) throw this.unlinked;
    const { offsets, size } = this.layOut(address);
    for (const [section, offset] of offsets) section.address = address + offset;
    this.external = external;
    const bytes = new Uint8Array(size);
    for (const [section, offset] of offsets) section.copyTo(bytes.subarray(offset));
    for (const { section, offset, size, writer } of this.writers) {
      const start = (offsets.get(section) as number) + offset;
      writer(bytes.subarray(start, start + size), address + start);
    }
    return bytes;
  }

  /**
   * The code sections, as an object file would hold them: what a linker fills in is zero.
   * `onUndefined` hears of each use of a symbol that the source does not define.
   */
  writeObjectCode(onUndefined: (name: string) => void): Uint8Array[] {
    this.isObject = true;
    const bytes = this.write(0, (name) => {
      onUndefined(name);
      return 0;
    });
    const code = [...this.sections.values()].filter(({ flags }) => flags.isCode);
    return code.map(({ address = 0, size }) => bytes.subarray(address, address + size));
  }

  /** After `write`, where the addresses of constructors are stored, in the order in which they run. */
  initializerSlots(): number[] {
    const priority = ({ name }: Section): number => Number(name.split('.')[2] ?? 2 ** 16);
    return [...this.sections.values()]
      .filter(({ name }) => /^\.init_array(\.\d+)?$/.test(name))
      .sort((a, b) => priority(a) - priority(b))
      .flatMap(({ address = 0, size }) => Array.from({ length: size >> 3 }, (_, index) => address + 8 * index));
  }

  /** After `write`, where each label is. Those that compilers mark as their own, with `.L`, are left out. */
  *labels(): Generator<Label> {
    for (const [name, { number, origin }] of this.symbols.entries()) {
      if (!(origin instanceof Section) || origin.address === undefined || name.startsWith('.L')) continue;
      const size = Number(this.sizes.get(name)?.() ?? 0);
      yield {
        name,
        address: origin.address + Number(number),
        size,
        isCode: origin.flags.isCode,
        isGlobal: this.globals.has(name),
      };
    }
  }

  private emitVeneer(name: Token): void {
    this.align(8);
    this.veneers.set(name.text, this.subsection.here);
    this.emit(8, (bytes) => writeInteger(bytes, VENEER, name));
    this.emitInteger(8, () => this.externalSymbol(name), name);
  }

  private emitLiteral(literal: Literal): Value {
    this.align(literal.bytes, ZEROS);
    literal.location = this.subsection.here;
    this.emitInteger(literal.bytes, literal.expression, literal.place, literal.scope);
    return literal.location;
  }

  private lookUp(name: Token, time: number): Value {
    const value = this.symbols.find(name, time) ?? this.externalSymbol(name);
    // Another file may take over a global symbol.
    return this.isObject && value.origin && this.globals.has(name.text) ? { ...value, isLinkers: true } : value;
  }

  private externalSymbol(name: Token): Value {
    const table = name.text === OFFSET_TABLE && this.sections.get('.got');
    if (table) return { number: 0n, origin: table };
    const isLocal = name.kind !== 'word' || (this.isObject && name.text.startsWith('.L'));
    const fallback = this.isWritten && this.weakSymbols.has(name.text) ? 0 : undefined;
    const address = isLocal ? undefined : (this.external?.(name.text) ?? fallback);
    return address === undefined ? this.undefinedSymbol(name) : { number: BigInt(address), origin: ABSOLUTE };
  }

  private get isWritten(): boolean {
    return this.sections.get('.text')?.address !== undefined;
  }

  private undefinedSymbol(name: Token): never {
    const { kind, text } = name;
    if (kind === 'number') {
      throw new AssemblyError(
        name,
        `there is no label ${quote(text.slice(0, -1))} ${/f$/i.test(text) ? 'after' : 'before'} this`,
      );
    }
    if (this.isWritten) throw new NeedsLinkerError(name, `${quote(text)} is not defined`);
    throw new AssemblyError(name, `${quote(text)} is not defined before this, where its value is needed`);
  }
}
