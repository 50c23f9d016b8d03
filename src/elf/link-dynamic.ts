import { DT, DynamicTables } from './dynamic-tables.js';
import type { ElfFile } from './file.js';
import { type LoadTarget, mapSegments } from './image.js';
import {
  isThreadLocal,
  type LinkedImage,
  type LinkOptions,
  pointerBytes,
  pointerSlots,
  type Reference,
  resolveSymbols,
  unsupportedRelocation,
} from './linking.js';
import { damaged } from './reader.js';
import { RELATIVE, type Relocation } from './relocation-tables.js';
import { isWeak, SHN, STT, type SymbolEntry } from './symbols.js';

export const R = {
  NONE: 0,
  ABS64: 257,
  COPY: 1024,
  GLOB_DAT: 1025,
  JUMP_SLOT: 1026,
  RELATIVE,
  IRELATIVE: 1032,
} as const;
const SUPPORTED: readonly number[] = Object.values(R);

interface Fixup extends Required<Omit<Relocation, 'symbol'>> {
  readonly symbol: SymbolEntry | undefined;
}

function readFixups(file: ElfFile, tables: DynamicTables, isProgram: boolean): Fixup[] {
  return tables.relocations.flatMap(({ type, offset, symbol: index, addend }) => {
    // A program's thread-local variables are set up by its start-up code. Without that, using one faults.
    if (type === R.NONE || (isProgram && isThreadLocal(type))) return [];
    if (!SUPPORTED.includes(type)) throw unsupportedRelocation(type);
    const symbol = index === 0 ? undefined : tables.symbol(index);
    const end = offset + (type === R.COPY ? (symbol?.size ?? Infinity) : 8);
    if (!file.loadable.some(({ address, size }) => offset >= address && end <= address + size)) {
      throw damaged('a relocation lies in no segment');
    }
    const hasAddend = type === R.ABS64 || type === R.RELATIVE || type === R.IRELATIVE;
    return { type, offset, symbol, addend: addend ?? (hasAddend ? file.dataAt(offset, 'a relocation').i64(0) : 0n) };
  });
}

/** Loads an executable or shared library and does a dynamic loader's work for it, but loads no other library. */
export function linkDynamic(file: ElfFile, memory: LoadTarget, options: LinkOptions): LinkedImage {
  const tables = new DynamicTables(file);
  // A program's imports belong to its C library's start-up code, which a call to one of its functions never runs.
  const isProgram = file.kind === 'executable' || file.interpreter !== undefined;
  const fixups = readFixups(file, tables, isProgram);
  const used = fixups.flatMap(({ type, symbol }) => (symbol && type !== R.COPY ? symbol : []));
  const elsewhere = resolveSymbols(used, isWeak, options, isProgram);
  const slots = isProgram ? 0 : tables.table(DT.INIT_ARRAY, DT.INIT_ARRAYSZ).bytes.length;

  const indirect: { slot: number; resolver: number }[] = [];
  const references: Reference[] = [];
  const copies: { name: string; address: number; size: number }[] = [];
  const image = mapSegments(file, memory, options.place, (bias) => {
    for (const { type, offset, symbol, addend } of fixups) {
      const place = offset + bias;
      if (symbol && type === R.COPY) {
        copies.push({ name: symbol.name, address: place, size: symbol.size });
        continue;
      }
      const own = symbol ? symbol.value + (symbol.section === SHN.ABSOLUTE ? 0 : bias) : 0;
      const other = symbol && elsewhere.get(symbol.name);
      const base = type === R.RELATIVE || type === R.IRELATIVE ? bias : (other ?? own);
      const encode = (address: number): Uint8Array => pointerBytes(BigInt(address) + addend);
      if (type === R.IRELATIVE || (symbol?.type === STT.INDIRECT && other === undefined)) {
        indirect.push({ slot: place, resolver: base + Number(addend) });
        continue;
      }
      memory.write(place, encode(base));
      if (symbol) references.push({ name: symbol.name, place, target: base, encode });
    }
  });
  const first = isProgram ? undefined : tables.tags.get(DT.INIT);
  return {
    ...image,
    indirect,
    references,
    copies,
    firstInitializer: first === undefined ? undefined : first + image.bias,
    initializerSlots: pointerSlots((tables.tags.get(DT.INIT_ARRAY) ?? 0) + image.bias, slots),
  };
}
