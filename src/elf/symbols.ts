import { type ElfFile, SHT } from './file.js';
import { ElfError, type Reader } from './reader.js';

export const SYMBOL_BYTES = 24;
export const SHN = { UNDEFINED: 0, ABSOLUTE: 0xfff1, COMMON: 0xfff2 } as const;
export const STT = { NONE: 0, OBJECT: 1, FUNCTION: 2, TLS: 6, INDIRECT: 10 } as const;
export const STB = { LOCAL: 0, GLOBAL: 1, WEAK: 2, UNIQUE: 10 } as const;

/** An entry of a symbol table, as the file has it. */
export interface SymbolEntry {
  readonly name: string;
  readonly type: number;
  readonly binding: number;
  readonly section: number;
  readonly value: number;
  readonly size: number;
}

/** A symbol in guest memory. Its name may be any text. */
export interface GuestSymbol {
  readonly name: string;
  readonly address: number;
  readonly size: number;
  /** An `indirect` symbol is a function that returns the real function's address. A `label` has no type. */
  readonly kind: 'function' | 'indirect' | 'data' | 'label';
  readonly isGlobal: boolean;
  /** Several files may define it, and all use one of their definitions. */
  readonly isWeak?: boolean;
}

export const isWeak = ({ binding, section }: SymbolEntry): boolean =>
  binding === STB.WEAK || binding === STB.UNIQUE || section === SHN.COMMON;

const KINDS: Readonly<Record<number, GuestSymbol['kind']>> = {
  [STT.NONE]: 'label',
  [STT.OBJECT]: 'data',
  [STT.FUNCTION]: 'function',
  [STT.INDIRECT]: 'indirect',
};

export function readSymbol(table: Reader, names: Reader, at: number): SymbolEntry {
  const info = table.u8(at + 4);
  return {
    name: names.string(table.u32(at)),
    type: info & 15,
    binding: info >> 4,
    section: table.u16(at + 6),
    value: table.u64(at + 8),
    size: table.u64(at + 16),
  };
}

/** The table and the names of all symbols, or of a stripped file's dynamic ones. */
function symbolSections(file: ElfFile): [table: Reader, names: Reader] | undefined {
  const section =
    file.sections.find(({ type }) => type === SHT.SYMTAB) ?? file.sections.find(({ type }) => type === SHT.DYNSYM);
  return section && [file.sectionData(section), file.sectionData(file.section(section.link))];
}

export function symbolEntries(file: ElfFile): SymbolEntry[] {
  const sections = symbolSections(file);
  return sections?.[0].entries(SYMBOL_BYTES, (at) => readSymbol(...sections, at)) ?? [];
}

/** The entries with the highest value up to a limit. It reads no other's name, which is what takes the time. */
function nearestEntries(file: ElfFile, limit: number): SymbolEntry[] {
  const sections = symbolSections(file);
  if (!sections) return [];
  const [table] = sections;
  let highest = -1;
  let places: number[] = [];
  for (let at = 0; at + SYMBOL_BYTES <= table.bytes.length; at += SYMBOL_BYTES) {
    const value = table.u64(at + 8);
    if (value < highest || value > limit) continue;
    if (value > highest) places = [];
    highest = value;
    places.push(at);
  }
  return places.map((at) => readSymbol(...sections, at));
}

/** The entries that name something, given where each is. `$x` and `$d` only mark code and data. */
export function placeSymbols(
  entries: readonly SymbolEntry[],
  addressOf: (entry: SymbolEntry) => number | undefined,
  givesWay: (entry: SymbolEntry) => boolean = isWeak,
): GuestSymbol[] {
  const symbols: GuestSymbol[] = [];
  for (const entry of entries) {
    const { name, size, type, section, binding } = entry;
    if (!name || !KINDS[type] || section === SHN.UNDEFINED || /^\$[xd](\.|$)/.test(name)) continue;
    const address = addressOf(entry);
    if (address !== undefined)
      symbols.push({
        name,
        address,
        size,
        kind: KINDS[type],
        isGlobal: binding !== STB.LOCAL,
        isWeak: givesWay(entry),
      });
  }
  return symbols;
}

