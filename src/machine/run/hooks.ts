import { ADDRESS_LIMIT, READ, type Span, WRITE } from '../../core/addresses.js';
import type { Memory, MemoryAccess } from '../../core/memory/memory.js';
import { HookList, type Remove } from './hook-list.js';
import { type Halt, withHiddenAddress } from './stop.js';
import { SystemHooks } from './system-hooks.js';

/** Where calls into the guest return to. */
export const RETURN_ADDRESS = 0x7ffffffc;

/** A function that was generated from hot guest code. */
export interface Translation {
  /** The guest address at which it is entered. */
  readonly address: number;
  /** The function's name: the guest's symbol as far as it is letters and digits, then `$` and the address. */
  readonly name: string;
  /** It as JavaScript, which is what runs unless there is `wasm`. */
  readonly source: string;
  /** If it runs as WebAssembly, the text of that, with the guest's instructions as comments. */
  readonly wasm?: string;
}

export type TranslationHook = (translation: Translation) => void;
export type CodeHook = (pc: number) => void;
export type MemoryHook = (access: MemoryAccess) => void;
export type SvcHook = (immediate: number) => void;
/** Returns true if it has dealt with the instruction. */
export type UndefinedHook = (word: number) => unknown;

const MAX_OLD_ENDS = 64;
const PASSES_BEFORE_FORGETTING = 200;

export const holds = ({ start, end }: Span, address: number): boolean => start <= address && address < end;

function anyHolds(spans: readonly Span[], address: number): boolean {
  for (let index = 0; index < spans.length; index++) if (holds(spans[index], address)) return true;
  return false;
}

/** Branches and the instructions that raise exceptions, but not the system instructions of the same group. */
const endsBlock = (word: number): boolean => (word & 0x1c000000) === 0x14000000 && word >>> 24 !== 0xd5;

/** Everything that the embedder wants to hear of, and so the addresses that only the interpreter may run. */
export class Hooks {
  readonly svc = new HookList<{ hook: SvcHook }>();
  readonly undefined = new HookList<{ hook: UndefinedHook }>();
  readonly translations = new HookList<{ hook: TranslationHook }>();
  readonly blocks = new HookList<Span & { hook: CodeHook }>(({ start, end }) => this.onChange(start, end));
  readonly instructions = new HookList<Span & { hook: CodeHook }>(({ start, end }) => this.onChange(start, end));
  readonly system: SystemHooks;
  readonly hostFunctions = new Map<number, () => void>();
  /** Where the current block goes on, as far as hooks have seen it. */
  blockGoesOnAt = -1;

  /** By the serial number of their watches. A watch with no hook is a watchpoint. */
  private readonly memoryHooks = new Map<number, MemoryHook | undefined>();
  private watches = 0;
  private readonly breakpoints = new Map<number, Set<object>>();
  /**
   * Addresses at which runs were told to end, and how often each has been passed since. They stay intercepted for a
   * while, so that running to the same places again translates nothing.
   */
  private readonly ends = new Map<number, number>();

  constructor(
    private readonly memory: Memory,
    countsInstructions: boolean,
    private readonly onChange: (start: number, end: number) => void,
  ) {
    this.system = new SystemHooks(countsInstructions, () => onChange(0, ADDRESS_LIMIT));
  }

  intercepts(pc: number): boolean {
    return (
      pc === RETURN_ADDRESS ||
      this.breakpoints.has(pc) ||
      this.ends.has(pc) ||
      this.hostFunctions.has(pc) ||
      anyHolds(this.blocks.items, pc) ||
      anyHolds(this.instructions.items, pc) ||
      (this.system.isInUse && this.system.intercepts(this.memory.fetch(pc) ?? 0))
    );
  }

  /** False if `intercepts` surely holds for no address in a range. */
  mayIntercept(start: number, end: number): boolean {
    const { breakpoints, ends, hostFunctions, blocks, instructions } = this;
    if (breakpoints.size + ends.size + hostFunctions.size > 0 || this.system.isInUse) return true;
    const overlaps = (span: Span): boolean => span.start < end && start < span.end;
    return blocks.items.some(overlaps) || instructions.items.some(overlaps) || holds({ start, end }, RETURN_ADDRESS);
  }

  hasBreakpoint(pc: number): boolean {
    return this.breakpoints.has(pc);
  }

  addBreakpoint(pc: number): Remove {
    const owners = this.breakpoints.get(pc) ?? new Set();
    const remove = (): void => {
      if (!owners.delete(remove) || owners.size > 0) return;
      this.breakpoints.delete(pc);
      this.onChange(pc, pc + 4);
    };
    this.breakpoints.set(pc, owners.add(remove));
    this.onChange(pc, pc + 4);
    return remove;
  }

  addWatch({ start, end }: Span, rights: number, hook?: MemoryHook): Remove {
    const serial = ++this.watches;
    const remove = this.memory.watch({ start, end, rights, serial });
    this.memoryHooks.set(serial, hook);
    return () => {
      remove();
      this.memoryHooks.delete(serial);
    };
  }

  setHostFunction(pc: number, run: (() => void) | undefined): void {
    if (run) this.hostFunctions.set(pc, run);
    else this.hostFunctions.delete(pc);
    this.onChange(pc, pc + 4);
  }

  expectEnd(pc: number): void {
    const isNew = !this.ends.delete(pc);
    this.ends.set(pc, 0);
    if (isNew) this.onChange(pc, pc + 4);
    if (this.ends.size > MAX_OLD_ENDS) this.forgetEnd([...this.ends.keys()][0]);
  }

  /** Notes that a run went past an address at which it was not told to end. */
  pass(pc: number): void {
    const passes = this.ends.get(pc);
    if (passes === PASSES_BEFORE_FORGETTING) this.forgetEnd(pc);
    else if (passes !== undefined) this.ends.set(pc, passes + 1);
  }

  /** Calls the hooks for an instruction that is about to run, for as long as it still is. */
  announce(pc: number, word: number, isStillNext: () => boolean): void {
    const isFresh = pc !== this.blockGoesOnAt;
    this.blockGoesOnAt = endsBlock(word) ? -1 : pc + 4;
    const starting = this.blocks.items.filter(({ start }) => isFresh || pc < start + 4);
    for (const entry of starting.concat(this.instructions.items)) {
      if (holds(entry, pc) && isStillNext()) entry.hook(pc);
    }
  }

  /** Reports the watched accesses of an instruction that has run. The first to touch a watchpoint ends the run. */
  reportAccesses(pc: number): Halt | undefined {
    let halt: Halt | undefined;
    for (const event of this.memory.watched.splice(0)) {
      const { access, address, fullAddress, size } = event;
      const watches = this.memory.watches
        .overlapping(address, address + size)
        .filter(({ rights }) => rights & (access === 'read' ? READ : WRITE))
        .sort((a, b) => a.serial - b.serial);
      for (const { serial } of watches) {
        const hook = this.memoryHooks.get(serial);
        if (hook) hook(withHiddenAddress({ ...event, pc }));
        else if (this.memoryHooks.has(serial)) halt ??= { reason: 'watchpoint', address, fullAddress, access };
      }
    }
    return halt;
  }

  private forgetEnd(pc: number): void {
    this.ends.delete(pc);
    this.onChange(pc, pc + 4);
  }
}
