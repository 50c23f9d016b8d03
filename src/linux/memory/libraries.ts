import { alignDown, type Span } from '../../core/addresses.js';
import { ElfFile, PF } from '../../elf/file.js';
import { ElfError } from '../../elf/reader.js';
import { type Origin, SymbolTable } from '../../elf/symbol-table.js';
import type { SymbolSource } from '../../machine/load/symbols.js';
import { type ByteString, decodeUtf8 } from '../byte-string.js';
import { Errno } from '../errno.js';
import { readFile } from '../files/paths.js';
import type { FileSystem } from '../host.js';

/** The symbols of code that the guest's own loader has mapped. The file is read when one is first needed. */
export function librarySymbols(
  files: FileSystem,
  path: ByteString,
  { start, end }: Span,
  offset: number,
): SymbolSource {
  const find = (): Origin | undefined => {
    try {
      const file = new ElfFile(readFile(files, path));
      const segment = file.loadable.find((it) => it.flags & PF.EXECUTE && alignDown(it.offset) === offset);
      return segment && { file, bias: start - alignDown(segment.address), path: decodeUtf8(path) };
    } catch (error) {
      if (error instanceof ElfError || error instanceof Errno) return undefined;
      throw error;
    }
  };
  return { start, end, symbols: SymbolTable.of(find) };
}
