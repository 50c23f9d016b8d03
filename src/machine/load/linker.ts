import { READ, type Span } from '../../core/addresses.js';
import { HOST_ADDRESSES } from '../../core/memory/address-space.js';
import type { LoadTarget } from '../../elf/image.js';
import { type LinkedImage, type LinkOptions, pointerBytes, type Reference } from '../../elf/linking.js';
import type { GuestSymbol } from '../../elf/symbols.js';
import { show } from '../arguments.js';
import type { Calls } from '../calls/calls.js';
import { RETURN_ADDRESS } from '../run/hooks.js';
import type { Runner } from '../run/runner.js';
import { Program } from './program.js';
import { resolveIndirect } from './resolver.js';
import type { SymbolSource } from './symbols.js';

interface Definition {
  readonly address: number;
  readonly run: () => void;
}

/** Which files a machine had at a snapshot, and where their references led. */
export interface SavedFiles {
  readonly sources: readonly SymbolSource[];
  readonly references: readonly Reference[];
}

/** Joins the files in a machine to each other, and to JavaScript functions that have been given names. */
export class Linker {
  private readonly definitions = new Map<string, Definition>();
  /** The addresses of files' functions that definitions stand in for. */
  private readonly replaced = new Set<number>();
  private references: readonly Reference[] = [];
  /** The files that are known to be in memory no more. */
  private gone = new WeakSet<SymbolSource>();

  constructor(
    private readonly runner: Runner,
    private readonly calls: Calls,
    private readonly warn: (message: string) => void,
  ) {}

  /** The address of each JavaScript function that has a name. */
  get defined(): [name: string, address: number][] {
    return Array.from(this.definitions, ([name, { address }]) => [name, address]);
  }

  /** Takes the place of a symbol, in the files that are loaded and in those to come. Returns an address for it. */
  define(name: string, run: () => void): number {
    const { hooks, symbols } = this.runner;
    const address = this.definitions.get(name)?.address ?? HOST_ADDRESSES + 4 * this.definitions.size;
    if (address === RETURN_ADDRESS)
      throw new RangeError(`a machine can name ${this.definitions.size} functions at most`);
    this.definitions.set(name, { address, run });
    hooks.setHostFunction(address, run);
    for (const symbol of symbols.named(name)) this.replace(symbol, run);
    return address;
  }

  /** Maps and relocates a file with `link`, and runs its constructors. A file that is refused leaves nothing mapped. */
  load(link: (memory: LoadTarget, options: LinkOptions) => LinkedImage): Program {
    const { space } = this.runner.cpu.memory;
    const mapped: Span[] = [];
    const target: LoadTarget = {
      map(address, size, rights) {
        space.map(address, size, rights);
        mapped.push({ start: address, end: address + size });
      },
      protect: (address, size, rights) => space.protect(address, size, rights),
      write: (address, bytes) => space.write(address, bytes),
    };
    try {
      const image = link(target, { place: (size) => space.findFree(size), resolve: (name) => this.resolve(name) });
      this.copyVariables(image);
      this.adopt(image);
      this.initialize(image);
      this.redirect(image);
      this.references = this.references.concat(image.references ?? []);
      return new Program({
        image,
        calls: this.calls,
        isThere: () => !this.gone.has(image),
        addressOf: (symbol) => (symbol.isWeak ? (this.resolve(symbol.name) ?? symbol.address) : this.addressOf(symbol)),
      });
    } catch (error) {
      for (const span of mapped) {
        space.unmap(span.start, span.end - span.start);
        this.forget(span);
      }
      throw error;
    }
  }

  save(): SavedFiles {
    return { sources: this.runner.symbols.sources, references: this.references };
  }

  /** Follows a restore. Of a snapshot that was made elsewhere, there is no knowing which files it has. */
  restore(saved: SavedFiles | undefined): void {
    const { symbols } = this.runner;
    const { sources } = symbols;
    if (!saved) this.gone = new WeakSet();
    if (saved && saved.sources !== sources) {
      for (const source of sources) if (!saved.sources.includes(source)) this.forget(source);
      for (const source of saved.sources) if (!sources.includes(source)) this.adopt(source);
      for (const source of saved.sources) this.gone.delete(source);
      symbols.sources = saved.sources;
    }
    this.references = saved?.references ?? this.references;
  }

