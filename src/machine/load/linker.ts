import type { Span } from '../../core/memory-map.js';
import type { Image, LoadTarget } from '../../elf/image.js';
import { type LinkedImage, type LinkOptions, pointerBytes } from '../../elf/linking.js';
import type { GuestSymbol } from '../../elf/symbols.js';
import type { Calls } from '../calls/calls.js';
import { HOST_ADDRESSES, RETURN_ADDRESS } from '../run/hooks.js';
import type { Runner } from '../run/runner.js';
import { Program, resolveIndirect } from './program.js';

interface Definition {
  readonly address: number;
  readonly run: () => void;
}

/** Joins the files in a machine to each other, and to JavaScript functions that have been given names. */
export class Linker {
  private readonly definitions = new Map<string, Definition>();
  /** The addresses of files' functions that definitions stand in for. */
  private readonly replaced = new Set<number>();

  constructor(
    private readonly runner: Runner,
    private readonly calls: Calls,
  ) {}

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
    const { memory } = this.runner.cpu;
    const mapped: Span[] = [];
    const target: LoadTarget = {
      map(address, size, rights) {
        memory.map(address, size, rights);
        mapped.push({ start: address, end: address + size });
      },
      protect: (address, size, rights) => memory.protect(address, size, rights),
      write: (address, bytes) => memory.write(address, bytes),
    };
    try {
      const image = link(target, { place: (size) => memory.findFree(size), resolve: (name) => this.resolve(name) });
      this.adopt(image);
      this.initialize(image);
      return new Program(image, this.calls);
    } catch (error) {
      for (const span of mapped) {
        memory.unmap(span.start, span.end - span.start);
        this.forget(span);
      }
      throw error;
    }
  }

  private resolve(name: string): number | undefined {
    const { memory } = this.runner.cpu;
    const definition = this.definitions.get(name);
    if (definition) return definition.address;
    const symbol = this.runner.symbols
      .named(name)
      .find(({ isGlobal, address }) => isGlobal && memory.isMapped(address, 1));
    return symbol?.kind === 'indirect' ? resolveIndirect(this.calls, symbol.address) : symbol?.address;
  }

  private adopt(image: Image): void {
    this.forget(image);
    this.runner.symbols.add(image);
    for (const [name, { run }] of this.definitions) this.replace(image.symbols.find(name), run);
  }

  private replace(symbol: GuestSymbol | undefined, run: () => void): void {
    if (symbol?.kind !== 'function' && symbol?.kind !== 'label') return;
    this.replaced.add(symbol.address);
    this.runner.hooks.setHostFunction(symbol.address, run);
  }

  /** After an unmap or a restore, a file may go where another was. */
  private forget(span: Span): void {
    this.runner.symbols.forget(span);
    for (const address of this.replaced) {
      if (address < span.start || address >= span.end) continue;
      this.replaced.delete(address);
      this.runner.hooks.setHostFunction(address, undefined);
    }
  }

  private initialize({ indirect, initializerSlots }: LinkedImage): void {
    const { memory } = this.runner.cpu;
    for (const { slot, resolver } of indirect)
      memory.write(slot, pointerBytes(BigInt(resolveIndirect(this.calls, resolver))));
    for (const slot of initializerSlots) {
      const address = Number(new BigUint64Array(memory.read(slot, 8).buffer)[0]);
      this.calls.setUp('a constructor', address);
    }
  }
}
