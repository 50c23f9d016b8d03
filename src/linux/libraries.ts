import { alignDown } from '../core/memory.js';
import { ElfFile, PF } from '../elf/file.js';
import { ElfError } from '../elf/reader.js';
import { type GuestSymbol, readLinkedSymbols, SymbolTable } from '../elf/symbols.js';
import type { SymbolSource } from '../machine/load/symbols.js';
import type { FileMapping } from './address-space.js';
import { decodeUtf8 } from './byte-string.js';
import { Errno } from './errno.js';
import { readFile } from './files/paths.js';
import type { FileSystem } from './host.js';

/**
 * The symbols of code that the guest's own loader has mapped. The file is read when one is first needed. Libraries
 * are mostly stripped of their local symbols, so other addresses count from the file's name, as a debugger needs.
 */
export function librarySymbols(files: FileSystem, { start, end, offset, open }: FileMapping): SymbolSource {
  const { path = '' } = open;
  const name = decodeUtf8(path.slice(path.lastIndexOf('/') + 1)) || 'a file';
  let whole: GuestSymbol = { name, address: start - offset, size: 0, kind: 'label', isGlobal: false };
  let file: ElfFile | undefined;
  const read = (near?: number): GuestSymbol[] => {
    try {
      file ??= new ElfFile(readFile(files, path));
      const segment = file.loadable.find((it) => it.flags & PF.EXECUTE && alignDown(it.offset) === offset);
      if (!segment) return [];
      whole = { ...whole, address: start - alignDown(segment.address) };
      return readLinkedSymbols(file, whole.address, near);
    } catch (error) {
      if (error instanceof ElfError || error instanceof Errno) return [];
      throw error;
    }
  };
  return { start, end, symbols: new SymbolTable(read, () => whole) };
}
