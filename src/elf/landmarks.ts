// Names for code that a symbol table leaves out. Code runs without them, so a damaged table counts as none.
import { decode } from '../isa/decode.js';
import { addressNamed } from '../isa/targets.js';
import { DynamicTables } from './dynamic-tables.js';
import { type ElfFile, PT } from './file.js';
import { ElfError } from './reader.js';
import type { GuestSymbol } from './symbols.js';

export function unlessDamaged<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof ElfError) return undefined;
    throw error;
  }
}

const BTI_C = 0xd503245f;
const STUB_BYTES = 16;
/** `ldr x17, [x16, #offset]`, apart from the offset. */
const [LOAD_MASK, LOAD] = [0xffc003ff, 0xf9400211];

/** `name@plt` for each stub through which a file calls another. A stub starts by loading its entry of a table. */
export const stubSymbols = (file: ElfFile, bias: number): GuestSymbol[] =>
  unlessDamaged(() => {
    const tables = new DynamicTables(file);
    const names = new Map(
      tables.callRelocations.map(({ offset, symbol, addend = 0n }) => [
        offset,
        symbol ? tables.symbol(symbol).name : `*ABS*+0x${addend.toString(16)}`,
      ]),
    );
    const section = file.sections.find((each) => file.sectionName(each) === '.plt');
    if (!section) return [];
    const code = file.sectionData(section);
    const words = code.entries(4, (at) => code.u32(at));
    return words.flatMap((word, index): GuestSymbol[] => {
      const instruction = (words[index + 1] & LOAD_MASK) >>> 0 === LOAD ? decode(word) : undefined;
      const address = section.address + 4 * index;
      const page = instruction && addressNamed(instruction, address);
      const name = page === undefined ? undefined : names.get(Number(page) + 8 * ((words[index + 1] >> 10) & 0xfff));
      const lead = words[index - 1] === BTI_C ? 4 : 0;
      if (name === undefined) return [];
      return [
        {
          name: `${name}@plt`,
          address: address - lead + bias,
          size: STUB_BYTES + lead,
          kind: 'function',
          isGlobal: false,
        },
      ];
    });
  }) ?? [];

/** Version 1, and the encodings that all linkers choose: a 32-bit count, and 32-bit offsets from the index itself. */
const USUAL_UNWIND_INDEX = 0x3b031b01;

/** Where a file's functions start, at its own addresses. The unwinder's index lists them, and stripping leaves it. */
export const functionStarts = (file: ElfFile): number[] =>
  unlessDamaged(() => {
    const segment = file.segments.find(({ type }) => type === PT.UNWIND_INDEX);
    const index = segment && file.segmentData(segment);
    if (!segment || index?.u32(0) !== USUAL_UNWIND_INDEX) return [];
    const table = index.part(12, 8 * index.u32(8), "the unwinder's index");
    return table.entries(8, (at) => segment.address + (table.u32(at) | 0));
  }) ?? [];
