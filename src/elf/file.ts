import { ADDRESS_LIMIT } from '../core/addresses.js';
import { damaged, ElfError, Reader } from './reader.js';

export const PT = { LOAD: 1, DYNAMIC: 2, INTERP: 3, PHDR: 6, UNWIND_INDEX: 0x6474e550 } as const;
export const PF = { EXECUTE: 1, WRITE: 2, READ: 4 } as const;
export const SHT = { SYMTAB: 2, NOBITS: 8, DYNSYM: 11, INIT_ARRAY: 14, PREINIT_ARRAY: 16 } as const;
export const SHF = { WRITE: 1, ALLOC: 2, EXECUTE: 4, GROUP: 0x200, TLS: 0x400 } as const;
export const PROGRAM_HEADER_BYTES = 56;

export const HEADER_BYTES = 64;
const SECTION_HEADER_BYTES = 64;
export const AARCH64 = 183;
/** Linux takes 64 KiB of program headers. */
const MAX_SEGMENTS = 1170;
export const KINDS = [undefined, 'object', 'executable', 'shared'] as const;
const OTHER_MACHINES: Readonly<Record<number, string>> = {
  3: 'x86',
  8: 'MIPS',
  20: 'PowerPC',
  21: 'PowerPC',
  22: 's390',
  40: 'Arm (AArch32)',
  62: 'x86-64',
  243: 'RISC-V',
};

export interface Segment {
  readonly type: number;
  readonly flags: number;
  readonly offset: number;
  readonly address: number;
  readonly fileSize: number;
  readonly size: number;
  readonly alignment: number;
}

export interface Section {
  readonly nameOffset: number;
  readonly type: number;
  readonly flags: number;
  readonly address: number;
  readonly offset: number;
  readonly size: number;
  readonly link: number;
  readonly info: number;
  readonly alignment: number;
}

const isElf = (bytes: Uint8Array): boolean =>
  bytes[0] === 0x7f && bytes[1] === 0x45 && bytes[2] === 0x4c && bytes[3] === 0x46;

function checkIdentity(file: Reader): void {
  const { bytes } = file;
  if (bytes.length === 0) throw new ElfError('not an ELF file: it is empty');
  if (bytes[0] === 0x23 && bytes[1] === 0x21) throw new ElfError('not an ELF file: it is a script');
  if (!isElf(bytes)) throw new ElfError('not an ELF file');
  const identity = file.part(0, 20, 'the header');
  if (bytes[5] === 2) throw new ElfError('a big-endian ELF file; svejit runs little-endian AArch64');
  const machine = identity.u16(18);
  const name = machine === AARCH64 ? 'AArch64' : (OTHER_MACHINES[machine] ?? `machine type ${machine}`);
  if (bytes[4] === 1) throw new ElfError(`a 32-bit ELF file for ${name}; svejit runs 64-bit AArch64`);
  if (machine !== AARCH64) throw new ElfError(`an ELF file for ${name}; svejit runs AArch64`);
  if (bytes[4] !== 2 || bytes[5] !== 1) throw damaged('its class or byte order is unknown');
}

/** A little-endian AArch64 ELF file. Sections are read on demand, since a program runs without them. */
export class ElfFile {
  /** Position-independent executables are `shared` too. */
  readonly kind: 'object' | 'executable' | 'shared';
  readonly entry: number;
  readonly programHeaderOffset: number;
  readonly segments: readonly Segment[];
  /** The segments that take up memory. */
  readonly loadable: readonly Segment[];
  private readonly file: Reader;
  private knownSections: readonly Section[] | undefined;

  constructor(readonly bytes: Uint8Array) {
    this.file = new Reader(bytes, 'the file');
    checkIdentity(this.file);
    const header = this.file.part(0, HEADER_BYTES, 'the header');
    const kind = KINDS[header.u16(16)];
    if (!kind) throw new ElfError('an ELF file that is no program, shared library or object file');
    this.kind = kind;
    this.entry = header.u64(24);
    this.programHeaderOffset = header.u64(32);
    this.segments = this.readSegments(header.u16(56), header.u16(54));
    this.loadable = this.segments.filter(({ type, size }) => type === PT.LOAD && size > 0);
    for (const segment of this.loadable) {
      if (segment.fileSize > segment.size) throw damaged('a segment is larger in the file than in memory');
      if (segment.address + segment.size > ADDRESS_LIMIT) throw damaged('a segment lies outside the address space');
      this.segmentData(segment);
    }
    if (kind !== 'object' && this.loadable.length === 0) throw damaged('it has no segment to load');
  }

  /** The path of the dynamic loader that the program asks for. */
  get interpreter(): string | undefined {
    const segment = this.segments.find(({ type }) => type === PT.INTERP);
    return segment && this.segmentData(segment).string(0);
  }

  get sections(): readonly Section[] {
    this.knownSections ??= this.readSections();
    return this.knownSections;
  }

  section(index: number): Section {
    const section = this.sections[index];
    if (!section) throw damaged(`there is no section ${index}`);
    return section;
  }

  sectionName(section: Section): string {
    return this.sectionData(this.section(this.file.u16(62))).string(section.nameOffset);
  }

  sectionData({ type, offset, size }: Section): Reader {
    return this.file.part(offset, type === SHT.NOBITS ? 0 : size, 'a section');
  }

  segmentData({ offset, fileSize }: Segment): Reader {
    return this.file.part(offset, fileSize, 'a segment');
  }

  /** What the file holds at a link-time address, by default up to the end of its segment. */
  dataAt(address: number, what: string, size?: number): Reader {
    const segment = this.loadable.find((it) => address >= it.address && address < it.address + it.fileSize);
    if (!segment) throw damaged(`${what} lies in no segment`);
    const offset = address - segment.address;
    return this.segmentData(segment).part(offset, size ?? segment.fileSize - offset, what);
  }

  private readSegments(count: number, entrySize: number): Segment[] {
    if (count > 0 && entrySize !== PROGRAM_HEADER_BYTES) throw damaged('its program headers have the wrong size');
    if (count > MAX_SEGMENTS) throw damaged(`it has more than ${MAX_SEGMENTS} segments`);
    const table = this.file.part(this.programHeaderOffset, count * entrySize, 'the table of segments');
    return table.entries(PROGRAM_HEADER_BYTES, (at) => ({
      type: table.u32(at),
      flags: table.u32(at + 4),
      offset: table.u64(at + 8),
      address: table.u64(at + 16),
      fileSize: table.u64(at + 32),
      size: table.u64(at + 40),
      alignment: table.u64(at + 48),
    }));
  }

  private readSections(): Section[] {
    const count = this.file.u16(60);
    if (count > 0 && this.file.u16(58) !== SECTION_HEADER_BYTES) {
      throw damaged('its section headers have the wrong size');
    }
    const table = this.file.part(this.file.u64(40), count * SECTION_HEADER_BYTES, 'the table of sections');
    return table.entries(SECTION_HEADER_BYTES, (at) => ({
      nameOffset: table.u32(at),
      type: table.u32(at + 4),
      flags: table.u32(at + 8),
      address: table.u64(at + 16),
      offset: table.u64(at + 24),
      size: table.u64(at + 32),
      link: table.u32(at + 40),
      info: table.u32(at + 44),
      alignment: table.u64(at + 48),
    }));
  }
}
