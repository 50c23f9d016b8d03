import { type ElfFile, PT, SHF } from './file.js';
import { ElfError, Reader } from './reader.js';
import {
  type Relocation,
  readAndroidRel,
  readAndroidRela,
  readCrel,
  readRel,
  readRela,
  readRelr,
  SECTION_READERS,
  type TableReader,
} from './relocation-tables.js';
import { readSymbol, SYMBOL_BYTES, type SymbolEntry } from './symbols.js';

export const DT = {
  NEEDED: 1,
  PLTRELSZ: 2,
  HASH: 4,
  STRTAB: 5,
  SYMTAB: 6,
  RELA: 7,
  RELASZ: 8,
  RELAENT: 9,
  STRSZ: 10,
  SYMENT: 11,
  INIT: 12,
  SONAME: 14,
  REL: 17,
  RELSZ: 18,
  PLTREL: 20,
  JMPREL: 23,
  INIT_ARRAY: 25,
  INIT_ARRAYSZ: 27,
  RELRSZ: 35,
  RELR: 36,
  CREL: 0x40000026,
  ANDROID_REL: 0x6000000f,
  ANDROID_RELSZ: 0x60000010,
  ANDROID_RELA: 0x60000011,
  ANDROID_RELASZ: 0x60000012,
  ANDROID_RELR: 0x6fffe000,
  ANDROID_RELRSZ: 0x6fffe001,
  AUTH_RELR: 0x70000012,
} as const;

/** Each form of table, with the tags of its address and its size. */
const FORMS: readonly (readonly [TableReader, address: number, size?: number])[] = [
  [readRelr, DT.RELR, DT.RELRSZ],
  [readRelr, DT.ANDROID_RELR, DT.ANDROID_RELRSZ],
  [readAndroidRel, DT.ANDROID_REL, DT.ANDROID_RELSZ],
  [readAndroidRela, DT.ANDROID_RELA, DT.ANDROID_RELASZ],
  [readRel, DT.REL, DT.RELSZ],
  [readRela, DT.RELA, DT.RELASZ],
  [readCrel, DT.CREL],
];

/** The tables that a file's dynamic segment points to. */
export class DynamicTables {
  readonly tags: Map<number, number> = new Map();

  constructor(private readonly file: ElfFile) {
    const segment = file.segments.find(({ type }) => type === PT.DYNAMIC);
    if (!segment) return;
    const table = file.segmentData(segment);
    for (let at = 0; at < table.bytes.length && table.u64(at) !== 0; at += 16) {
      this.tags.set(table.u64(at), table.u64(at + 8));
    }
  }

  get relocations(): Relocation[] {
    const { file, tags } = this;
    if (tags.size === 0) {
      // A static executable has only the relocations of its indirect functions, and no segment names them.
      const section = file.sections.find(({ type, flags }) => SECTION_READERS[type] && flags & SHF.ALLOC);
      return section ? this.read(SECTION_READERS[section.type] as TableReader, file.sectionData(section)) : [];
    }
    if (tags.has(DT.AUTH_RELR)) throw new ElfError('its AUTH_RELR relocations need pointer authentication');
    return [...FORMS.flatMap(([form, ...where]) => this.read(form, this.table(...where))), ...this.callRelocations];
  }

  /** Those of the table through which it calls other files. */
  get callRelocations(): Relocation[] {
    const [form] = FORMS.find(([, tag]) => tag === this.tags.get(DT.PLTREL)) ?? [readRela];
    return this.read(form, this.table(DT.JMPREL, DT.PLTRELSZ));
  }

  /** The name that a library gives itself. */
  get name(): string | undefined {
    const at = this.tags.get(DT.SONAME);
    return at === undefined ? undefined : this.table(DT.STRTAB).string(at);
  }

  symbol(index: number): SymbolEntry {
    return readSymbol(this.table(DT.SYMTAB), this.table(DT.STRTAB), index * SYMBOL_BYTES);
  }

  table(addressTag: number, sizeTag?: number): Reader {
    const address = this.tags.get(addressTag);
    const size = sizeTag === undefined ? undefined : (this.tags.get(sizeTag) ?? 0);
    if (address === undefined || size === 0) return new Reader(new Uint8Array(0), 'a dynamic table');
    return this.file.dataAt(address, 'a dynamic table', size);
  }

  private read(form: TableReader, table: Reader): Relocation[] {
    return table.bytes.length > 0 ? form(table, this.file.bytes.length / 8) : [];
  }
}
