import { alignUp, PAGE_SIZE } from '../core/addresses.js';
import { type ElfFile, type Section, SHF, SHT } from './file.js';
import { checkedAlignment, type LoadTarget, placeAligned, type SegmentRights } from './image.js';
import {
  type LinkedImage,
  type LinkOptions,
  pointerBytes,
  pointerSlots,
  type Reference,
  resolveSymbols,
  unsupportedRelocation,
} from './linking.js';
import { damaged, ElfError } from './reader.js';
import { type Relocation, SECTION_READERS } from './relocation-tables.js';
import { type RelocationRule, relocationRules } from './relocations.js';
import { SymbolTable } from './symbol-table.js';
import { isWeak, placeSymbols, SHN, STB, STT, type SymbolEntry, symbolEntries } from './symbols.js';

/** A stub is `ldr x16, #8`, `br x16` and an address: a veneer and an entry of the table of addresses in one. */
const VENEER = 0xd61f0200_58000050n;
const STUB_BYTES = 16;
const GOT_SYMBOL = '_GLOBAL_OFFSET_TABLE_';
const MAX_IMAGE_BYTES = 2 ** 32;

interface Fixup {
  readonly section: Section;
  readonly offset: number;
  readonly rule: RelocationRule;
  readonly symbol: SymbolEntry;
  readonly addend: bigint;
  /** Where among the stubs its own is, if it needs one. */
  readonly stub: number | undefined;
}

const isLoaded = ({ flags }: Section): boolean => (flags & (SHF.ALLOC | SHF.TLS)) === SHF.ALLOC;

const rightsOf = ({ flags }: Section): SegmentRights =>
  `r${flags & SHF.WRITE ? 'w' : ''}${flags & SHF.EXECUTE ? 'x' : ''}` as const;

/** A weak or common definition, or one in a COMDAT group, may be repeated by other files. */
const givesWay = (file: ElfFile, symbol: SymbolEntry): boolean =>
  isWeak(symbol) || (symbol.binding !== STB.LOCAL && (file.sections[symbol.section]?.flags & SHF.GROUP) !== 0);

/** A constructor with no priority runs after all that have one. */
const LAST_PRIORITY = 65536;

/** The addresses of the pointers to constructors, in the order in which a linker would have them run. */
function initializerSlots(file: ElfFile, startOf: (section: Section) => number): number[] {
  const lists = file.sections.filter(isLoaded).flatMap((section) => {
    const [, kind, digits] = file.sectionName(section).match(/^\.(init_array|ctors)(?:\.(\d+))?$/) ?? [];
    if (kind !== 'ctors' && section.type !== SHT.INIT_ARRAY && section.type !== SHT.PREINIT_ARRAY) return [];
    const slots = pointerSlots(startOf(section), file.sectionData(section).bytes.length);
    // The older kind of list runs backwards, and numbers its priorities backwards too.
    if (kind === 'ctors') return { slots: slots.reverse(), priority: digits ? 65535 - Number(digits) : LAST_PRIORITY };
    return { slots, priority: section.type === SHT.PREINIT_ARRAY ? -1 : Number(digits ?? LAST_PRIORITY) };
  });
  return lists.sort((a, b) => a.priority - b.priority).flatMap(({ slots }) => slots);
}

function readFixups(file: ElfFile, symbols: readonly SymbolEntry[]): { fixups: Fixup[]; stubBytes: number } {
  const rules = relocationRules();
  const stubs = new Map<string, number>();
  const read = (section: Section, { offset, type, symbol: index, addend }: Relocation): Fixup => {
    const [rule, symbol] = [rules[type], symbols[index]];
    if (addend === undefined)
      throw new ElfError('REL relocations, which have no addends, are not supported in an object file');
    if (!rule) throw unsupportedRelocation(type);
    if (!symbol) throw damaged(`a relocation names symbol ${index}, which does not exist`);
    if (section.type === SHT.NOBITS || offset + rule.bytes > section.size) {
      throw damaged('a relocation lies outside its section');
    }
    const isFar = symbol.section === SHN.UNDEFINED || symbol.type === STT.INDIRECT || givesWay(file, symbol);
    const key = `${index}+${addend}`;
    const needsStub = rule.target === 'got' || (rule.target === 'branch' && isFar) || symbol.type === STT.INDIRECT;
    if (needsStub && !stubs.has(key)) stubs.set(key, stubs.size * STUB_BYTES);
    return { section, offset, rule, symbol, addend, stub: needsStub ? stubs.get(key) : undefined };
  };
  const tables = file.sections.filter(({ type, info }) => SECTION_READERS[type] && isLoaded(file.section(info)));
  if (tables.reduce((sum, { size }) => sum + size, 0) > file.bytes.length) {
    throw damaged('its relocations are larger than the file');
  }
  const fixups = tables.flatMap((table) =>
    (SECTION_READERS[table.type]?.(file.sectionData(table), table.size) ?? [])
      .filter(({ type }) => type !== 0)
      .map((relocation) => read(file.section(table.info), relocation)),
  );
  return { fixups, stubBytes: stubs.size * STUB_BYTES };
}

/** The stubs come first, then the sections and common symbols, on pages by their rights. */
class Layout {
  readonly offsets: Map<Section | SymbolEntry, number> = new Map();
  readonly runs: { start: number; end: number; rights: SegmentRights }[] = [];
  alignment: number = PAGE_SIZE;
  size: number;

