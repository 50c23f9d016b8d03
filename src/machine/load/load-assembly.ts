import { AssemblyError } from '../../assembler/error.js';
import type { FindFile } from '../../assembler/includes.js';
import type { Program } from '../../assembler/program.js';
import { readProgram } from '../../assembler/statements.js';
import { alignUp } from '../../core/addresses.js';
import { type LoadTarget, placeAligned } from '../../elf/image.js';
import type { LinkedImage, LinkOptions } from '../../elf/linking.js';
import { SymbolTable } from '../../elf/symbol-table.js';
import type { GuestSymbol } from '../../elf/symbols.js';
import { show } from '../arguments.js';

const FILE_NAME = /^\S{0,300}(\/[\w-]+|\w\.(s|asm|o|so|elf|out))$/i;

/** Assembles a program for wherever there is room, and maps it there. */
export function linkAssembly(program: Program, memory: LoadTarget, { place, resolve }: LinkOptions): LinkedImage {
  const { size, alignment, writableOffset } = program.layOut(0);
  if (size === 0) throw new AssemblyError(program.place, 'the source has no code or data');
  const start = placeAligned(place, alignUp(size), alignment);
  const bytes = program.write(start, resolve);
  const symbols = [...program.labels()].map(
    ({ name, address, size, isCode, isGlobal }): GuestSymbol => ({
      name,
      address,
      size,
      isGlobal,
      kind: isCode ? 'label' : 'data',
    }),
  );

  memory.map(start, alignUp(size), program.hasWritableCode ? 'rwx' : 'rw');
  memory.write(start, bytes);
  if (writableOffset !== 0) memory.protect(start, writableOffset ?? alignUp(size), 'rx');
  return {
    start,
    end: start + alignUp(size),
    bias: start,
    entry: symbols.find(({ name }) => name === '_start')?.address,
    symbols: new SymbolTable(() => symbols),
    indirect: [],
    initializerSlots: program.initializerSlots(),
  };
}

/** Loads source for `Machine.load`, where a file's name, or a file of some other kind, is a likely mistake. */
export function loadAssembly(
  source: string | Uint8Array,
  memory: LoadTarget,
  options: LinkOptions,
  findFile: FindFile,
): LinkedImage {
  try {
    return linkAssembly(readProgram(source, { findFile }), memory, options);
  } catch (error) {
    if (!(error instanceof AssemblyError) || error.line > 1 || error.file) throw error;
    if (typeof source !== 'string')
      throw new AssemblyError(error, `${error.reason} (not an ELF file, so read as assembly)`);
    throw FILE_NAME.test(source)
      ? new TypeError(`load takes a file's contents, and ${show(source)} looks like its name`)
      : error;
  }
}
