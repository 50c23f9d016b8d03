import { DynamicTables } from '../elf/dynamic-tables.js';
import { Stubs, UnnamedFunctions } from '../elf/landmarks.js';
import { unlessDamaged } from '../elf/reader.js';
import type { NamedSpan, Origin, SymbolTable } from '../elf/symbol-table.js';
import type { GuestSymbol } from '../elf/symbols.js';
import type { Symbols } from '../machine/load/symbols.js';

interface Landmarks {
  readonly stubs: Stubs;
  readonly functions: UnnamedFunctions;
}

function landmarksOf({ file, bias, path }: Origin): Landmarks {
  const name = path?.slice(path.lastIndexOf('/') + 1) ?? unlessDamaged(() => new DynamicTables(file).name) ?? 'program';
  return { stubs: new Stubs(file, bias), functions: new UnnamedFunctions(file, bias, name) };
}

const shared = (one: NamedSpan, other: NamedSpan, symbol: GuestSymbol | undefined): NamedSpan => ({
  start: Math.max(one.start, other.start),
  end: Math.min(one.end, other.end),
  symbol,
});

/** Names the function that holds an address, even where a file has been stripped. */
export class Places {
  private readonly known = new WeakMap<SymbolTable, Landmarks | undefined>();

  constructor(private readonly symbols: Symbols) {}

  spanAt(address: number): NamedSpan {
    const table = this.symbols.tableAt(address);
    let { start, end, symbol } = table ? this.spanIn(table, address) : { start: 0, end: Infinity, symbol: undefined };
    this.symbols.sources.forEach((source) => {
      const below = source.end <= address ? source.end : source.start;
      const above = source.start > address ? source.start : source.end;
      if (below <= address && below > start) start = below;
      if (above > address && above < end) end = above;
    });
    return { start, end, symbol };
  }

  private spanIn(table: SymbolTable, address: number): NamedSpan {
    const named = table.spanAt(address);
    if (named.symbol?.size) return named;
    if (!this.known.has(table)) this.known.set(table, table.origin && landmarksOf(table.origin));
    const landmarks = this.known.get(table);
    if (!landmarks) return named;
    const [stub, unnamed] = [landmarks.stubs.spanAt(address), landmarks.functions.spanAt(address)];
    // A symbol with no size reaches only as far as the next function.
    const isPast = unnamed.symbol && unnamed.start > (named.symbol?.address ?? -1);
    return shared(shared(named, unnamed, undefined), stub, stub.symbol ?? (isPast ? unnamed : named).symbol);
  }
}
