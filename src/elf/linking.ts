import type { Image, Placer } from './image.js';
import { ElfError } from './reader.js';
import { SHN, STB, type SymbolEntry } from './symbols.js';

export interface LinkOptions {
  readonly place: Placer;
  /** The address of a symbol that the file uses, and defines weakly or not at all. Asked once for each name. */
  readonly resolve?: (name: string) => number | undefined;
}

/** A place in a file that refers to a global symbol, and can be made to refer to another definition of it. */
export interface Reference {
  readonly name: string;
  readonly place: number;
  /** The address of the definition that it refers to. */
  target: number;
  /** The bytes at the place, for a definition at an address. */
  readonly encode: (address: number) => Uint8Array;
}

/** A relocated file, and what must still be done before it is used. */
export interface LinkedImage extends Image {
  readonly references?: readonly Reference[];
  /** First: move these variables of earlier files to these addresses in the program. */
  readonly copies?: readonly { readonly name: string; readonly address: number; readonly size: number }[];
  /** Then: call each `resolver`, and store the 64-bit address that it returns at `slot`. */
  readonly indirect: readonly { readonly slot: number; readonly resolver: number }[];
  /** Then: call this function, */
  readonly firstInitializer?: number;
  /** and the function that each of these addresses holds a pointer to. They are the static constructors. */
  readonly initializerSlots: readonly number[];
}

export const isThreadLocal = (type: number): boolean => (type >= 512 && type <= 573) || (type >= 1028 && type <= 1031);

export const unsupportedRelocation = (type: number): ElfError =>
  new ElfError(
    isThreadLocal(type)
      ? 'the file uses thread-local variables: link it as a shared library, and load that with openLibrary'
      : `relocation type ${type} is not supported`,
  );

const MAX_NAMES_SHOWN = 8;

/**
 * The addresses of those among `used` that are not the file's own: its imports, and its definitions that give way to
 * an earlier file's. An import that nobody has is zero if it is weak, or if all are optional.
 */
export function resolveSymbols(
  used: readonly SymbolEntry[],
  givesWay: (symbol: SymbolEntry) => boolean,
  { resolve }: LinkOptions,
  areOptional: boolean = false,
): Map<string, number> {
  const addresses = new Map<string, number>();
  const missing: string[] = [];
  for (const symbol of new Map(used.filter((it) => it.section === SHN.UNDEFINED || givesWay(it)).map(named)).values()) {
    const { name, section, binding } = symbol;
    const address = name === '' ? 0 : resolve?.(name);
    if (address === undefined && section !== SHN.UNDEFINED) continue;
    if (address === undefined && binding !== STB.WEAK && !areOptional) missing.push(name);
    addresses.set(name, address ?? 0);
  }
  if (missing.length === 0) return addresses;
  const shown = missing.slice(0, MAX_NAMES_SHOWN).map((name) => JSON.stringify(name));
  const more = missing.length > shown.length ? ` and ${missing.length - shown.length} more` : '';
  throw new ElfError(
    `undefined symbol${missing.length > 1 ? 's' : ''} ${shown.join(', ')}${more}; a shared library that needs others is for openLibrary`,
  );
}

const named = (symbol: SymbolEntry): [string, SymbolEntry] => [symbol.name, symbol];

export const pointerSlots = (address: number, bytes: number): number[] =>
  Array.from({ length: Math.floor(bytes / 8) }, (_, index) => address + 8 * index);

export const pointerBytes = (value: bigint): Uint8Array => new Uint8Array(BigUint64Array.of(value).buffer);
