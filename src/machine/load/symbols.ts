import type { Span } from '../../core/addresses.js';
import type { Image } from '../../elf/image.js';
import type { SymbolTable } from '../../elf/symbol-table.js';
import type { GuestSymbol } from '../../elf/symbols.js';

/** A file's symbols, and the addresses that it takes. */
export type SymbolSource = Pick<Image, 'start' | 'end' | 'symbols'>;

/** The symbols of all files in guest memory. A later file hides an earlier one. */
export class Symbols {
  /** The latest first. A change makes a new list. */
  sources: readonly SymbolSource[] = [];

  add(source: SymbolSource): void {
    this.sources = [source, ...this.sources];
  }

  /** Drops the files that were in a range, and gives them. */
  forget({ start, end }: Span): SymbolSource[] {
    const gone = this.sources.filter((source) => start < source.end && source.start < end);
    if (gone.length > 0) this.sources = this.sources.filter((source) => !gone.includes(source));
    return gone;
  }

  /** The latest first. */
  get tables(): SymbolTable[] {
    return this.sources.map(({ symbols }) => symbols);
  }

  sourceAt(address: number): SymbolSource | undefined {
    return this.sources.find(({ start, end }) => start <= address && address < end);
  }

  tableAt(address: number): SymbolTable | undefined {
    return this.sourceAt(address)?.symbols;
  }

  at(address: number): GuestSymbol | undefined {
    return this.tableAt(address)?.at(address);
  }

  /** Each file's symbol of a name, the latest first. */
  named(name: string): GuestSymbol[] {
    return this.sources.flatMap(({ symbols }) => symbols.find(name) ?? []);
  }
}
