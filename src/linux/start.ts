import { AssemblyError } from '../assembler/error.js';
import { readMore, readProgram } from '../assembler/statements.js';
import { ADDRESS_LIMIT, alignDown, alignUp, PAGE_SIZE, READ, type Span, WRITE } from '../core/addresses.js';
import { SP, STATE_BYTES } from '../core/layout.js';
import { rangeOf } from '../core/memory/range.js';
import { ElfFile, PF, PROGRAM_HEADER_BYTES, PT } from '../elf/file.js';
import { type Image, type LoadTarget, mapSegments } from '../elf/image.js';
import { ElfError } from '../elf/reader.js';
import { printable } from '../machine/arguments.js';
import { capabilities } from '../machine/capabilities.js';
import { linkAssembly } from '../machine/load/load-assembly.js';
import { type ByteString, byteStringOf, bytesOf, decodeUtf8, encodeUtf8 } from './byte-string.js';
import { TICKS_PER_SECOND } from './clock.js';
import type { Program } from './command.js';
import { attempt } from './errno.js';
import { OpenFile } from './files/descriptors.js';
import { MemoryFile } from './files/memory-file.js';
import { AT_FDCWD, readFile } from './files/paths.js';
import { O, S } from './host.js';
import { RLIMIT } from './limits.js';
import type { FilePages } from './memory/file-pages.js';
import { pack } from './memory/user-memory.js';
import type { Process } from './process.js';
import { STACK_GUARD_BYTES } from './signals/faults.js';
import { largestFrame } from './signals/frame.js';

const PT_GNU_STACK = 0x6474e551;
const DT = { STRTAB: 5, STRSZ: 10 } as const;
const MIN_STACK_BYTES = 128 << 10;
/** A position-independent program goes where others are linked, so that its heap has room to grow. */
const PROGRAM_BASE = 0x400000;
/** Where distributions put the C library of their cross toolchain. */
const USUAL_SYSROOTS = [
  '/usr/aarch64-linux-gnu',
  '/usr/aarch64-linux-gnu/sys-root',
  '/usr/aarch64-unknown-linux-gnu',
  '/usr/aarch64-suse-linux/sys-root',
  '/usr/aarch64-linux-musl',
];

const AT = {
  NULL: 0,
  PHDR: 3,
  PHENT: 4,
  PHNUM: 5,
  PAGESZ: 6,
  BASE: 7,
  FLAGS: 8,
  ENTRY: 9,
  UID: 11,
  EUID: 12,
  GID: 13,
  EGID: 14,
  PLATFORM: 15,
  HWCAP: 16,
  CLKTCK: 17,
  SECURE: 23,
  RANDOM: 25,
  HWCAP2: 26,
  EXECFN: 31,
  MINSIGSTKSZ: 51,
} as const;

interface NamedFile {
  readonly path: ByteString;
  readonly file: ElfFile;
}

/** A program that has been checked, and whose loader has been found. */
export interface Prepared {
  readonly program: Program;
  /** Missing for assembly text. */
  readonly file?: ElfFile;
  readonly loader?: NamedFile;
}

/** A dynamically linked program's loader is not among the guest's files. */
export class MissingLoaderError extends ElfError {}

function findLoader({ host, paths, command }: Process, name: ByteString): NamedFile {
  const before = paths.sysroot;
  const sysroots = command.sysroot === undefined ? [before, ...USUAL_SYSROOTS] : [command.sysroot];
  const shown = printable(decodeUtf8(name));
  for (const sysroot of sysroots) {
    paths.sysroot = sysroot;
    const path = attempt(() => host.files.realPath(paths.lookUp(AT_FDCWD, name))) ?? '';
    const bytes = attempt(() => readFile(host.files, path));
    try {
      if (bytes && path) return { path, file: runnable(bytes) };
    } catch (error) {
      throw error instanceof ElfError ? new ElfError(`its loader ${shown}: ${error.message}`) : error;
    }
  }
  paths.sysroot = before;
  throw new MissingLoaderError(`it is dynamically linked, and its loader ${shown} was not found`);
}

function runnable(bytes: Uint8Array): ElfFile {
  const file = new ElfFile(bytes);
  if (file.kind === 'object') throw new ElfError('it is an object file, not a program: link it first');
  if (file.entry === 0) throw new ElfError('it has no entry point: it is a library, not a program');
  return file;
}

