// The forms in which linkers and assemblers store relocations. Each is read into the same list.
import { damaged, ElfError, type Reader } from './reader.js';

export interface Relocation {
  readonly offset: number;
  readonly type: number;
  readonly symbol: number;
  /** Missing if it is stored at the place that is relocated. */
  readonly addend?: bigint;
}

/** A packed table can claim any count, so it is told the most that its file has room for. */
export type TableReader = (table: Reader, most: number) => Relocation[];

export const RELATIVE = 1027;

const tooMany = (): ElfError => damaged('it has more relocations than words');
const wrapped = (offset: bigint): number => Number(BigInt.asUintN(64, offset));

/** Reads LEB128 numbers, one after another. */
function numbersOf(table: Reader, at: number): (isSigned?: boolean) => bigint {
  return (isSigned = true) => {
    let value = 0n;
    for (let bits = 0; bits < 70; bits += 7) {
      const byte = table.u8(at++);
      value |= BigInt(byte & 127) << BigInt(bits);
      if (byte < 128) return isSigned ? BigInt.asIntN(bits + 7, value) : value;
    }
    throw damaged('a packed relocation has a number that is too long');
  };
}

const plain =
  (hasAddends: boolean): TableReader =>
  (table) =>
    table.entries(hasAddends ? 24 : 16, (at) => ({
      offset: table.u64(at),
      type: table.u32(at + 8),
      symbol: table.u32(at + 12),
      addend: hasAddends ? table.i64(at + 16) : undefined,
    }));

export const readRela: TableReader = plain(true);
export const readRel: TableReader = plain(false);

/** In RELR, an even entry is an address, and an odd one a bitmap of the 63 words that follow. */
export const readRelr: TableReader = (table, most) => {
  const relocations: Relocation[] = [];
  let next = 0;
  for (const entry of table.entries(8, (at) => BigInt.asUintN(64, table.i64(at)))) {
    const isBitmap = (entry & 1n) === 1n;
    if (!isBitmap) next = Number(entry);
    for (let bit = 1n; bit < (isBitmap ? 64n : 2n); bit++, next += 8) {
      if (isBitmap && ((entry >> bit) & 1n) === 0n) continue;
      if (relocations.push({ offset: next, type: RELATIVE, symbol: 0 }) > most) throw tooMany();
    }
  }
  return relocations;
};

/** In CREL, an entry is a step in the offset, whose low bits say which of the other fields take a step too. */
export const readCrel: TableReader = (table, most) => {
  const next = numbersOf(table, 0);
  const header = next(false);
  const [count, hasAddends, scale] = [Number(header >> 3n), (header & 4n) !== 0n, header & 3n];
  if (count > most) throw tooMany();
  let [offset, symbol, type, addend] = [0n, 0, 0, 0n];
  return Array.from({ length: count }, () => {
    const entry = next(false);
    offset += (entry >> (hasAddends ? 3n : 2n)) << scale;
    if (entry & 1n) symbol = (symbol + Number(next())) >>> 0;
    if (entry & 2n) type = (type + Number(next())) >>> 0;
    if (hasAddends && entry & 4n) addend = BigInt.asIntN(64, addend + next());
    return { offset: wrapped(offset), type, symbol, addend: hasAddends ? addend : undefined };
  });
};

const GROUP = { SHARES_INFO: 1n, SHARES_STEP: 2n, SHARES_ADDEND: 4n, HAS_ADDENDS: 8n } as const;

/** Android's form has groups. A group starts with the fields that its entries share, and they have the others. */
const android =
  (hasAddends: boolean): TableReader =>
  (table, most) => {
    if (table.string(0).slice(0, 4) !== 'APS2') {
      throw new ElfError("the file's relocations are in an Android packed form other than APS2");
    }
    const next = numbersOf(table, 4);
    const count = Number(next());
    if (count > most) throw tooMany();
    const relocations: Relocation[] = [];
    let [offset, addend] = [next(), 0n];
    while (relocations.length < count) {
      const [size, flags] = [Number(next()), next()];
      if (size < 0 || relocations.length + size > count) throw damaged('a group of relocations has the wrong size');
      const step = flags & GROUP.SHARES_STEP ? next() : undefined;
      const sharedInfo = flags & GROUP.SHARES_INFO ? next() : undefined;
      if (!(flags & GROUP.HAS_ADDENDS)) addend = 0n;
      else if (flags & GROUP.SHARES_ADDEND) addend += next();
      for (let index = 0; index < size; index++) {
        offset += step ?? next();
        const info = sharedInfo ?? next();
        if (flags & GROUP.HAS_ADDENDS && !(flags & GROUP.SHARES_ADDEND)) addend += next();
        const [type, symbol] = [info, info >> 32n].map((field) => Number(BigInt.asUintN(32, field)));
        relocations.push({ offset: wrapped(offset), type, symbol, addend: hasAddends ? addend : undefined });
      }
    }
    return relocations;
  };

export const readAndroidRela: TableReader = android(true);
export const readAndroidRel: TableReader = android(false);

/** By the type of the section that holds the table. */
export const SECTION_READERS: Readonly<Record<number, TableReader | undefined>> = {
  4: readRela,
  9: readRel,
  19: readRelr,
  1073741844: readCrel, // 0x40000014
  1610612737: readAndroidRel, // 0x60000001
  1610612738: readAndroidRela, // 0x60000002
};
