import type { Image } from '../../elf/image.js';
import type { GuestSymbol } from '../../elf/symbols.js';
import { mustBe, printable, show } from '../arguments.js';
import type { Calls } from '../calls/calls.js';
import type { GuestFunction, GuestSignature } from '../calls/signature.js';

/** A name for something in guest memory. */
export interface ProgramSymbol {
  readonly name: string;
  readonly address: number;
  /** In bytes, or 0 if the file does not say. */
  readonly size: number;
  /** An `indirect` symbol is the resolver that picks a version of a function. A `label` has no type. */
  readonly kind: 'function' | 'indirect' | 'data' | 'label';
  readonly isGlobal: boolean;
}

/** @internal */
export const published = ({ name, address, size, kind, isGlobal }: GuestSymbol): ProgramSymbol => ({
  name,
  address,
  size,
  kind,
  isGlobal,
});

/** @internal What a program needs of whoever has loaded it. */
export interface Loaded {
  readonly image: Pick<Image, 'entry' | 'symbols'>;
  readonly calls: Pick<Calls, 'guestFunction' | 'requireThere'>;
  /** Whether the machine still has the file. */
  readonly isThere: () => boolean;
  /** What a use of a symbol comes to, which may be another version or another file's. */
  readonly addressOf: (symbol: GuestSymbol) => number;
  /** Looks among the libraries that the file needs, and gives 0 for nothing. */
  readonly elsewhere?: (name: string) => number;
}

/** A file that has been loaded into a machine. */
export class Program {
  /** Where an executable starts. */
  readonly entry: number | undefined;
  readonly #loaded: Loaded;

  /** @internal */
  constructor(loaded: Loaded) {
    this.entry = loaded.image.entry;
    this.#loaded = loaded;
  }

  /** All that the file defines, in order of address. */
  get symbols(): ProgramSymbol[] {
    return this.#loaded.image.symbols.all.map(published);
  }

  /** The file's symbol of a name, if it has one. */
  symbol(name: string): ProgramSymbol | undefined {
    const symbol = this.#find(name);
    return symbol && published(symbol);
  }

  /** The address of a function or a variable. */
  address(symbol: string): number {
    const own = this.#find(symbol);
    const { calls, isThere, addressOf, elsewhere } = this.#loaded;
    calls.requireThere(printable(symbol), isThere);
    if (own) return addressOf(own);
    const address = elsewhere?.(symbol) ?? 0;
    if (address === 0) throw this.#missing(symbol);
    return address;
  }

  /** A JavaScript function that calls one of the file's. It throws a `GuestError` if that does not return. */
  function<const Of extends GuestSignature>(symbol: string, signature: Of): GuestFunction<Of> {
    if (this.#find(symbol)?.kind === 'data') throw new TypeError(`${show(symbol)} is a variable, not a function`);
    const { calls, isThere } = this.#loaded;
    return calls.guestFunction(printable(symbol), this.address(symbol), signature, isThere) as GuestFunction<Of>;
  }

  #find(name: string): GuestSymbol | undefined {
    if (typeof name !== 'string') throw mustBe('a symbol', 'a string', name);
    return this.#loaded.image.symbols.find(name);
  }

  #missing(name: string): RangeError {
    const { symbols } = this.#loaded.image;
    const similar = symbols.all.find((other) => other.name.toLowerCase().includes(name.toLowerCase()));
    const hint =
      symbols.all.length === 0 ? ': it has no symbols at all' : similar ? `, but it has ${show(similar.name)}` : '';
    return new RangeError(`the program has no symbol ${show(name)}${hint}`);
  }
}