  /** The latest definition that is not weak, or else the earliest. */
  private chosen(name: string): GuestSymbol | undefined {
    const { symbols, cpu } = this.runner;
    const all = symbols
      .named(name)
      .filter(({ isGlobal, address }) => isGlobal && cpu.memory.space.isMapped(address, 1));
    return all.find(({ isWeak }) => !isWeak) ?? all.at(-1);
  }

  private resolve(name: string): number | undefined {
    const definition = this.definitions.get(name);
    const symbol = definition ? undefined : this.chosen(name);
    return symbol ? this.addressOf(symbol) : definition?.address;
  }

  private addressOf({ kind, address }: GuestSymbol): number {
    return kind === 'indirect' ? resolveIndirect(this.runner.cpu, this.calls, address) : address;
  }

  /** A program that is not position-independent has room of its own for the libraries' variables that it uses. */
  private copyVariables({ copies = [] }: LinkedImage): void {
    const { space } = this.runner.cpu.memory;
    for (const { name, address, size } of copies) {
      const source = this.chosen(name);
      if (source) space.write(address, space.read(source.address, Math.min(size, source.size || size)));
      else this.warn(`no file that is loaded has the variable ${show(name)}, so the program's copy of it is zero`);
    }
  }

  /** Makes earlier files use this one's copy of a variable, and its definitions in place of weak ones. */
  private redirect({ symbols, copies = [] }: LinkedImage): void {
    const { space } = this.runner.cpu.memory;
    this.references = this.references.map((reference) => {
      const { name, place, target, encode } = reference;
      const symbol = symbols.find(name);
      if (!symbol?.isGlobal) return reference;
      const wasWeak = this.runner.symbols.named(name).some(({ address, isWeak }) => isWeak && address === target);
      if (!(wasWeak && !symbol.isWeak) && !copies.some((copy) => copy.name === name)) return reference;
      // The guest may have changed a pointer since, and a restore may have taken the file away.
      const old = encode(target);
      if (!space.allows(place, old.length, READ)) return reference;
      if (space.read(place, old.length).some((byte, index) => byte !== old[index])) return reference;
      const address = this.addressOf(symbol);
      space.write(place, encode(address));
      return { ...reference, target: address };
    });
  }

  private adopt(image: SymbolSource): void {
    this.forget(image);
    this.runner.symbols.add(image);
    for (const [name, { run }] of this.definitions) this.replace(image.symbols.find(name), run);
  }

  private replace(symbol: GuestSymbol | undefined, run: () => void): void {
    if (symbol?.kind !== 'function' && symbol?.kind !== 'label') return;
    this.replaced.add(symbol.address);
    this.runner.hooks.setHostFunction(symbol.address, run);
  }

  /** After an unmap or a restore, something else may go where a file was. */
  forget(span: Span): void {
    const sources = this.runner.symbols.forget(span);
    if (sources.length === 0) return;
    for (const source of sources) this.gone.add(source);
    this.calls.losses++;
    this.references = this.references.filter(({ place }) => place < span.start || place >= span.end);
    for (const address of this.replaced) {
      if (address < span.start || address >= span.end) continue;
      this.replaced.delete(address);
      this.runner.hooks.setHostFunction(address, undefined);
    }
  }

  private initialize({ indirect, firstInitializer, initializerSlots }: LinkedImage): void {
    const { cpu } = this.runner;
    const { space } = cpu.memory;
    for (const { slot, resolver } of indirect)
      space.write(slot, pointerBytes(BigInt(resolveIndirect(cpu, this.calls, resolver))));
    if (firstInitializer !== undefined) this.calls.setUp('a constructor', firstInitializer);
    for (const slot of initializerSlots) {
      const address = Number(new BigUint64Array(space.read(slot, 8).buffer)[0]);
      this.calls.setUp('a constructor', address);
    }
  }
}