  constructor(sections: readonly Section[], commons: readonly SymbolEntry[], stubBytes: number) {
    this.size = stubBytes;
    let start = 0;
    for (const rights of ['rx', 'rwx', 'r', 'rw'] as const) {
      for (const section of sections) if (rightsOf(section) === rights) this.add(section, section.alignment);
      if (rights === 'rw') for (const symbol of commons) this.add(symbol, symbol.value);
      this.size = alignUp(this.size);
      if (this.size > start) this.runs.push({ start, end: this.size, rights });
      start = this.size;
    }
    if (this.size === 0) throw new ElfError('the object file has no code or data');
    if (this.size > MAX_IMAGE_BYTES) throw new ElfError('the object file needs more than 4 GiB of memory');
  }

  private add(piece: Section | SymbolEntry, wanted: number): void {
    const alignment = checkedAlignment(wanted);
    const offset = alignUp(this.size, alignment);
    this.alignment = Math.max(this.alignment, alignment);
    this.offsets.set(piece, offset);
    this.size = offset + piece.size;
  }
}

/** The bytes that a fixup makes of some, for a target. */
function fixed({ rule, symbol }: Fixup, old: Uint8Array, target: bigint, place: bigint, got: bigint): Uint8Array {
  const pageOf = (address: bigint): bigint => address & ~0xfffn;
  const origin = { zero: 0n, place, page: pageOf(place), gotPage: pageOf(got) }[rule.origin];
  const value = (rule.origin === 'page' ? pageOf(target) : target) - origin;
  const isFar = rule.range && (value < rule.range[0] || value >= rule.range[1]);
  if (isFar || value % BigInt(rule.unit ?? 1) !== 0n) {
    const name = symbol.name ? JSON.stringify(symbol.name) : 'a section';
    throw new ElfError(`a reference to ${name} is ${isFar ? 'out of range: compile with -fPIC' : 'misaligned'}`);
  }
  const bytes = old.slice();
  rule.encode(new DataView(bytes.buffer), 0, value);
  return bytes;
}

/** Does a linker's work for one object file, straight into guest memory. */
export function linkObject(file: ElfFile, memory: LoadTarget, options: LinkOptions): LinkedImage {
  const entries = symbolEntries(file);
  const { fixups, stubBytes } = readFixups(file, entries);
  const used = fixups.map(({ symbol }) => symbol).filter(({ name }) => name !== GOT_SYMBOL);
  const elsewhere = resolveSymbols(used, (symbol) => givesWay(file, symbol), options);
  const sections = file.sections.filter(isLoaded);
  const commons = entries.filter(({ section }) => section === SHN.COMMON);
  const layout = new Layout(sections, commons, stubBytes);
  const base = placeAligned(options.place, layout.size, layout.alignment);

  const startOf = (piece: Section | SymbolEntry): number => base + (layout.offsets.get(piece) ?? 0);
  const addressOf = (symbol: SymbolEntry): number | undefined => {
    if (symbol.section === SHN.UNDEFINED) return symbol.name === GOT_SYMBOL ? base : elsewhere.get(symbol.name);
    if (symbol.section === SHN.ABSOLUTE) return symbol.value;
    if (symbol.section === SHN.COMMON) return startOf(symbol);
    const section = file.sections[symbol.section];
    return layout.offsets.has(section) ? startOf(section) + symbol.value : undefined;
  };

  const contents = new Map(sections.map((section) => [section, Uint8Array.from(file.sectionData(section).bytes)]));
  const stubs = new Uint8Array(stubBytes);
  const resolvers = new Map<number, number>();
  const references: Reference[] = [];
  for (const fixup of fixups) {
    const { section, offset, rule, symbol, addend, stub } = fixup;
    const other = symbol.binding === STB.LOCAL ? undefined : elsewhere.get(symbol.name);
    const target = other ?? addressOf(symbol);
    if (target === undefined) throw damaged('a relocation refers to a section that is not loaded');
    const place = startOf(section) + offset;
    const bytes = (contents.get(section) as Uint8Array).subarray(offset, offset + rule.bytes);
    const direct = (address: number, plus: bigint = addend): Uint8Array =>
      fixed(fixup, bytes, BigInt(address) + plus, BigInt(place), BigInt(base));
    let reference: Reference = { name: symbol.name, place, target, encode: direct };
    if (stub === undefined) bytes.set(direct(target));
    else {
      const slot = base + stub + 8;
      reference = { ...reference, place: slot, encode: (address) => pointerBytes(BigInt(address) + addend) };
      stubs.set(pointerBytes(VENEER), stub);
      stubs.set(reference.encode(target), stub + 8);
      if (symbol.type === STT.INDIRECT && other === undefined) resolvers.set(slot, target);
      bytes.set(direct(rule.target === 'got' ? slot : base + stub, 0n));
    }
    if (symbol.binding !== STB.LOCAL) references.push(reference);
  }

  memory.map(base, layout.size, 'rw');
  memory.write(base, stubs);
  for (const [section, bytes] of contents) memory.write(startOf(section), bytes);
  for (const { start, end, rights } of layout.runs) memory.protect(base + start, end - start, rights);
  return {
    start: base,
    end: base + layout.size,
    bias: base,
    entry: undefined,
    symbols: new SymbolTable(() => placeSymbols(entries, addressOf, (symbol) => givesWay(file, symbol))),
    references,
    indirect: [...resolvers].map(([slot, resolver]) => ({ slot, resolver })),
    initializerSlots: initializerSlots(file, startOf),
  };
}
