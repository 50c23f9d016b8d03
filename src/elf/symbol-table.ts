import type { Span } from '../core/addresses.js';
import type { ElfFile } from './file.js';
import { type GuestSymbol, linkedSymbols, type SymbolList } from './symbols.js';

/** Of two names for one address, people know the one with a size, the global one, and the one with fewer underscores. */
const obscurity = ({ name, size, isGlobal }: GuestSymbol): number =>
  (size > 0 ? 0 : 8) + (isGlobal ? 0 : 4) + Number(name.startsWith('_')) + Number(name.startsWith('__'));

const inOrder = (symbols: GuestSymbol[]): GuestSymbol[] =>
  symbols.sort((a, b) => a.address - b.address || obscurity(b) - obscurity(a));

/** How many of some addresses in order lie at a limit or below it. */
export function countUpTo(count: number, addressAt: (index: number) => number, limit: number): number {
  let low = 0;
  for (let high = count; low < high; ) {
    const middle = (low + high) >>> 1;
    if (addressAt(middle) <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The linked file that some symbols come from. */
export interface Origin {
  readonly file: ElfFile;
  /** What was added to the file's own addresses. */
  readonly bias: number;
  /** Known only of a file that the guest has opened. */
  readonly path?: string;
}

/** Addresses that all have the same symbol, or none. */
export interface NamedSpan extends Span {
  readonly symbol: GuestSymbol | undefined;
}

const listOf = (symbols: readonly GuestSymbol[]): SymbolList => ({
  addresses: symbols.map(({ address }) => address),
  symbol: (index) => symbols[index],
});

/** Finds symbols by address. It reads only the names that are asked for, since reading all would take the time. */
class AddressIndex {
  private readonly starts: Float64Array;
  /** The last symbol at each address, and for each symbol the one before it there, or -1. */
  private readonly last: Map<number, number> = new Map();
  private readonly earlier: Int32Array;

  constructor(private readonly list: SymbolList) {
    const { last } = this;
    const earlier = new Int32Array(list.addresses.length);
    list.addresses.forEach((address, index) => {
      if (Number.isNaN(address)) return;
      earlier[index] = last.get(address) ?? -1;
      last.set(address, index);
    });
    this.earlier = earlier;
    this.starts = new Float64Array([...last.keys()]).sort();
  }

  spanAt(address: number): NamedSpan {
    const { starts } = this;
    const count = countUpTo(starts.length, (index) => starts[index], address);
    const start = count > 0 ? starts[count - 1] : 0;
    const end = count < starts.length ? starts[count] : Infinity;
    let symbol: GuestSymbol | undefined;
    for (let index = count > 0 ? (this.last.get(start) as number) : -1; index >= 0; index = this.earlier[index]) {
      const other = this.list.symbol(index);
      if (!symbol || obscurity(other) < obscurity(symbol)) symbol = other;
    }
    const stop = symbol?.size ? start + symbol.size : Infinity;
    return address < stop ? { start, end: Math.min(end, stop), symbol } : { start: stop, end, symbol: undefined };
  }
}

/** One file's symbols, read when first asked for. */
export class SymbolTable {
  private knownList: SymbolList | undefined;
  private sorted: readonly GuestSymbol[] | undefined;
  private byName: Map<string, GuestSymbol> | undefined;
  private index: AddressIndex | undefined;

  constructor(
    private readonly read: () => GuestSymbol[] | SymbolList,
    private readonly findOrigin?: () => Origin | undefined,
  ) {}

  /** The symbols of a linked file, which is found when it is first needed. */
  static of(find: () => Origin | undefined): SymbolTable {
    let found: [Origin | undefined] | undefined;
    const origin = (): Origin | undefined => {
      found ??= [find()];
      return found[0];
    };
    return new SymbolTable(() => {
      const { file, bias = 0 } = origin() ?? {};
      return file ? linkedSymbols(file, bias) : [];
    }, origin);
  }

  get origin(): Origin | undefined {
    return this.findOrigin?.();
  }

  /** In order of address, and at one address the best-known name last. */
  get all(): readonly GuestSymbol[] {
    const { addresses, symbol } = this.list;
    this.sorted ??= inOrder(addresses.flatMap((address, index) => (Number.isNaN(address) ? [] : symbol(index))));
    return this.sorted;
  }

  find(name: string): GuestSymbol | undefined {
    if (!this.byName) {
      const globalsLast = this.all.toSorted((a, b) => Number(a.isGlobal) - Number(b.isGlobal));
      this.byName = new Map(globalsLast.map((symbol) => [symbol.name, symbol]));
    }
    return this.byName.get(name);
  }

  /** The symbol that holds an address. One with no size reaches up to the next. */
  at(address: number): GuestSymbol | undefined {
    return this.spanAt(address).symbol;
  }

  spanAt(address: number): NamedSpan {
    this.index ??= new AddressIndex(this.list);
    const span = this.index.spanAt(address);
    return span.symbol ? span : { ...span, symbol: this.wholeFile() };
  }

  private get list(): SymbolList {
    const read = this.knownList ?? this.read();
    this.knownList = Array.isArray(read) ? listOf(read) : read;
    return this.knownList;
  }

  /** Libraries are mostly stripped of their local symbols, so other addresses count from the file's name. */
  private wholeFile(): GuestSymbol | undefined {
    const { path, bias = 0 } = this.origin ?? {};
    const name = path?.slice(path.lastIndexOf('/') + 1);
    return name ? { name, address: bias, size: 0, kind: 'label', isGlobal: false } : undefined;
  }
}
