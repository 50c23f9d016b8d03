import { ARENA, WASM_PAGE } from '../../../src/core/arena.js';
import type { Cpu } from '../../../src/core/cpu.js';
import type { Archive } from '../../prebuilt.js';
import type { Link, Native } from '../../runtime/links.js';
import { MAX_SLOTS, NATIVE_SLOTS } from '../../runtime/records.js';
import { MISSED_ADDRESS, QUESTION_ARGUMENTS, TABLES, TABLES_END } from '../../runtime/scratch.js';
import { byLanes } from './by-lanes.js';
import { fromHex } from './hex.js';
import { compileModule, instantiate, prebuiltModule, RefusedModuleError, type Run } from './instantiate.js';
import { encodeModules, type Target } from './module/binary.js';
import type { Module } from './module/code.js';
import { CONSTANT_MARK, NO_SYMBOL } from './symbols.js';

const MISSED = MISSED_ADDRESS / 4;
/** One turn of the run loop never needs more slots. */
const SPARE_SLOTS = 1 << 15;

/** What the build has compiled from our own source, in the order in which its modules have it. */
export interface CompiledNames {
  /** What that code asks of JavaScript. */
  readonly questions: string[];
  readonly methods: (readonly [owner: string, name: string])[];
  readonly natives: string[];
}

/** V8 would box every number that comes from an array of doubles, and the code that it reaches would be slower for that. */
const exact = (value: number): number => ((value | 0) === value ? value | 0 : value);

type Answer = (first: number, second: number, third: number) => unknown;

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
  /** How many misses in the TLB it has served. */
  misses = 0;
  /** Gives a compiled method by its index, once the services are there. */
  methodAt: ((index: number) => Run) | undefined = undefined;
  /** The host has refused a module in the middle of an instruction, which JavaScript then finished. */
  refusal: Error | undefined = undefined;
  private readonly answers: Answer[] = [];
  private compiledNatives: WebAssembly.Table | undefined = undefined;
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
    private readonly archive?: Archive,
  ) {
    const { words, memory: guestMemory } = cpu;
    const calls: ((mask: number) => void)[] = [];
    const passed = cpu.elements(Float64Array, QUESTION_ARGUMENTS, 3);
    this.nativeNames = archive?.json<string[]>('natives').slice() ?? [];
    if (archive) this.copyOf(archive.open('constants', (bytes) => bytes));
    this.natives = {
      host: (request: number): number => {
        calls[request >> 4] ??= this.loadNative(request >> 4);
        calls[request >> 4](request & 15);
        return 0;
      },
      locate: (request: number): number => {
        this.misses++;
        return guestMemory.locate(words[MISSED], words[MISSED + 1], request >> 1, (request & 1) === 1);
      },
      ask: (question: number): unknown => this.answers[question](exact(passed[0]), exact(passed[1]), exact(passed[2])),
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

  /** Whether there may be no room for the constants or the functions of another module. */
  get isFull(): boolean {
    return this.constantsEnd > (TABLES + TABLES_END) / 2 || this.slots > MAX_SLOTS - SPARE_SLOTS;
  }

  /** The methods of an object of ours as the build has compiled them, if it has. `answers` is what they may ask. */
  compiled<Methods>(owner: string, answers: object): Methods | undefined {
    const names = this.archive?.json<CompiledNames>('compiled names');
    if (!names) return undefined;
    for (const [name, answer] of Object.entries(answers)) this.answers[names.questions.indexOf(name)] = answer;
    const methods: Record<string, Run | undefined> = {};
    for (const [index, [label, name]] of names.methods.entries())
      if (label === owner) methods[name] = this.methodAt?.(index);
    return methods as Methods;
  }

  /** From now on, modules call one that the build has compiled without coming back to JavaScript. */
  private loadNative(number: number): (mask: number) => void {
    const { archive, cpu } = this;
    const name = this.nativeNames[number];
    const index = archive?.json<CompiledNames>('compiled names').natives.indexOf(name) ?? -1;
    try {
      if (index >= 0 && !this.refusal)
        this.compiledNatives ??= instantiate(
          prebuiltModule(archive as Archive, 'compiled natives', this.memory),
          this.env,
        );
    } catch (error) {
      if (!(error instanceof RefusedModuleError)) throw error;
      this.refusal = error;
    }
    if (index < 0 || !this.compiledNatives) return byLanes(cpu, this.linkNamed(name) as Native);
    const run: Run = this.compiledNatives.get(index);
    cpu.memory.arena.words[NATIVE_SLOTS / 4 + number] = this.install(run);
    return run;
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
