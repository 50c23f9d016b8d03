// A dynamic loader sets up the C library only for a program. This builds the least program that it accepts.
import { DT } from '../elf/dynamic-tables.js';
import { HEADER_BYTES, PF, PT, type Segment } from '../elf/file.js';
import { R } from '../elf/link-dynamic.js';
import { SHN, STB, STT, SYMBOL_BYTES } from '../elf/symbols.js';
import { bytesOf, elfHeaders, type Field, headerBytes, longs, segmentAt, words } from '../elf/write.js';
import { RETURN_ADDRESS } from '../machine/run/hooks.js';

const LOADER = '/lib/ld-linux-aarch64.so.1';
const C_LIBRARY = 'libc.so.6';
const PT_GNU_STACK = 0x6474e551;
const SEGMENTS = 5;

/** `adr x0` of the table that follows the code, then `mov x30` and `movk x30` of where calls return to, and `ret`. */
const CODE = [
  0x10000080,
  0xd280001e | ((RETURN_ADDRESS & 0xffff) << 5),
  0xf2a0001e | ((RETURN_ADDRESS >>> 16) << 5),
  0xd65f03c0,
];

/**
 * A program that returns at once, with a pointer to the addresses of its imports. Like any program, it can define
 * functions for its libraries.
 */
export function starterProgram(
  imports: readonly string[],
  exports: readonly (readonly [name: string, address: number])[],
): Uint8Array {
  const start = headerBytes(SEGMENTS);
  const body: number[] = [];
  const add = (bytes: Iterable<number>): number => {
    while (body.length % 8 !== 0) body.push(0);
    const at = start + body.length;
    for (const byte of bytes) body.push(byte);
    return at;
  };
  const addText = (text: string): number => add(new TextEncoder().encode(`${text}\0`));
  const entry = add(bytesOf(words(...CODE)));
  const table = add(bytesOf(longs(...imports.map(() => 0))));

  const names = addText('');
  const [loader, library] = [addText(LOADER), addText(C_LIBRARY)];
  const symbol = (name: string, section: number, address: number): Field[] => [
    [4, addText(name) - names],
    [2, (STB.GLOBAL << 4) | (section === SHN.ABSOLUTE ? STT.FUNCTION : STT.NONE)],
    [2, section],
    ...longs(address, 0),
  ];
  const entries = [
    longs(0, 0, 0),
    ...imports.map((name) => symbol(name, SHN.UNDEFINED, 0)),
    ...exports.map(([name, address]) => symbol(name, SHN.ABSOLUTE, address)),
  ];
  const symbols = add(bytesOf(entries.flat()));
  // One bucket, whose chain leads from the last symbol to the first.
  const hash = add(
    bytesOf(words(1, entries.length, entries.length - 1, ...entries.map((_, index) => Math.max(index - 1, 0)))),
  );
  const relocations = add(
    bytesOf(imports.flatMap((_, index) => [...longs(table + 8 * index), ...words(R.GLOB_DAT, index + 1), ...longs(0)])),
  );
  const tags = [
    [DT.NEEDED, library - names],
    [DT.HASH, hash],
    [DT.STRTAB, names],
    [DT.STRSZ, symbols - names],
    [DT.SYMTAB, symbols],
    [DT.SYMENT, SYMBOL_BYTES],
    [DT.RELA, relocations],
    [DT.RELASZ, 24 * imports.length],
    [DT.RELAENT, 24],
    [0, 0],
  ];
  const dynamic = add(bytesOf(longs(...tags.flat())));

  const segment = (type: number, flags: number, offset: number, size: number, alignment: number = 8): Segment =>
    segmentAt(0, { type, flags, offset, size, alignment });
  const headers = elfHeaders('shared', entry, [
    segment(PT.PHDR, PF.READ, HEADER_BYTES, start - HEADER_BYTES),
    segment(PT.INTERP, PF.READ, loader, LOADER.length + 1),
    segment(PT.LOAD, PF.READ | PF.WRITE | PF.EXECUTE, 0, start + body.length, 0x1000),
    segment(PT.DYNAMIC, PF.READ | PF.WRITE, dynamic, 16 * tags.length),
    segment(PT_GNU_STACK, PF.READ | PF.WRITE, 0, 0),
  ]);
  return Uint8Array.from(headers.concat(body));
}
