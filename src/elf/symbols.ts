import { type ElfFile, SHT } from './file.js';
import { type Reader, unlessDamaged } from './reader.js';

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

/** `$x` and `$d` only mark code and data. It reads the bytes of a name, so that names need not be decoded. */
function isNamed({ bytes }: Reader, at: number): boolean {
  if (bytes[at] !== 0x24) return bytes[at] > 0;
  return !/^[xd][.\0]/.test(String.fromCharCode(bytes[at + 1], bytes[at + 2]));
}

const guestSymbol = (entry: SymbolEntry, address: number, isWeak: boolean): GuestSymbol => ({
  name: entry.name,
  address,
  size: entry.size,
  kind: KINDS[entry.type],
  isGlobal: entry.binding !== STB.LOCAL,
  isWeak,
});

/** The entries that name something, given where each is. */
export const placeSymbols = (
  entries: readonly SymbolEntry[],
  addressOf: (entry: SymbolEntry) => number | undefined,
  givesWay: (entry: SymbolEntry) => boolean = isWeak,
): GuestSymbol[] =>
  entries.flatMap((entry) => {
    const { name, type, section } = entry;
    if (!name || !KINDS[type] || section === SHN.UNDEFINED || /^\$[xd](\.|$)/.test(name)) return [];
    const address = addressOf(entry);
    return address === undefined ? [] : guestSymbol(entry, address, givesWay(entry));
  });

/** Symbols that are read one at a time. An entry that names nothing has NaN for its address. */
export interface SymbolList {
  readonly addresses: readonly number[];
  symbol(index: number): GuestSymbol;
}

/** The symbols of a linked file that was moved by `bias`. Code runs without them, so a damaged table counts as none. */
export function linkedSymbols(file: ElfFile, bias: number): SymbolList | [] {
  const sections = unlessDamaged(() => symbolSections(file));
  if (!sections) return [];
  const [table, names] = sections;
  const view = new DataView(table.bytes.buffer, table.bytes.byteOffset);
  const addressAt = (at: number): number => {
    const section = view.getUint16(at + 6, true);
    const isPlaced = section !== SHN.UNDEFINED && section !== SHN.ABSOLUTE && KINDS[view.getUint8(at + 4) & 15];
    if (!isPlaced || !isNamed(names, view.getUint32(at, true))) return Number.NaN;
    return view.getUint32(at + 8, true) + view.getUint32(at + 12, true) * 2 ** 32 + bias;
  };
  const symbol = (index: number): GuestSymbol => {
    const entry = readSymbol(table, names, index * SYMBOL_BYTES);
    return guestSymbol(entry, entry.value + bias, isWeak(entry));
  };
  return { addresses: table.entries(SYMBOL_BYTES, addressAt), symbol };
}