/** Of two names for one address, people know the one with a size, the global one, and the one with fewer underscores. */
const obscurity = ({ name, size, isGlobal }: GuestSymbol): number =>
  (size > 0 ? 0 : 8) + (isGlobal ? 0 : 4) + Number(name.startsWith('_')) + Number(name.startsWith('__'));

const inOrder = (symbols: GuestSymbol[]): GuestSymbol[] =>
  symbols.sort((a, b) => a.address - b.address || obscurity(b) - obscurity(a));

/** How many of some symbols in order lie at an address or below it. */
function countUpTo(symbols: readonly GuestSymbol[], address: number): number {
  let [low, high] = [0, symbols.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (symbols[middle].address <= address) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** After so many searches of an unsorted table, reading and sorting all of it is cheaper. */
const MAX_SEARCHES = 64;

/** The linked file that some symbols come from. */
export interface Origin {
  readonly file: ElfFile;
  /** What was added to the file's own addresses. */
  readonly bias: number;
  /** Known only of a file that the guest has opened. */
  readonly path?: string;
}

/** One file's symbols, read when first asked for. */
export class SymbolTable {
  private sorted: readonly GuestSymbol[] | undefined;
  private byName: Map<string, GuestSymbol> | undefined;
  private searches = 0;

  constructor(
    /** Given an address, it may give only the nearest symbols at or below it, or none if it cannot tell. */
    private readonly read: (near?: number) => GuestSymbol[],
    private readonly findOrigin?: () => Origin | undefined,
  ) {}

  /** The symbols of a linked file, which is found when it is first needed. */
  static of(find: () => Origin | undefined): SymbolTable {
    let found: [Origin | undefined] | undefined;
    const origin = (): Origin | undefined => {
      found ??= [find()];
      return found[0];
    };
    return new SymbolTable((near) => {
      const { file, bias = 0 } = origin() ?? {};
      return file ? readLinkedSymbols(file, bias, near) : [];
    }, origin);
  }

  get origin(): Origin | undefined {
    return this.findOrigin?.();
  }

  /** In order of address, and at one address the best-known name last. */
  get all(): readonly GuestSymbol[] {
    this.sorted ??= inOrder(this.read());
    return this.sorted;
  }

  find(name: string): GuestSymbol | undefined {
    if (!this.byName) {
      const globalsLast = this.all.toSorted((a, b) => Number(a.isGlobal) - Number(b.isGlobal));
      this.byName = new Map(globalsLast.map((symbol) => [symbol.name, symbol]));
    }
    return this.byName.get(name);
  }

  /** The symbol that holds an address. One with no size reaches up to the next. */
  at(address: number): GuestSymbol | undefined {
    const nearby = this.sorted || ++this.searches > MAX_SEARCHES ? [] : this.read(address);
    const all = nearby.length > 0 ? inOrder(nearby) : this.all;
    const symbol = all[countUpTo(all, address) - 1];
    return symbol && (symbol.size === 0 || address < symbol.address + symbol.size) ? symbol : this.wholeFile();
  }

  /** The next address at which `at` may give another symbol. */
  boundaryAfter(address: number): number {
    const { all } = this;
    const index = countUpTo(all, address);
    const end = index > 0 ? all[index - 1].address + all[index - 1].size : 0;
    return Math.min(all[index]?.address ?? Infinity, end > address ? end : Infinity);
  }

  /** Libraries are mostly stripped of their local symbols, so other addresses count from the file's name. */
  private wholeFile(): GuestSymbol | undefined {
    const { path, bias = 0 } = this.origin ?? {};
    const name = path?.slice(path.lastIndexOf('/') + 1);
    return name ? { name, address: bias, size: 0, kind: 'label', isGlobal: false } : undefined;
  }
}

/** The symbols of a linked file that was moved by `bias`. Code runs without them, so a damaged table counts as none. */
export function readLinkedSymbols(file: ElfFile, bias: number, near?: number): GuestSymbol[] {
  const addressOf = ({ section, value }: SymbolEntry): number | undefined =>
    section === SHN.ABSOLUTE ? undefined : value + bias;
  try {
    return placeSymbols(near === undefined ? symbolEntries(file) : nearestEntries(file, near - bias), addressOf);
  } catch (error) {
    if (error instanceof ElfError) return [];
    throw error;
  }
}
