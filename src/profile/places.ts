import { DynamicTables } from '../elf/dynamic-tables.js';
import { functionStarts, stubSymbols, unlessDamaged } from '../elf/landmarks.js';
import { type GuestSymbol, type Origin, SymbolTable } from '../elf/symbols.js';
import type { Symbols } from '../machine/load/symbols.js';

interface Landmarks {
  readonly stubs: SymbolTable;
  /** Every function, under the name of its file and its offset there. */
  readonly functions: SymbolTable;
}

function landmarksOf({ file, bias, path }: Origin): Landmarks {
  const name = path?.slice(path.lastIndexOf('/') + 1) ?? unlessDamaged(() => new DynamicTables(file).name) ?? 'program';
  const functionAt = (start: number): GuestSymbol => ({
    name: `${name}+0x${start.toString(16)}`,
    address: start + bias,
    size: 0,
    kind: 'function',
    isGlobal: false,
  });
  const stubs = stubSymbols(file, bias);
  const functions = functionStarts(file).map(functionAt);
  return { stubs: sorted(stubs), functions: sorted(functions) };
}

const sorted = (symbols: GuestSymbol[]): SymbolTable => new SymbolTable((near) => (near === undefined ? symbols : []));

/** Names the function that holds an address, even where a file has been stripped. */
export class Places {
  private readonly known = new WeakMap<SymbolTable, Landmarks | undefined>();

  constructor(private readonly symbols: Symbols) {}

  at(address: number): GuestSymbol | undefined {
    const table = this.symbols.tableAt(address);
    const symbol = table?.at(address);
    if (!table || symbol?.size) return symbol;
    if (!this.known.has(table)) this.known.set(table, table.origin && landmarksOf(table.origin));
    const { stubs, functions } = this.known.get(table) ?? {};
    const unnamed = functions?.at(address);
    // A symbol with no size reaches only as far as the next function.
    return stubs?.at(address) ?? (unnamed && unnamed.address > (symbol?.address ?? -1) ? unnamed : symbol);
  }

  /** The next address at which the function may be another, after one that `at` has been asked about. */
  boundaryAfter(address: number): number {
    const source = this.symbols.sourceAt(address);
    if (!source) return address + 1;
    const { stubs, functions } = this.known.get(source.symbols) ?? {};
    const tables = [source.symbols, stubs, functions];
    return Math.min(source.end, ...tables.map((table) => table?.boundaryAfter(address) ?? Infinity));
  }
}
