import { PAGE_SIZE, PAGE_WORDS } from '../../src/core/addresses.js';
import type { Memory } from '../../src/core/memory/memory.js';
import { decode } from '../../src/isa/decode.js';
import { isMovprfx, pairProblem, prefixProblem } from '../../src/isa/movprfx.js';
import type { Blocks } from '../cache/blocks.js';
import { ACCESS, MAX_PAGE_VERSION, PAGE } from '../runtime/records.js';
import type { CodeSource } from './code-source.js';
import type { DecodingTables } from './tables.js';

/** Fetches the words that may be translated. */
export class CodeReader {
  constructor(
    private readonly memory: Memory,
    private readonly code: CodeSource,
    private readonly blocks: Blocks,
    private readonly tables: DecodingTables | undefined,
  ) {}

  /** The word at an address, or nothing if only the interpreter may run it. */
  wordAt(pc: number): number | undefined {
    const word = this.code.intercepts(pc) ? undefined : this.memory.fetch(pc);
    return word !== undefined && isMovprfx(word) && this.isBadPair(word, pc) ? undefined : word;
  }

  /** Copies a page for the decoder, if that can have all of it. The version stays if the copy does. */
  open(page: number): void {
    const { blocks } = this;
    const start = blocks.pcOf(page);
    const version = blocks.get(page, PAGE.version);
    const isWanted = version < MAX_PAGE_VERSION && !this.code.mayIntercept(start, start + PAGE_SIZE);
    const fetched = isWanted ? this.memory.fetchPage(start) : undefined;
    blocks.set(page, PAGE.access, fetched ? ACCESS.copied : ACCESS.byWord);
    if (!fetched) return;
    if (version === 0) blocks.set(page, PAGE.copy, blocks.allocate(PAGE_WORDS));
    const copy = blocks.get(page, PAGE.copy) >> 2;
    let index = 0;
    while (version > 0 && index < PAGE_WORDS && blocks.words[copy + index] === fetched[index]) index++;
    if (index === PAGE_WORDS) return;
    blocks.words.set(fetched, copy);
    blocks.set(page, PAGE.version, version + 1);
  }

  /** The tables can tell that most pairs are good. If the next word cannot be fetched, it faults in its own turn. */
  isBadPair(word: number, pc: number): boolean {
    const { tables } = this;
    const next = this.memory.fetch(pc + 4);
    if (next === undefined) return false;
    const facts = tables?.pairFacts(word);
    if (facts && !pairProblem(facts, tables?.pairFacts(next))) return false;
    const prefix = this.code.decode(word >>> 0);
    return prefix !== undefined && prefixProblem(prefix, decode(next)) !== undefined;
  }
}