export function prepareProgram(process: Process, program: Program): Prepared {
  if (typeof program.program === 'string') return { program };
  const file = runnable(program.program);
  const { interpreter } = file;
  return {
    program,
    file,
    loader: interpreter === undefined ? undefined : findLoader(process, encodeUtf8(interpreter)),
  };
}

/** Maps the pages of a segment from its file, so that they are copied only if they are touched. */
function mapSegment({ space }: Process, pages: FilePages, address: number, offset: number, size: number): void {
  const [start, end] = [alignDown(address), alignUp(address + size)];
  // Its first and last pages keep what they held outside it: zeros, or another segment.
  const [before, after] = [space.read(start, address - start), space.read(address + size, end - address - size)];
  space.unmap(start, end - start);
  space.add(rangeOf(start, end, READ | WRITE, { file: pages, shift: offset - address }));
  space.write(start, before);
  space.write(address + size, after);
}

function mapFile(process: Process, { path, file }: NamedFile, base?: number): Image & { entry: number } {
  const { space, kernel } = process;
  const open = new OpenFile(new MemoryFile(S.REGULAR | 0o755, { left: 0 }, file.bytes, path), O.RDONLY);
  const place = (size: number): number => (base && space.isFree(base, size) ? base : space.findFree(size));
  const image = kernel.files.map(open, { start: 0, end: file.bytes.length }, false, (pages) => {
    const target: LoadTarget = {
      map(address, size, rights) {
        if (!space.isFree(address, size)) throw new ElfError('its segments overlap memory that is already in use');
        space.map(address, size, rights);
      },
      protect: (address, size, rights) => space.protect(address, size, rights),
      write(address, bytes) {
        const offset = bytes.byteOffset - file.bytes.byteOffset;
        const isAligned = bytes.length > 0 && (address - offset) % PAGE_SIZE === 0;
        if (isAligned) mapSegment(process, pages, address, offset, bytes.length);
        else space.write(address, bytes);
      },
    };
    return mapSegments(file, target, place);
  });
  kernel.addSymbols(process.memory, image, path);
  return { ...image, entry: file.entry + image.bias };
}

/** What calls a `main` that has no C library, and exits with its result. */
const START_MAIN = '.text; .balign 4; _start: ldr x0, [sp]; add x1, sp, 8; bl main; mov x8, 94; svc 0';

function mapAssembly(
  { space, memory, kernel, command }: Process,
  source: string | Uint8Array,
): Image & { entry: number } {
  const program = readProgram(source, command.assembly);
  if (!program.symbols.has('_start') && program.symbols.has('main')) readMore(START_MAIN, program);
  const place = (size: number): number => (space.isFree(PROGRAM_BASE, size) ? PROGRAM_BASE : space.findFree(size));
  const image = linkAssembly(program, space, { place });
  if (image.initializerSlots.length > 0)
    command.warn('with no C library, nothing calls the constructors in .init_array');
  if (image.entry === undefined)
    throw new AssemblyError({ line: 1, column: 1 }, 'a program needs a label _start or main');
  kernel.addSymbols(memory, image);
  return { ...image, entry: image.entry };
}

/** The names of the libraries and symbols that a program is linked to. */
function dynamicNames(file: ElfFile): Uint8Array {
  const segment = file.segments.find(({ type }) => type === PT.DYNAMIC);
  const table = segment && file.segmentData(segment);
  const tags = new Map(table?.entries(16, (at) => [table.u64(at), table.u64(at + 8)]));
  const address = tags.get(DT.STRTAB);
  return address === undefined
    ? new Uint8Array(0)
    : file.dataAt(address, 'the dynamic names', tags.get(DT.STRSZ)).bytes;
}

/** A sanitizer takes the size of the address space from where the stack is, and needs a large one for its shadow. */
function isSanitized({ program, file, loader }: Prepared): boolean {
  if (!file || !loader) return false;
  if (program.environment.some((entry) => /^LD_PRELOAD=.*[almt]san/.test(entry))) return true;
  const names = dynamicNames(file);
  // Few names have a double underscore, so this looks at little else.
  for (let at = names.indexOf(0x5f); at >= 0; at = names.indexOf(0x5f, at + 1)) {
    if (
      names[at + 1] === 0x5f &&
      /^__(hwa|[almt])san_init$/.test(byteStringOf(names.subarray(at, names.indexOf(0, at))))
    )
      return true;
  }
  return false;
}

