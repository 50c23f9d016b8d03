// Names for code that a symbol table leaves out. Code runs without them, so a damaged table counts as none.
import { DynamicTables } from './dynamic-tables.js';
import { type ElfFile, PT } from './file.js';
import { Reader, unlessDamaged } from './reader.js';
import type { Relocation } from './relocation-tables.js';
import { countUpTo, type NamedSpan, type Origin } from './symbol-table.js';
import type { GuestSymbol } from './symbols.js';

const NOTHING = new Reader(new Uint8Array(), 'nothing');
const BTI_C = 0xd503245f;
const STUB_BYTES = 16;
/** `adrp x16, page` and `ldr x17, [x16, #offset]`, apart from the page and the offset. */
const [PAGE_MASK, PAGE] = [0x9f00001f, 0x90000010];
const [LOAD_MASK, LOAD] = [0xffc003ff, 0xf9400211];

const functionNamed = (name: string, address: number, size: number): GuestSymbol => ({
  name,
  address,
  size,
  kind: 'function',
  isGlobal: false,
});

export const hasLines = ({ file }: Origin): boolean =>
  unlessDamaged(() => file.sections.some((section) => /^\.z?debug_line$/.test(file.sectionName(section)))) ?? false;

/** The stubs through which a file calls others, each as `name@plt`. A stub starts by loading its entry of a table. */
export class Stubs {
  private readonly code: Reader;
  private readonly start: number;
  private calls: { readonly tables: DynamicTables; readonly byEntry: Map<number, Relocation> } | undefined;

  constructor(
    private readonly file: ElfFile,
    private readonly bias: number,
  ) {
    const section = unlessDamaged(() => file.sections.find((each) => file.sectionName(each) === '.plt'));
    this.code = (section && unlessDamaged(() => file.sectionData(section))) ?? NOTHING;
    this.start = (section?.address ?? 0) + bias;
  }

  get all(): GuestSymbol[] {
    return this.code.entries(4, (at) => this.loadingAt(at) ?? []).flat();
  }

  /** Within the stubs' section, what is no stub is a span of one word. */
  spanAt(address: number): NamedSpan {
    const { start } = this;
    const end = start + this.code.bytes.length;
    if (address < start) return { start: 0, end: start, symbol: undefined };
    if (address >= end) return { start: end, end: Infinity, symbol: undefined };
    const word = (address - start) & ~3;
    for (let at = word + 4; at > word - STUB_BYTES; at -= 4) {
      const symbol = this.loadingAt(at);
      if (symbol && symbol.address <= address)
        return { start: symbol.address, end: symbol.address + symbol.size, symbol };
    }
    return { start: start + word, end: start + word + 4, symbol: undefined };
  }

  /** The stub whose load starts at an offset in the section. */
  private loadingAt(at: number): GuestSymbol | undefined {
    const { code, start, bias } = this;
    if (at < 0 || at + 8 > code.bytes.length) return undefined;
    const [first, second] = [code.u32(at), code.u32(at + 4)];
    if ((first & PAGE_MASK) >>> 0 !== PAGE || (second & LOAD_MASK) >>> 0 !== LOAD) return undefined;
    const pages = Math.floor((start - bias + at) / 4096) + ((((first << 8) >> 13) << 2) | ((first >> 29) & 3));
    const name = unlessDamaged(() => this.calleeOf(4096 * pages + 8 * ((second >> 10) & 0xfff)));
    const lead = at > 0 && code.u32(at - 4) === BTI_C ? 4 : 0;
    return name === undefined ? undefined : functionNamed(`${name}@plt`, start + at - lead, STUB_BYTES + lead);
  }

  private calleeOf(entry: number): string | undefined {
    if (!this.calls) {
      const tables = new DynamicTables(this.file);
      this.calls = { tables, byEntry: new Map() };
      for (const relocation of tables.callRelocations) this.calls.byEntry.set(relocation.offset, relocation);
    }
    const { symbol, addend = 0n } = this.calls.byEntry.get(entry) ?? {};
    if (symbol === undefined) return undefined;
    return symbol ? this.calls.tables.symbol(symbol).name : `*ABS*+0x${addend.toString(16)}`;
  }
}

/** Version 1, and the encodings that all linkers choose: a 32-bit count, and 32-bit offsets from the index itself. */
const USUAL_UNWIND_INDEX = 0x3b031b01;

/** A file's functions, each under the file's name and its offset there. The unwinder's index lists them, and stripping leaves it. */
export class UnnamedFunctions {
  private readonly table: Reader;
  private readonly base: number;

  constructor(
    file: ElfFile,
    private readonly bias: number,
    private readonly fileName: string,
  ) {
    const segment = file.segments.find(({ type }) => type === PT.UNWIND_INDEX);
    const read = (index: Reader): Reader =>
      index.u32(0) === USUAL_UNWIND_INDEX ? index.part(12, 8 * index.u32(8), "the unwinder's index") : NOTHING;
    this.table = (segment && unlessDamaged(() => read(file.segmentData(segment)))) ?? NOTHING;
    this.base = (segment?.address ?? 0) + bias;
  }

  spanAt(address: number): NamedSpan {
    const total = this.table.bytes.length / 8;
    const startOf = (index: number): number => this.base + (this.table.u32(8 * index) | 0);
    const count = countUpTo(total, startOf, address);
    const end = count < total ? startOf(count) : Infinity;
    if (count === 0) return { start: 0, end, symbol: undefined };
    const start = startOf(count - 1);
    return { start, end, symbol: functionNamed(`${this.fileName}+0x${(start - this.bias).toString(16)}`, start, 0) };
  }
}
