import { PAGE_SIZE } from '../../src/core/addresses.js';
import type { Exit } from '../plan/exit.js';
import type { ModeNeeds } from '../runtime/mode.js';

/** A region's function. It runs within a budget, leaves the rest in `BUDGET_LEFT`, and returns the code of an exit. */
export interface RegionCode {
  readonly run: (budget: number) => number;
  /** For readers: its JavaScript, and the WebAssembly that runs instead, if any. Neither shows a profiler's counters. */
  readonly source: string;
  readonly wasm?: string;
}

/** A translated region. */
export interface Compiled extends RegionCode {
  /** The address at which it is entered, and the name of its function. */
  readonly address: number;
  readonly name: string;
  readonly needs: ModeNeeds;
  /** The least budget with which it gets anywhere. */
  readonly reserve: number;
  readonly exits: readonly Exit[];
  /** The addresses of its instructions. */
  readonly addresses: ReadonlySet<number>;
  /** How many ops it has. */
  readonly size: number;
  readonly hasLoop: boolean;
  /** Its region was cut short to fit one function. */
  readonly isCut: boolean;
}

/** What has been seen of one exit of a translation. */
export class ExitHistory {
  /** The block that it goes to, once it has. */
  destination = 0;
  /** How often it has been taken since a moment, in instructions run. */
  count = 0;
  since = 0;
  /** Memory's count of lasting misses when it was last taken. */
  misses = 0;

  constructor(readonly exit: Exit) {}
}

/** A region in the cache, and the block at which it is entered. */
export class Translation {
  readonly run: Compiled['run'];
  readonly reserve: number;
  readonly exits: readonly ExitHistory[];
  /** Where WebAssembly has its own records of the exits, once it has. */
  exitRecords = 0;

  constructor(
    readonly block: number,
    readonly compiled: Compiled,
    /** An exit that has been taken this often is hot. */
    readonly hotExit: number,
  ) {
    this.run = compiled.run;
    this.reserve = compiled.reserve | 0;
    this.exits = compiled.exits.map((exit) => new ExitHistory(exit));
  }
}

/** What a map has for the pages of a range. It costs the smaller of the two. */
function inPages<Value>(pages: ReadonlyMap<number, Value>, start: number, end: number): Value[] {
  const [first, last] = [Math.floor(start / PAGE_SIZE), Math.floor((end - 1) / PAGE_SIZE)];
  const numbers =
    last - first >= pages.size
      ? [...pages.keys()].filter((number) => number >= first && number <= last)
      : Array.from({ length: last - first + 1 }, (_, index) => first + index);
  return numbers.flatMap((number) => pages.get(number) ?? []);
}

const NONE: readonly Translation[] = [];
/** About how much memory an op takes, in source and in the host's code. */
const BYTES_PER_OP = 12;

/** The regions, by their blocks and by the code that they hold. Past its bound it drops the oldest. */
export class Translations {
  /** A block has one for each mode, and the first is the one to try. */
  private readonly byBlock: Map<number, readonly Translation[]> = new Map();
  private readonly byPage: Map<number, Set<Translation>> = new Map();
  private readonly oldestFirst: Set<Translation> = new Set();
  private bytes = 0;

  constructor(
    /** The most generated code to keep, in bytes. */
    private readonly bound: number,
    /** Told when the one to try at a block is another, or none. */
    private readonly onChange: (block: number, first: Translation | undefined) => void,
  ) {}

  at(block: number): readonly Translation[] {
    return this.byBlock.get(block) ?? NONE;
  }

  add(translation: Translation): void {
    this.bytes += BYTES_PER_OP * translation.compiled.size;
    for (const oldest of this.oldestFirst) {
      if (this.bytes <= this.bound) break;
      this.drop(oldest);
    }
    this.oldestFirst.add(translation);
    for (const pc of translation.compiled.addresses) this.onPageOf(pc).add(translation);
    this.prefer(translation);
  }

  /** Makes it the one to try. */
  prefer(translation: Translation): void {
    this.replace(translation.block, [translation, ...this.othersBeside(translation)]);
  }

  drop(translation: Translation): void {
    if (!this.oldestFirst.delete(translation)) return;
    this.bytes -= BYTES_PER_OP * translation.compiled.size;
    for (const pc of translation.compiled.addresses) this.onPageOf(pc).delete(translation);
    this.replace(translation.block, this.othersBeside(translation));
  }

  invalidate(start: number, end: number): void {
    for (const translations of inPages(this.byPage, start, end))
      for (const translation of translations)
        if ([...translation.compiled.addresses].some((pc) => pc + 4 > start && pc < end)) this.drop(translation);
  }

  private othersBeside(translation: Translation): Translation[] {
    return this.at(translation.block).filter((other) => other !== translation);
  }

  private replace(block: number, translations: readonly Translation[]): void {
    this.byBlock.set(block, translations);
    this.onChange(block, translations[0]);
  }

  private onPageOf(pc: number): Set<Translation> {
    const page = Math.floor(pc / PAGE_SIZE);
    if (!this.byPage.has(page)) this.byPage.set(page, new Set());
    return this.byPage.get(page) as Set<Translation>;
  }
}
