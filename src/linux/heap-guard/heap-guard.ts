import { hex, untagged } from '../../core/addresses.js';
import type { AddressSpace } from '../../core/memory/address-space.js';
import type { Origin } from '../../elf/symbol-table.js';
import { printable } from '../../machine/arguments.js';
import { accessWords } from '../../machine/calls/lane-at.js';
import type { Executor } from '../../machine/executor.js';
import type { SymbolSource } from '../../machine/load/symbols.js';
import type { Stop } from '../../machine/run/stop.js';
import { type ByteString, decodeUtf8 } from '../byte-string.js';
import type { ProcessMemory } from '../memory/process-memory.js';
import { ALLOCATOR, type Request } from './allocator.js';
import { type Block, type Call, GuardedHeap } from './guarded-heap.js';

const [FP, LR] = [29, 30];
const CALLERS = 5;
/** Other libraries are not read, as that would slow the start. */
const ALLOCATOR_FILE = /(^|\/)(lib(c|\w*malloc\w*)[.-]|ld-musl)[^/]*$/;
const C_LIBRARY_FILE = /(^|\/)(libc[.-]|ld-)[^/]*$/;
const RUNTIME_FILE = /(^|\/)(lib(c|stdc\+\+|c\+\+)[.-]|ld-)[^/]*$/;
/** In a static program, the C library's functions that read a word or a vector at a time while they look for an end. */
const READS_AHEAD =
  /^_*(str(n?(len|cmp|cpy|cat|casecmp)|r?chr|c?spn|pbrk|str|casestr)|stpn?cpy|(raw|w)?mem(r?chr|cmp|mem)|bcmp|r?index|wcs\w+)(nul|_\w+)?$/;
/** These only pass a request on. */
const WRAPPER = /^_Z(n[wa]|d[la])|^_*(strn?dup|(libc_)?reallocarray)$/;

/** The source line of an address in the file at a path. */
export type LineFinder = (origin: Origin, path: string, address: number) => string | undefined;

const bytes = (count: number): string => `${count} byte${count === 1 ? '' : 's'}`;

/** Answers every program's calls of its allocator with guarded blocks, and explains the faults that those cause. */
export class HeapGuard {
  private readonly heaps = new WeakMap<AddressSpace, GuardedHeap>();
  private readonly paths = new WeakMap<SymbolSource, string>();
  private readonly hooked = new Set<number>();
  private unguarded = 0;

  constructor(
    private readonly executor: Executor,
    private readonly lineAt: LineFinder,
  ) {}

  /** What the user should know after the run. */
  remark(): string | undefined {
    if (this.hooked.size === 0)
      return '--guard-heap found no allocator, so nothing was guarded; it needs the symbols malloc and free';
    if (this.unguarded === 0) return undefined;
    return `--guard-heap left ${this.unguarded} blocks unguarded for lack of memory; --memory raises the limit`;
  }

  /** A process has gained a file of code. */
  see(memory: ProcessMemory, source: SymbolSource, path: ByteString, isProgram: boolean): void {
    const { executor, heaps, hooked } = this;
    const { symbols } = source;
    this.paths.set(source, decodeUtf8(path));
    if (!(isProgram || ALLOCATOR_FILE.test(path)) || !symbols.find('malloc') || !symbols.find('free')) return;
    const enrol = (heap: GuardedHeap): void => void heaps.set(heap.space, heap);
    memory.guardedHeap ??= new GuardedHeap(memory.space, () => this.isReadingAhead(), enrol);
    enrol(memory.guardedHeap);
    for (const name of Object.keys(ALLOCATOR)) {
      const address = symbols.find(name)?.address;
      if (address === undefined || memory.guardedHeap.entries.has(address)) continue;
      memory.guardedHeap.entries.set(address, name);
      if (!hooked.has(address)) executor.onInstruction(address, () => this.serve(address));
      hooked.add(address);
    }
  }

  /** What the program has done wrong with its heap, if that is why a run stopped. */
  verdict(stop: Stop): string | undefined {
    const { cpu } = this.executor;
    const heap = this.heaps.get(cpu.memory.space);
    const { reason, address = 0, access, cause, pc } = stop;
    const isAccess = reason === 'fault' && access !== 'execute' && cause !== 'misaligned';
    if (!heap || heap.misuse || !isAccess) return heap?.misuse;
    const block = heap.covers(address) ? heap.nearest(address) : null;
    // The program may have protected its own block.
    if (block === null || (block && !block.freed && address >= block.start && address < block.start + block.size))
      return undefined;
    const line = this.lineOf(pc);
    const caller = this.isRuntime(pc) ? `, called from ${this.callerWords(this.callers())}` : '';
    const what = `${access === 'read' ? 'read from' : 'write to'} ${hex(address)} at ${this.executor.place(pc)}`;
    return `${what}${line ? ` (${line})` : ''}${caller}: ${accessWords(cpu, address)} is ${this.blockWords(block, address)}`;
  }

