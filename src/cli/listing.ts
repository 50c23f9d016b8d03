// `disasm --listing`: a file's code in the layout of GNU objdump.
import { type ElfFile, PF, type Section, SHF } from '../elf/file.js';
import { Stubs } from '../elf/landmarks.js';
import type { Reader } from '../elf/reader.js';
import { type Relocation, SECTION_READERS } from '../elf/relocation-tables.js';
import { SymbolTable } from '../elf/symbol-table.js';
import { type GuestSymbol, placeSymbols, SHN, type SymbolEntry, symbolEntries } from '../elf/symbols.js';
import { decode } from '../isa/decode.js';
import { hexWord } from '../isa/disassemble.js';
import { symbolWords, textAt } from '../isa/targets.js';
import { printable } from '../machine/arguments.js';
import { print } from './output.js';

const CHARACTERS_PER_WRITE = 1 << 16;

/** A section of code, or a segment if the file has no sections. */
interface Part {
  readonly name: string;
  readonly address: number;
  readonly bytes: Reader;
  readonly section?: number;
}

type Label = { readonly name: string; readonly address: number };

function partsOf(file: ElfFile): Part[] {
  if (file.sections.length === 0) {
    return file.loadable
      .filter(({ flags }) => flags & PF.EXECUTE)
      .map((segment, index) => ({ name: `load${index}`, address: segment.address, bytes: file.segmentData(segment) }));
  }
  return file.sections.flatMap((each, section) =>
    each.flags & SHF.EXECUTE && each.size > 0
      ? { name: file.sectionName(each), address: each.address, bytes: file.sectionData(each), section }
      : [],
  );
}

/** An object file leaves the targets in other sections and files to its relocations. */
function relocationsOf(file: ElfFile, { section }: Part): Map<number, Relocation> {
  const tables = file.kind === 'object' ? file.sections.filter(({ info }) => info === section) : [];
  const read = (table: Section): Relocation[] =>
    SECTION_READERS[table.type]?.(file.sectionData(table), table.size) ?? [];
  return new Map(tables.flatMap(read).map((relocation) => [relocation.offset, relocation]));
}

/** Labels reach up to the next, whatever their size. */
const tableOf = (entries: readonly SymbolEntry[], more: readonly GuestSymbol[] = []): Map<number, Label> => {
  const symbols = [
    ...placeSymbols(entries, ({ value, section }) => (section === SHN.ABSOLUTE ? undefined : value)),
    ...more,
  ];
  return new Map(new SymbolTable(() => symbols).all.map((symbol) => [symbol.address, symbol]));
};

function nearest(labels: readonly Label[], address: number): Label | undefined {
  let [low, high] = [0, labels.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (labels[middle].address <= address) low = middle + 1;
    else high = middle;
  }
  return labels[Math.max(low - 1, 0)];
}

function* partLines(
  file: ElfFile,
  part: Part,
  entries: readonly SymbolEntry[],
  all: Map<number, Label>,
): Generator<string> {
  const { name, address: start, bytes, section } = part;
  const own = entries.filter((entry) => entry.section === section);
  // Each section of an object file starts at zero.
  const labels = file.kind === 'object' ? tableOf(own) : all;
  const sorted = labels.size > 0 ? [...labels.values()] : [{ name, address: start }];
  const relocations = relocationsOf(file, part);
  const isData = new Map(
    own.filter((entry) => /^\$[xd](\.|$)/.test(entry.name)).map((entry) => [entry.value, entry.name[1] === 'd']),
  );
  const target = (at: number, address: bigint): string => {
    const { symbol = 0, addend = 0n } = relocations.get(at) ?? {};
    const entry = symbol > 0 ? entries[symbol] : undefined;
    const to = entry ? BigInt.asUintN(64, BigInt(entry.value) + addend) : address;
    const isElsewhere = entry && entry.section !== section;
    const otherName = isElsewhere && (entry.name || file.sectionName(file.section(entry.section)));
    const label = otherName ? { name: otherName, address: entry.value } : (nearest(sorted, Number(to)) as Label);
    return `${to.toString(16)} ${printable(symbolWords(label, to))}`;
  };
  const { length } = bytes.bytes;
  const width = 4 * (Math.floor((start + length).toString(16).length / 4) + 1);

  yield `\nDisassembly of section ${printable(name)}:`;
  let isInData = false;
  for (let at = 0; at < length; at += at + 4 <= length ? 4 : 1) {
    const address = start + at;
    const label = labels.get(address) ?? (at === 0 ? { name } : undefined);
    if (label) yield `\n${address.toString(16).padStart(16, '0')} <${printable(label.name)}>:`;
    isInData = isData.get(address) ?? isInData;
    const lead = `${address.toString(16).padStart(width)}:\t`;
    if (at + 4 > length) {
      const digits = bytes.u8(at).toString(16).padStart(2, '0');
      yield `${lead}${digits}          \t.byte\t0x${digits}`;
      continue;
    }
    const word = bytes.u32(at);
    const instruction = isInData ? undefined : decode(word);
    const other = isInData ? `.word 0x${hexWord(word)}` : `.inst 0x${hexWord(word)} ; undefined`;
    const text = instruction ? textAt(instruction, address, (to) => target(at, to)) : other;
    yield `${lead}${hexWord(word)} \t${text.replace(' ', '\t')}`;
  }
}

export function printAsObjdump(path: string, file: ElfFile): void {
  const entries = symbolEntries(file);
  const all = tableOf(file.kind === 'object' ? [] : entries, new Stubs(file, 0).all);
  let text = `\n${printable(path)}:     file format elf64-littleaarch64\n\n`;
  for (const part of partsOf(file)) {
    for (const line of partLines(file, part, entries, all)) {
      text += `${line}\n`;
      if (text.length < CHARACTERS_PER_WRITE) continue;
      print(text);
      text = '';
    }
  }
  print(text);
}
