// Which symbols `--function` means.
import type { SymbolTable } from '../elf/symbol-table.js';
import type { GuestSymbol } from '../elf/symbols.js';
import type { Symbols } from '../machine/load/symbols.js';
import { isWrittenAs, wordOf } from './cpp-names.js';

/** Gives each name as its language writes it, or unchanged. */
export type Demangler = (names: readonly string[]) => readonly string[];

/** What compilers add to the name of a copy or a part of a function, as in `poly.constprop.0`. */
const CLONE = /(\.(constprop|isra|part|cold|lto_priv|localalias|llvm|specialized|__uniq|_omp_fn|omp_outlined|\d+))+$/;

export const withoutClone = (name: string): string => name.replace(CLONE, '');

export const isMangled = (name: string): boolean => /^_[ZR]/.test(name);

/** The functions of a name, with their clones. A C++ name counts only if no symbol is spelt just so. */
export class Chosen {
  private readonly known = new WeakMap<SymbolTable, ReadonlySet<number>>();

  constructor(
    private readonly name: string,
    private readonly symbols: Symbols,
    private readonly demangle?: Demangler,
  ) {}

  get exists(): boolean {
    return this.symbols.tables.some((table) => this.entriesIn(table).size > 0);
  }

  startsAt(pc: number): boolean {
    const table = this.symbols.tableAt(pc);
    return table !== undefined && this.entriesIn(table).has(pc);
  }

  private entriesIn(table: SymbolTable): ReadonlySet<number> {
    const entries = this.known.get(table) ?? new Set(this.search(table.all).map(({ address }) => address));
    this.known.set(table, entries);
    return entries;
  }

  private search(all: readonly GuestSymbol[]): GuestSymbol[] {
    const { name, demangle } = this;
    const plain = all.filter((symbol) => symbol.name === name || withoutClone(symbol.name) === name);
    if (plain.length > 0 || !demangle || this.symbols.named(name).length > 0) return plain;
    const word = wordOf(name);
    const candidates = all.filter(
      (symbol) => symbol.kind !== 'data' && isMangled(symbol.name) && symbol.name.includes(word),
    );
    const texts = candidates.length > 0 ? demangle(candidates.map((symbol) => symbol.name)) : [];
    return candidates.filter((_, index) => isWrittenAs(texts[index], name));
  }
}