  private serve(pc: number): void {
    const { executor } = this;
    const { cpu } = executor;
    const heap = this.heaps.get(cpu.memory.space);
    const name = heap?.entries.get(pc);
    if (!heap || !name) return;
    const result = ALLOCATOR[name](
      this.requestOf(heap, { name, callers: this.callers() }),
      cpu.x[0],
      cpu.x[1],
      cpu.x[2],
    );
    if (heap.misuse) executor.stop();
    if (result === undefined || heap.misuse) return;
    cpu.x[0] = BigInt(result);
    cpu.pc = untagged(cpu.x[LR]);
  }

  private requestOf(heap: GuardedHeap, call: Call): Request {
    const { limit } = heap.space;
    return {
      heap,
      allocate: (size, alignment = 1n) => {
        if (size > limit || alignment > limit || alignment === 0n || alignment & (alignment - 1n)) return undefined;
        const block = heap.allocate(Number(size), Number(alignment), limit / 4, call);
        if (!block) this.unguarded++;
        return block;
      },
      reallocate: (size) => (size > limit ? undefined : heap.allocate(Number(size), 1, 0, call)),
      free: (block) => heap.free(block, call),
      blockAt: (pointer) => {
        const address = untagged(pointer);
        const block = heap.startingAt(address);
        if (!block && heap.covers(address)) {
          const where = this.blockWords(heap.nearest(address), address);
          heap.misuse = `${call.name} of ${hex(address)}, called from ${this.callerWords(call.callers)}: that is ${where}`;
        }
        return block;
      },
    };
  }

  /** LR, and then the return addresses in the chain of frames. */
  private callers(): number[] {
    const { x, memory } = this.executor.cpu;
    const { tlb, arena } = memory;
    const callers = [untagged(x[LR])];
    for (let frame = untagged(x[FP]); callers.length < CALLERS; ) {
      const place = tlb.find(frame, 16, false);
      if (place === 0) break;
      frame = untagged(arena.view.getBigUint64(place, true));
      callers.push(untagged(arena.view.getBigUint64(place + 8, true)));
    }
    return callers;
  }

  private pathAt(pc: number): string {
    const source = this.executor.symbols.sourceAt(pc);
    return (source && this.paths.get(source)) ?? '';
  }

  private nameAt(pc: number): string {
    return this.executor.symbols.at(pc)?.name ?? '';
  }

  private isReadingAhead(): boolean {
    const { pc } = this.executor.cpu;
    return C_LIBRARY_FILE.test(this.pathAt(pc)) || READS_AHEAD.test(this.nameAt(pc));
  }

  private isRuntime(pc: number): boolean {
    return (
      RUNTIME_FILE.test(this.pathAt(pc)) || WRAPPER.test(this.nameAt(pc)) || /^__(mem|str|stp)/.test(this.nameAt(pc))
    );
  }

  private lineOf(pc: number): string | undefined {
    const origin = this.executor.symbols.tableAt(pc)?.origin;
    const line = origin && this.lineAt(origin, this.pathAt(pc), pc);
    return line && printable(line);
  }

  /** The nearest call that is the program's own. */
  private callerWords(callers: readonly number[]): string {
    const pc = (callers.find((address) => !this.isRuntime(address - 4)) ?? callers[0]) - 4;
    const symbol = this.executor.symbols.at(pc);
    const line = this.lineOf(pc);
    return `${symbol ? `${printable(symbol.name)}+${hex(pc - symbol.address)}` : hex(pc)}${line ? ` (${line})` : ''}`;
  }

  private blockWords(block: Block | undefined, address: number): string {
    if (!block) return 'in no block: it is far outside one, or in one that was freed long ago';
    const { start, size, made, freed } = block;
    const offset = address - start;
    const place =
      offset < 0
        ? `${bytes(-offset)} before`
        : offset < size
          ? `${bytes(offset)} into`
          : `${bytes(offset - size)} past the end of`;
    const callWords = ({ name, callers }: Call): string => `${name} in ${this.callerWords(callers)}`;
    const end = freed ? `, freed by ${callWords(freed)}` : '';
    return `${place} a block of ${bytes(size)} at ${hex(start)}, from ${callWords(made)}${end}`;
  }
}
