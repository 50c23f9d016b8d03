// Turns a listing back into source, line for line.
// An instruction's text counts, and not its word, so that a pasted listing can be edited.
import { disassemble } from '../../isa/disassemble.js';
import { quote } from '../error.js';
import { NO_THREAD_DATA } from '../modifiers.js';
import { isListing, type Line, type Relocation, type Row, readLines } from './lines.js';
import { modifierFor, type Target, targetIn, withOperand } from './relocations.js';

/** Something that a linker has yet to fill in, and that the listing does not say enough about. */
export interface Unlinked {
  readonly line: number;
  readonly column: number;
  readonly reason: string;
}

export interface ListedSource {
  readonly text: string;
  readonly unlinked?: Unlinked;
}

/** In an object file, the addresses of each section start from 0. */
class ListedSection {
  readonly rows = new Map<bigint, PlacedRow>();
  /** Where each symbol is. A name that stands twice has no one place. */
  readonly symbols = new Map<string, bigint | undefined>();

  constructor(
    readonly name: string | undefined,
    /** All the sections of its file. */
    readonly siblings: Map<string, ListedSection>,
  ) {
    if (name) siblings.set(name, this);
  }
}

interface PlacedRow extends Row {
  readonly line: number;
  readonly section: ListedSection;
  /** Its address, or in a listing that shows none, the bytes that come before it. */
  readonly place?: bigint;
  readonly labels: Set<string>;
  relocation?: Relocation;
}

/** Added to the count of bytes where some are left out, so that nothing is found by counting across them. */
const UNKNOWN_GAP = 1n << 48n;
const NEEDS_RELOCATIONS = 'a linker has yet to fill in this address: list the object file with -dr, which names it';