function mapStack({ space, command, limits }: Process, prepared: Prepared): Span {
  const wanted = Math.max(command.stackSize ?? limits.get(RLIMIT.STACK)[0], MIN_STACK_BYTES);
  const size = alignDown(Math.min(wanted, space.limit * (command.stackSize ? 3 / 4 : 1 / 4)));
  if (command.stackSize && size < alignDown(wanted)) {
    command.warn(`the stack is cut to ${size >> 10} KiB, which is three quarters of the memory limit`);
  }
  const isExecutable = prepared.file?.segments.some(({ type, flags }) => type === PT_GNU_STACK && flags & PF.EXECUTE);
  const start = isSanitized(prepared)
    ? ADDRESS_LIMIT - STACK_GUARD_BYTES - size
    : space.findFree(STACK_GUARD_BYTES + size) + STACK_GUARD_BYTES;
  space.map(start, size, isExecutable ? 'rwx' : 'rw');
  space.add(rangeOf(start - STACK_GUARD_BYTES, start, 0, { isLazy: true }));
  return { start, end: start + size };
}

/** Does what `execve` does: maps the program and its loader, and builds the stack that they start from. */
export function loadProgram(process: Process, prepared: Prepared): void {
  const { cpu, host, space } = process;
  const { file, program: command } = prepared;
  const calledAs = command.calledAs ?? command.path;
  const program = file
    ? mapFile(process, { path: command.path, file }, PROGRAM_BASE)
    : mapAssembly(process, command.program);
  process.memory.heap = { start: program.end, end: program.end };
  const stack = mapStack(process, prepared);
  const loader = prepared.loader && mapFile(process, prepared.loader);

  let sp = stack.end - 8;
  const push = (bytes: Uint8Array, alignment: number = 1): number => {
    sp = alignDown(sp - bytes.length, alignment);
    if (sp < stack.start + PAGE_SIZE) throw new ElfError('its arguments and environment do not fit on the stack');
    space.write(sp, bytes);
    return sp;
  };
  const pushStrings = (texts: readonly ByteString[]): number[] =>
    texts
      .toReversed()
      .map((text) => push(bytesOf(`${text}\0`)))
      .reverse();
  const [platform, name] = pushStrings(['aarch64', calledAs]);
  const environment = pushStrings(command.environment);
  const args = pushStrings(command.args);
  const seed = new Uint8Array(16);
  host.fillRandom(seed);
  const random = push(seed);

  const { hwcap, hwcap2 } = capabilities(cpu);
  const headers = file?.programHeaderOffset ?? 0;
  const holder = file?.loadable.find(({ offset, fileSize }) => offset <= headers && headers < offset + fileSize);
  const entries = [
    [AT.PHDR, holder ? program.bias + holder.address + headers - holder.offset : 0],
    [AT.PHENT, PROGRAM_HEADER_BYTES],
    [AT.PHNUM, file?.segments.length ?? 0],
    [AT.PAGESZ, PAGE_SIZE],
    [AT.BASE, loader?.bias ?? 0],
    [AT.FLAGS, 0],
    [AT.ENTRY, program.entry],
    [AT.UID, host.uid],
    [AT.EUID, host.uid],
    [AT.GID, host.gid],
    [AT.EGID, host.gid],
    [AT.PLATFORM, platform],
    [AT.HWCAP, hwcap],
    [AT.HWCAP2, hwcap2],
    [AT.CLKTCK, TICKS_PER_SECOND],
    [AT.SECURE, 0],
    [AT.RANDOM, random],
    [AT.EXECFN, name],
    [AT.MINSIGSTKSZ, largestFrame(cpu.features)],
    [AT.NULL, 0],
  ].flat();
  cpu.bytes.fill(0, 0, STATE_BYTES);
  cpu.x[SP] = BigInt(push(pack([args.length, ...args, 0, ...environment, 0, ...entries]), 16));
  cpu.pc = (loader ?? program).entry;
  process.threads.current.name = calledAs.slice(calledAs.lastIndexOf('/') + 1);
  process.start = { ...command, stack, auxiliaryVector: pack(entries) };
}
