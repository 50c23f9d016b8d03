import { PAGE_SIZE } from '../../src/core/addresses.js';
import type { Bound, Compiled } from '../backend/backend.js';
import type { Exit } from '../plan/exit.js';

const MIN_HOT_EXIT = 12;
/** The most instructions in a block. It also ends with its page. */
export const MAX_BLOCK_LENGTH = 128;

/** An address at which execution has arrived, and the block from there to the next branch. */
export class Entry {
  isDecoded = false;
  /** How many instructions it has: none, if only the interpreter can run the first. */
  length = 0;
  /** How many ops its closures have, and how many of them run for whole vectors. */
  size = 0;
  work = 0;

  /** How often it has run outside regions, and the count at which it is next considered for translation. */
  visits = 0;
  dueAt = 0;
  /** The visits that a translation takes, and how many are still wanted, as of a moment in instructions run. */
  threshold = 0;
  visitsWanted = 0;
  consideredAt = 0;
  /** Once it is known, what it costs besides to repeat other regions in its own. */
  surcharge: number | undefined = undefined;
  /** How often its region has been translated again to take in more code, and to assume more of FPSR's flags. */
  growths = 0;
  renewals = 0;

  /** The one to try first, and one for each floating-point mode. */
  translation: Translation | undefined = undefined;
  translations: readonly Translation[] = NO_TRANSLATIONS;

  constructor(readonly pc: number) {}

  /** Notes the measures of its newly decoded closures. */
  holds(block: readonly Bound[]): void {
    this.isDecoded = true;
    this.length = block.length;
    this.size = this.work = 0;
    for (let index = 0; index < block.length; index++) {
      this.size += block[index].form.size;
      this.work += block[index].form.work;
    }
  }

  forget(): void {
    this.isDecoded = false;
    this.length = 0;
  }

  /** Where generated code keeps its own record of the entry, these bring the visits from it and take changes to it. */
  refresh(): void {}
  publish(): void {}
}

const NO_TRANSLATIONS: readonly Translation[] = [];

/** An exit of a translation, and what has been seen of it. */
export class Way {
  destination: Entry | undefined = undefined;
  /** How often it has been taken since a moment, in instructions run. */
  count = 0;
  since = 0;
  /** Memory's count of lasting misses when it was last taken. */
  misses = 0;

  constructor(readonly exit: Exit) {}
}

export class Translation {
  readonly run: Compiled['run'];
  readonly reserve: number;
  readonly isWasm: boolean;
  readonly ways: readonly Way[];
  /** An exit that has been taken this often is hot. */
  readonly hotExit: number;
  /** Where WebAssembly has its own records of the exits, once it has. */
  exitRecords = 0;

  constructor(
    readonly entry: Entry,
    /** FPCR, and the flags of FPSR that it assumes are set. */
    readonly mode: number,
    readonly compiled: Compiled,
  ) {
    this.run = compiled.run;
    this.reserve = compiled.reserve | 0;
    this.isWasm = compiled.isWasm;
    this.hotExit = Math.max(MIN_HOT_EXIT, entry.threshold >> 2);
    this.ways = compiled.exits.map((exit) => new Way(exit));
  }
}

interface Page {
  readonly entries: Entry[];
  readonly translations: Set<Translation>;
}

const RECENT_SLOTS = 1 << 13;
/** About how much memory an op takes, in source and in the host's code. */
const BYTES_PER_OP = 12;

const pageOf = (pc: number): number => Math.floor(pc / PAGE_SIZE);

/** Entries and their translations, by address. Past its bound it drops the oldest translations. */
export class CodeCache<Own extends Entry = Entry> {
  private readonly entries: Map<number, Own> = new Map();
  private readonly recent: Own[] = new Array(RECENT_SLOTS).fill(new Entry(-1));
  private readonly pages: Map<number, Page> = new Map();
  private readonly oldestFirst: Set<Translation> = new Set();
  private bytes = 0;

  constructor(
    /** The most generated code to keep, in bytes. */
    private readonly bound: number,
    private readonly newEntry: (pc: number) => Own,
  ) {}

  find(pc: number): Own | undefined {
    const entry = this.entries.get(pc);
    entry?.refresh();
    return entry;
  }

  entryAt(pc: number): Own {
    const slot = (pc >> 2) & (RECENT_SLOTS - 1);
    const entry = this.recent[slot];
    return entry.pc === pc ? entry : this.recall(pc, slot);
  }

  private recall(pc: number, slot: number): Own {
    let entry = this.entries.get(pc);
    if (!entry) {
      entry = this.newEntry(pc);
      this.entries.set(pc, entry);
      this.page(pc).entries.push(entry);
    }
    this.recent[slot] = entry;
    return entry;
  }

  private page(pc: number): Page {
    let page = this.pages.get(pageOf(pc));
    if (!page) {
      page = { entries: [], translations: new Set() };
      this.pages.set(pageOf(pc), page);
    }
    return page;
  }

  add(translation: Translation): void {
    const { entry, compiled } = translation;
    this.bytes += BYTES_PER_OP * compiled.size;
    for (const oldest of this.oldestFirst) {
      if (this.bytes <= this.bound) break;
      this.drop(oldest);
    }
    this.oldestFirst.add(translation);
    entry.translations = [...entry.translations, translation];
    entry.translation = translation;
    entry.publish();
    for (const pc of compiled.addresses) this.page(pc).translations.add(translation);
  }

  drop(translation: Translation): void {
    if (!this.oldestFirst.delete(translation)) return;
    const { entry, compiled } = translation;
    this.bytes -= BYTES_PER_OP * compiled.size;
    entry.translations = entry.translations.filter((other) => other !== translation);
    entry.translation = entry.translations.at(-1);
    entry.publish();
    for (const pc of compiled.addresses) this.page(pc).translations.delete(translation);
  }

  invalidate(start: number, end: number): void {
    for (const { entries, translations } of this.pagesIn(start, end)) {
      // A block lies within one page.
      for (const entry of entries)
        if (entry.pc < end && entry.pc + 4 * Math.max(entry.length, 1) > start) entry.forget();
      for (const translation of translations)
        if ([...translation.compiled.addresses].some((pc) => pc + 4 > start && pc < end)) this.drop(translation);
    }
  }

  private pagesIn(start: number, end: number): Page[] {
    const [first, last] = [pageOf(start), pageOf(end - 1)];
    if (last - first >= this.pages.size)
      return [...this.pages].flatMap(([n, page]) => (n >= first && n <= last ? [page] : []));
    return Array.from({ length: last - first + 1 }, (_, index) => this.pages.get(first + index) ?? []).flat();
  }
}