/** The distance to the target that a word has. */
function distanceIn(word: number | undefined): bigint | undefined {
  const digits = word === undefined ? undefined : /[ #](-?)(\d+|0x[\da-f]+)$/.exec(disassemble(word));
  return digits ? BigInt(digits[2]) * (digits[1] ? -1n : 1n) : undefined;
}

/** In an object file, a symbol that is global is left to the linker, as it was in the file that was listed. */
const globally = (text: string, name: string): string => `${text}; .global ${name}`;

class Listing {
  unlinked: Unlinked | undefined;
  private readonly rows = new Map<number, PlacedRow>();
  private readonly names = new Set<string>();
  private readonly hasAddresses: boolean;
  private readonly hasRelocations: boolean;

  constructor(private readonly lines: readonly Line[]) {
    this.hasAddresses = lines.some(({ row }) => row?.address !== undefined);
    this.hasRelocations = lines.some(({ relocation }) => relocation);
    // The lines of `svejit disasm` have no addresses and no symbols, and their targets are distances already.
    const isCounted = !this.hasAddresses && lines.some(({ symbol, row }) => symbol || row?.text.endsWith('>'));
    let section = new ListedSection(undefined, new Map());
    let [count, symbols, last]: [bigint, string[], PlacedRow?] = [0n, []];
    for (const [line, { file, section: name, symbol, row, relocation, isZeros }] of lines.entries()) {
      if (file || name) [section, count] = [new ListedSection(name, file ? new Map() : section.siblings), 0n];
      if (symbol) symbols.push(symbol);
      if (isZeros) [count, last] = [count + UNKNOWN_GAP, undefined];
      if (row) {
        last = { ...row, line, section, place: isCounted ? count : row.address, labels: new Set() };
        this.add(last, symbols);
        [count, symbols] = [count + 4n, []];
      }
      if (relocation) this.attach(relocation, last, line);
    }
  }

  source(): string {
    const texts = new Map([...this.rows].map(([line, row]) => [line, this.textOf(row)]));
    const lines = this.lines.map(({ symbol, isZeros, other = '' }, line) => {
      const row = this.rows.get(line);
      const labels = [...(symbol ? this.label(symbol) : []), ...(row?.labels ?? [])].map((name) => `${name}:`).join('');
      return row ? labels.padEnd(row.column) + texts.get(line) : labels + (isZeros ? this.zerosAt(line) : other);
    });
    return lines.join('\n');
  }

  private add(row: PlacedRow, symbols: readonly string[]): void {
    const { line, place, section } = row;
    this.rows.set(line, row);
    if (place !== undefined && !section.rows.has(place)) section.rows.set(place, row);
    for (const name of symbols) section.symbols.set(name, section.symbols.has(name) ? undefined : place);
  }

  private attach(relocation: Relocation, row: PlacedRow | undefined, line: number): void {
    const { type, address = row?.address } = relocation;
    if (type === 'NONE') return;
    if (row && address === (row.address ?? address)) row.relocation = relocation;
    else this.refuse({ line, column: 0 }, `only a linker can fill in R_AARCH64_${type}`);
  }

  /** Static functions of several files may share a name. The first keeps it. */
  private label(name: string): string[] {
    if (this.names.has(name)) return [];
    this.names.add(name);
    return [JSON.stringify(name)];
  }

  private zerosAt(line: number): string {
    const near = (step: number): PlacedRow | undefined =>
      Array.from({ length: 8 }, (_, index) => this.rows.get(line + step * (index + 1))).find(Boolean);
    const [before, after] = [near(-1), near(1)];
    if (!before || !after || before.section !== after.section) return '';
    if (before.address !== undefined && after.address !== undefined) {
      return after.address > before.address + 4n ? `.zero ${after.address - before.address - 4n}` : '';
    }
    const isPadding = this.lines.slice(line, after.line).some(({ symbol }) => symbol);
    return isPadding ? '' : '.error "with no addresses, the length of these zeros is unknown: list them with -z"';
  }

  private refuse({ line, column }: Pick<PlacedRow, 'line' | 'column'>, reason: string): void {
    if (!this.unlinked || line + 1 < this.unlinked.line) this.unlinked = { line: line + 1, column: column + 1, reason };
  }

  /** The text of a row whose operand stays zero. That can be listed, but not run. */
  private unfilled(row: PlacedRow, reason: string): string {
    this.refuse(row, reason);
    return targetIn(row.text) ? withOperand(row.text, '0') : row.text;
  }

  private textOf(row: PlacedRow): string {
    if (row.relocation) return this.relocated(row, row.relocation);
    const target = row.place === undefined ? undefined : targetIn(row.text);
    if (!target) return row.text;
    const place = row.place as bigint;
    const address = this.addressOf(target, row);
    if (!this.hasRelocations && this.isUnfilled(row, target, address)) return this.guessed(row, target);
    if (address === undefined) return target.symbol ? this.toSymbol(row, target.symbol, target.offset) : row.text;
    if (row.text.startsWith('adrp')) {
      const distance = this.hasAddresses ? address - (place & ~0xfffn) : distanceIn(row.word);
      return distance === undefined
        ? this.unfilled(row, NEEDS_RELOCATIONS)
        : target.start + BigInt.asIntN(64, distance);
    }
    const destination = row.section.rows.get(address);
    return target.start + (destination ? this.labelOf(destination, '.L') : BigInt.asIntN(64, address - place));
  }

  private labelOf({ line, labels }: PlacedRow, prefix: string): string {
    labels.add(prefix + line);
    return prefix + line;
  }

  /** A target's place, as it is written, or else from its symbol, or else from the instruction's word. */
  private addressOf(
    { address, symbol = '', offset }: Target,
    { section, word, place = 0n }: PlacedRow,
  ): bigint | undefined {
    if (this.hasAddresses && address !== undefined) return address;
    const [start, distance] = [section.symbols.get(symbol), distanceIn(word)];
    if (start !== undefined) return start + offset;
    return distance === undefined ? undefined : place + distance;
  }

  /** Whether an instruction is one that has a relocation, in a listing that shows none. */
  private isUnfilled({ text, word, place, section }: PlacedRow, target: Target, address: bigint | undefined): boolean {
    const { symbol, offset, hasPrefix } = target;
    const isObject = section.rows.has(0n);
    if (word !== undefined && distanceIn(word) !== 0n) return false;
    if (text.startsWith('adrp')) return isObject && (word !== undefined || address === 0n);
    // GNU shows the relocation's symbol, at the address that this has in its own section.
    const isElsewhere =
      symbol !== undefined && offset === 0n && !section.symbols.has(symbol) && section.symbols.size > 0;
    if (address !== place) return word !== undefined || (isElsewhere && isObject && address === 0n);
    // LLVM shows the instruction itself, which only a branch that is no call may mean.
    return isElsewhere || /^bl\s/.test(text) || (hasPrefix && isObject && !/^adr\s/.test(text));
  }

  /** With no relocation to go by, the symbol that is shown counts, unless it may just be the one nearest to zero. */
  private guessed(row: PlacedRow, { symbol, offset, hasPrefix }: Target): string {
    const { name = '.text', siblings, symbols } = row.section;
    const isAlone = name === '.text' && siblings.size <= 1;
    const isSure = symbol !== undefined && (isAlone || symbols.get(symbol) !== 0n);
    if (!isSure || hasPrefix || offset !== 0n || !/^bl?\s/.test(row.text)) return this.unfilled(row, NEEDS_RELOCATIONS);
    return this.toSymbol(row, symbol, 0n);
  }

  private toSymbol(row: PlacedRow, symbol: string, addend: bigint): string {
    return this.relocated(row, { type: 'CALL26', symbol, addend });
  }

  private relocated(row: PlacedRow, { type, symbol, addend }: Relocation): string {
    const modifier = modifierFor(type);
    if (modifier === undefined) {
      return this.unfilled(
        row,
        type.startsWith('TLS') ? NO_THREAD_DATA : `only a linker can fill in R_AARCH64_${type}`,
      );
    }
    // A static function is named by its section and its offset there.
    const section = row.section.name === symbol ? row.section : row.section.siblings.get(symbol);
    const destination = section?.rows.get(addend);
    if (!destination && (section || symbol.startsWith('.'))) {
      const missing = quote(addend === 0n ? symbol : `${symbol}+0x${addend.toString(16)}`);
      return this.unfilled(row, `this needs ${missing}, which is not in the listing: use the compiler's -S output`);
    }
    const name = destination ? this.labelOf(destination, '.Lglobal') : JSON.stringify(symbol);
    const operand = modifier + name + (destination || addend === 0n ? '' : `+${addend}`);
    return globally(withOperand(row.text, operand), name);
  }
}

/** The source that a listing stands for. Any other text comes back as it is. */
export function fromListing(text: string): ListedSource {
  if (!isListing(text)) return { text };
  const listing = new Listing(readLines(text));
  return { text: listing.source(), unlinked: listing.unlinked };
}
