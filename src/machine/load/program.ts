import type { Image } from '../../elf/image.js';
import type { GuestSymbol } from '../../elf/symbols.js';
import { mustBe, printable, show } from '../arguments.js';
import type { Calls } from '../calls/calls.js';
import type { GuestFunction, GuestSignature } from '../calls/signature.js';

/** Runs an indirect function's resolver. With no capabilities to go by, it picks the plainest version. */
export const resolveIndirect = (calls: Calls, resolver: number): number => calls.setUp('a resolver', resolver);

/** A file that has been loaded into a machine. */
export class Program {
  /** Where an executable starts. */
  readonly entry: number | undefined;
  readonly #image: Image;
  readonly #calls: Calls;

  /** @internal */
  constructor(image: Image, calls: Calls) {
    this.entry = image.entry;
    this.#image = image;
    this.#calls = calls;
  }

  /** The address of a function or a variable. */
  address(symbol: string): number {
    const { kind, address } = this.#find(symbol);
    return kind === 'indirect' ? resolveIndirect(this.#calls, address) : address;
  }

  /** A JavaScript function that calls one of the file's. It throws a `GuestError` if that does not return. */
  function<const Of extends GuestSignature>(symbol: string, signature: Of): GuestFunction<Of> {
    if (this.#find(symbol).kind === 'data') throw new TypeError(`${show(symbol)} is a variable, not a function`);
    return this.#calls.guestFunction(printable(symbol), this.address(symbol), signature) as GuestFunction<Of>;
  }

  #find(name: string): GuestSymbol {
    if (typeof name !== 'string') throw mustBe('a symbol', 'a string', name);
    const { symbols } = this.#image;
    const symbol = symbols.find(name);
    if (symbol) return symbol;
    const similar = symbols.all.find((other) => other.name.toLowerCase().includes(name.toLowerCase()));
    const hint =
      symbols.all.length === 0 ? ': it has no symbols at all' : similar ? `, but it has ${show(similar.name)}` : '';
    throw new RangeError(`the program has no symbol ${show(name)}${hint}`);
  }
}
