import { AssemblyError } from '../assembler/error.js';
import { readMore, readProgram } from '../assembler/statements.js';
import { SP } from '../core/layout.js';
import { alignDown, PAGE_SIZE } from '../core/memory.js';
import type { Span } from '../core/memory-map.js';
import { ElfFile, PROGRAM_HEADER_BYTES } from '../elf/file.js';
import { type Image, type LoadTarget, mapSegments } from '../elf/image.js';
import { ElfError } from '../elf/reader.js';
import { printable } from '../machine/arguments.js';
import { capabilities } from '../machine/capabilities.js';
import { linkAssembly } from '../machine/load/load-assembly.js';
import { type ByteString, bytesOf, decodeUtf8, encodeUtf8 } from './byte-string.js';
import { TICKS_PER_SECOND } from './clock.js';
import { attempt } from './errno.js';
import { AT_FDCWD, readFile } from './files/paths.js';
import type { Process } from './process.js';
import { pack } from './user-memory.js';

export const STACK_BYTES: number = 8 << 20;
/** Inaccessible pages below the stack, so that an overflow faults. */
export const STACK_GUARD_BYTES: number = 1 << 20;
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
} as const;

/** How a process began. */
export interface Start {
  readonly stack: Span;
  readonly auxiliaryVector: Uint8Array;
  readonly vl: number;
}

/** A dynamically linked program's loader is not among the guest's files. */
export class MissingLoaderError extends ElfError {}

function findLoader({ host, paths, command }: Process, name: ByteString): ElfFile {
  const sysroots = command.sysroot === undefined ? [undefined, ...USUAL_SYSROOTS] : [command.sysroot];
  const shown = printable(decodeUtf8(name));
  for (const sysroot of sysroots) {
    paths.sysroot = sysroot;
    const bytes = attempt(() => readFile(host.files, paths.lookUp(AT_FDCWD, name)));
    try {
      if (bytes) return new ElfFile(bytes);
    } catch (error) {
      throw error instanceof ElfError ? new ElfError(`its loader ${shown}: ${error.message}`) : error;
    }
  }
  throw new MissingLoaderError(`it is dynamically linked, and its loader ${shown} was not found`);
}

function mapFile({ cpu: { memory }, machine }: Process, file: ElfFile, base?: number): Image & { entry: number } {
  if (file.kind === 'object') throw new ElfError('it is an object file, not a program: link it first');
  if (file.entry === 0) throw new ElfError('it has no entry point: it is a library, not a program');
  const target: LoadTarget = {
    map(address, size, rights) {
      if (!memory.isFree(address, size)) throw new ElfError('its segments overlap memory that is already in use');
      memory.map(address, size, rights);
    },
    protect: (address, size, rights) => memory.protect(address, size, rights),
    write: (address, bytes) => memory.write(address, bytes),
  };
  const place = (size: number): number => (base && memory.isFree(base, size) ? base : memory.findFree(size));
  const image = mapSegments(file, target, place);
  machine.runner.symbols.add(image);
  return { ...image, entry: file.entry + image.bias };
}

/** What calls a `main` that has no C library, and exits with its result. */
const START_MAIN = '.text; .balign 4; _start: ldr x0, [sp]; add x1, sp, 8; bl main; mov x8, 94; svc 0';

function mapAssembly(
  { cpu: { memory }, machine, command }: Process,
  source: string | Uint8Array,
): Image & { entry: number } {
  const program = readProgram(source, command.assembly);
  if (!program.symbols.has('_start') && program.symbols.has('main')) readMore(START_MAIN, program);
  const place = (size: number): number => (memory.isFree(PROGRAM_BASE, size) ? PROGRAM_BASE : memory.findFree(size));
  const image = linkAssembly(program, memory, { place });
  if (image.initializerSlots.length > 0)
    command.warn('with no C library, nothing calls the constructors in .init_array');
  if (image.entry === undefined)
    throw new AssemblyError({ line: 1, column: 1 }, 'a program needs a label _start or main');
  machine.runner.symbols.add(image);
  return { ...image, entry: image.entry };
}

function mapStack({ cpu: { memory }, space, command }: Process): Span {
  const size = alignDown(Math.min(command.stackSize ?? STACK_BYTES, memory.limit / 4));
  const start = memory.findFree(STACK_GUARD_BYTES + size) + STACK_GUARD_BYTES;
  memory.map(start, size, 'rw');
  space.map(start - STACK_GUARD_BYTES, STACK_GUARD_BYTES, '');
  return { start, end: start + size };
}

/** Does what `execve` does: maps the program and its loader, and builds the stack that they start from. */
export function startProgram(process: Process): Start {
  const { command, cpu, host, paths, space } = process;
  const file = typeof command.program === 'string' ? undefined : new ElfFile(command.program);
  paths.sysroot = command.sysroot;
  const program = file ? mapFile(process, file, PROGRAM_BASE) : mapAssembly(process, command.program);
  space.heap = { start: program.end, end: program.end };
  const stack = mapStack(process);
  const interpreter = file?.interpreter;
  const loader = interpreter === undefined ? undefined : mapFile(process, findLoader(process, encodeUtf8(interpreter)));

  let sp = stack.end - 8;
  const push = (bytes: Uint8Array, alignment: number = 1): number => {
    sp = alignDown(sp - bytes.length, alignment);
    if (sp < stack.start + PAGE_SIZE) throw new ElfError('its arguments and environment do not fit on the stack');
    cpu.memory.write(sp, bytes);
    return sp;
  };
  const pushStrings = (texts: readonly ByteString[]): number[] =>
    texts
      .toReversed()
      .map((text) => push(bytesOf(`${text}\0`)))
      .reverse();
  const [platform, name] = pushStrings(['aarch64', command.path]);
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
    [AT.NULL, 0],
  ].flat();
  cpu.x.fill(0n);
  cpu.x[SP] = BigInt(push(pack([args.length, ...args, 0, ...environment, 0, ...entries]), 16));
  cpu.pc = (loader ?? program).entry;
  return { stack, auxiliaryVector: pack(entries), vl: cpu.vl };
}
