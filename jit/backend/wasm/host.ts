import { ARENA, WASM_PAGE } from '../../../src/core/arena.js';
import type { Cpu } from '../../../src/core/cpu.js';
import type { Archive } from '../../prebuilt.js';
import type { Link, Native } from '../../runtime/links.js';
import { CALL_ARGUMENTS, COUNTERS, HIGH_WORD, MISSED_ADDRESS, TABLES } from '../../runtime/scratch.js';
import { fromHex } from './hex.js';
import { compileModule, instantiate, type Run } from './instantiate.js';
import { encodeModules, type Target } from './module/binary.js';
import type { Module } from './module/code.js';
import { CONSTANT_MARK, laneBitsOf, NO_SYMBOL } from './symbols.js';

const ARGUMENTS = CALL_ARGUMENTS / 4;
const HIGH = HIGH_WORD / 4;
const MISSED = MISSED_ADDRESS / 4;

/** Calls a native for each lane in a mask. Each argument is a vector in scratch space, and the results replace the first. */
function byLanes(cpu: Cpu, native: Native): (mask: number) => void {
  const { words } = cpu;
  const run = native.bind(cpu);
  const step = laneBitsOf(native) / 32;
  const slots = native.args.flatMap((size, index) => (size === 64 ? [4 * index, 4 * index + 1] : [4 * index]));
  // A call with a fixed count is much quicker than one that spreads an array, and a native ignores what it does not need.
  const [a = 0, b = 0, c = 0, d = 0, e = 0, f = 0] = slots;
  const callWithAll = (at: number): number => run(...slots.map((slot) => words[at + slot]));
  const isLong = native.returns === 64;
  return (mask) => {
    for (let rest = mask, at = ARGUMENTS; rest !== 0; rest >>= 1, at += step) {
      if ((rest & 1) === 0) continue;
      words[at] =
        slots.length > 6
          ? callWithAll(at)
          : run(words[at + a], words[at + b], words[at + c], words[at + d], words[at + e], words[at + f]);
      if (step === 2) words[at + 1] = isLong ? words[HIGH] : 0;
    }
  };
}

/** What the modules of one engine share: its memory, its constants, its natives and its table of functions. */
export class Host {
  /** What every module may import: the memory, and the services once they have been made. */
  readonly env: WebAssembly.ModuleImports;
  /** What the services import. */
  readonly natives: WebAssembly.ModuleImports;
  readonly target: Target;
  readonly table: WebAssembly.Table = new WebAssembly.Table({ element: 'anyfunc', initial: 512 });
  /** The names of the natives that modules call by number. */
  readonly nativeNames: string[];
  private readonly symbols: Map<string, number> = new Map([[NO_SYMBOL, 0]]);
  private constantsEnd: number = TABLES;
  /** Slot 0 stands for none. */
  private slots = 1;
  private readonly freeSlots: number[] = [];

  constructor(
    readonly cpu: Cpu,
    readonly memory: WebAssembly.Memory,
    private readonly linkNamed: (name: string) => Link,
    /** Its modules count on the constants and the numbers of natives that it lists. */
    archive?: Archive,
  ) {
    const { words, memory: guestMemory } = cpu;
    const calls: ((mask: number) => void)[] = [];
    this.nativeNames = archive?.json<string[]>('natives').slice() ?? [];
    if (archive) this.copyOf(archive.open('constants', (bytes) => bytes));
    this.natives = {
      host: (request: number): number => {
        calls[request >> 4] ??= byLanes(cpu, linkNamed(this.nativeNames[request >> 4]) as Native);
        calls[request >> 4](request & 15);
        return 0;
      },
      locate: (request: number): number =>
        guestMemory.locate(words[MISSED], words[MISSED + 1], request >> 1, (request & 1) === 1),
    };
    this.target = { resolve: ({ symbol, offset }) => this.resolve(symbol) + offset, pages: ARENA.end / WASM_PAGE };
    this.env = { memory };
  }

  readonly resolve = (symbol: string): number => {
    let value = this.symbols.get(symbol);
    if (value === undefined) {
      value = symbol.startsWith(CONSTANT_MARK) ? this.copyOf(fromHex(symbol.slice(1))) : this.linked(symbol);
      this.symbols.set(symbol, value);
    }
    return value;
  };

  /** Whether there may be no room for the constants of another module. */
  get isFull(): boolean {
    return this.constantsEnd > (TABLES + COUNTERS) / 2;
  }

  /** A native's part of a request, or a table's address. A table is copied into the memory. */
  private linked(name: string): number {
    const link = this.linkNamed(name);
    if ('args' in link) return (this.nativeNames.push(name) - 1) << 4;
    const { buffer, byteOffset, byteLength } = link.bind();
    return this.copyOf(new Uint8Array(buffer, byteOffset, byteLength));
  }

  private copyOf(bytes: Uint8Array): number {
    const copy = this.cpu.elements(Uint8Array, this.constantsEnd, bytes.length);
    copy.set(bytes);
    this.constantsEnd += (bytes.length + 15) & ~15;
    return copy.byteOffset;
  }

  /** The tables and constants that have been copied into the memory. */
  get constants(): Uint8Array {
    return this.cpu.elements(Uint8Array, TABLES, this.constantsEnd - TABLES);
  }

  /** Functions with the same imports cost far less together than apart. */
  compile(modules: readonly Module[], imports?: WebAssembly.ModuleImports): WebAssembly.Table {
    const compiled = compileModule(encodeModules(modules, this.target), this.memory);
    return instantiate(compiled, imports ? Object.assign(imports, this.env) : this.env);
  }

  /** Gives a slot of the table to a function, or to one that is yet to come. */
  install(run: Run | null): number {
    if (this.freeSlots.length === 0 && this.slots === this.table.length) this.table.grow(this.slots);
    const slot = this.freeSlots.pop() ?? this.slots++;
    if (run) this.table.set(slot, run);
    return slot;
  }

  release(slot: number): void {
    this.table.set(slot, null);
    this.freeSlots.push(slot);
  }
}
