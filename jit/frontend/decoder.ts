import { PAGE_SIZE } from '../../src/core/addresses.js';
import type { Cpu } from '../../src/core/cpu.js';
import { decode } from '../../src/isa/decode.js';
import { isMovprfx, pairProblem, prefixProblem } from '../../src/isa/movprfx.js';
import type { Blocks } from '../cache/blocks.js';
import type { Generalities } from '../cache/generalities.js';
import type { ModeKeys } from '../cache/mode-keys.js';
import { type Form, WIDE } from '../forms/form.js';
import type { Counts } from '../runtime/counts.js';
import { LENGTH_FIELD } from '../runtime/mode.js';
import {
  BLOCK,
  COUNTING_SLOT,
  COUNTING_WORDS,
  ENDINGS,
  isDirectEnding,
  MAX_BLOCK_LENGTH,
  SIZE_BITS,
  SIZE_MASK,
} from '../runtime/records.js';
import type { Binder, Binding } from './binder.js';
import type { CodeSource } from './code-source.js';
import type { DecodingTables } from './tables.js';

/** Both forms of MOVPRFX start with this. */
const MOVPRFX_BYTE = 4;

export interface DecoderParts {
  readonly cpu: Cpu;
  readonly code: CodeSource;
  readonly blocks: Blocks;
  readonly keys: ModeKeys;
  readonly binder: Binder;
  readonly generalities: Generalities;
  readonly counts: Counts;
  /** Under a profiler, its number for the instruction at an address. */
  readonly numberAt: ((pc: number) => number) | undefined;
}

/** Turns the words of a block into closures, and links it to the blocks that it leads to. It allocates no objects. */
export class Decoder {
  private readonly words: Int32Array;

  constructor(private readonly parts: DecoderParts) {
    this.words = parts.blocks.words;
  }

  /** The word at an address, or nothing if only the interpreter may run it. */
  wordAt(pc: number): number | undefined {
    const word = this.parts.code.intercepts(pc) ? undefined : this.parts.cpu.memory.fetch(pc);
    return word !== undefined && isMovprfx(word) && this.isBadPair(word, pc) ? undefined : word;
  }

  formAt(closure: number): Form {
    return this.parts.binder.forms[
      this.words[(closure >> 2) + (this.parts.numberAt ? COUNTING_WORDS : 0)] >> SIZE_BITS
    ];
  }

  /** The forms of a block's instructions. */
  formsOf(block: number): Form[] {
    const { blocks } = this.parts;
    const forms: Form[] = [];
    for (let closure = blocks.get(block, BLOCK.closures); forms.length < blocks.get(block, BLOCK.length); ) {
      forms.push(this.formAt(closure));
      closure += this.words[closure >> 2] & SIZE_MASK;
    }
    return forms;
  }

  /** For the current mode. It ends after a branch, before another block, or before what only the interpreter can run. */
  decode(block: number): void {
    const { blocks, cpu } = this.parts;
    const pc = blocks.pcOf(block);
    const isFetchable = cpu.memory.isFetchable(pc);
    if (isFetchable && cpu.memory.pool.code.hasFetched(pc) && this.share(block, pc)) return;
    if (blocks.get(block, BLOCK.home) === 0) blocks.adopt(block, block);
    this.decodeWords(
      block,
      pc,
      isFetchable ? Math.min((PAGE_SIZE - (pc & (PAGE_SIZE - 1))) >> 2, MAX_BLOCK_LENGTH) : 0,
    );
  }

  private decodeWords(block: number, start: number, most: number): void {
    const { words } = this;
    const { blocks, binder, code, cpu, generalities, numberAt } = this.parts;
    const { code: fetcher } = cpu.memory.pool;
    const cell = blocks.cellOf(start);
    const mayIntercept = code.mayIntercept(start, start + 4 * most);
    const closures = blocks.end;
    let at = closures >> 2;
    let length = 0;
    // A profiler's numbers are for one vector length.
    let fields = numberAt ? LENGTH_FIELD : 0;
    let flags = 0;
    let ending: number = ENDINGS.none;
    let distance = 0;
    for (let pc = start; length < most && ending === ENDINGS.none; pc += 4) {
      const other = words[cell + length];
      if (other !== 0 && length > 0 && words[(other >> 2) + BLOCK.length] > 0) break;
      const word = mayIntercept && code.intercepts(pc) ? undefined : fetcher.fetch(pc);
      if (word === undefined || (word >> 24 === MOVPRFX_BYTE && isMovprfx(word) && this.isBadPair(word, pc))) break;
      let binding = binder.bindingOf(word, 0);
      const variant = (binding.readsFlags ? flags : 0) | (binding.assumesSmall && generalities.at(pc).wide ? WIDE : 0);
      if (variant !== 0) binding = binder.bindingOf(word, variant);
      fields |= binding.fields;
      if (binding.header === 0) break;
      if (numberAt) {
        words[at++] = (COUNTING_SLOT << SIZE_BITS) | (4 * (COUNTING_WORDS + binding.length));
        words[at++] = numberAt(pc);
      }
      this.write(at, binding, word, pc);
      at += binding.length;
      length++;
      if (binding.flagsAfter >= 0) flags = binding.flagsAfter;
      ending = binding.ending;
      if (ending !== ENDINGS.none) distance = binding.distance + (binder.tables?.sum(binding.distanceTerms, word) ?? 0);
    }
    blocks.allocate(at - (closures >> 2));
    this.parts.counts.decoded += length;
    const record = block >> 2;
    words[record + BLOCK.closures] = closures;
    words[record + BLOCK.length] = length;
    words[record + BLOCK.ending] = ending;
    words[record + BLOCK.key] = this.parts.keys.keyOf(fields);
    if (length > 0) this.link(block, ending, start + 4 * length, distance);
  }

  /** The words there are zero. */
  private write(at: number, binding: Binding, word: number, pc: number): void {
    const { words } = this;
    const { values, terms } = binding;
    words[at] = binding.header;
    for (let index = 0; index < values.length; index++) words[at + 1 + index] = values[index];
    if (terms.length > 0) {
      const tables = (this.parts.binder.tables as DecodingTables).words;
      for (let index = 0; index < terms.length; index += 2) {
        const term = terms[index + 1];
        words[at + terms[index]] += tables[(term >> 10) + ((word << term) >>> (term >> 5))];
      }
    }
    if (binding.pcLow !== 0) words[at + binding.pcLow] = pc;
    if (binding.pcHigh !== 0) words[at + binding.pcHigh] = pc / 2 ** 32;
  }

  private link(block: number, ending: number, end: number, distance: number): void {
    const { words } = this;
    const { blocks } = this.parts;
    const record = block >> 2;
    const home = words[record + BLOCK.home];
    const isCall = ending === ENDINGS.call || ending === ENDINGS.indirectCall;
    const goesOn = ending === ENDINGS.none || ending === ENDINGS.conditionalJump;
    const following = isCall || goesOn ? blocks.at(end) : 0;
    const target = isDirectEnding(ending) ? blocks.at(end - 4 + distance) : 0;
    words[record + BLOCK.next] = goesOn ? following : target;
    words[record + BLOCK.taken] = goesOn ? target : 0;
    words[record + BLOCK.returnSite] = isCall ? following : 0;
    words[record + BLOCK.changes] = 0;
    if (following !== 0) blocks.adopt(following, home);
    if (isCall && target !== 0) blocks.set(target, BLOCK.isTarget, 1);
    else if (target !== 0) blocks.adopt(target, home);
  }

  /** A block that starts within another takes the rest of its closures, unless one counts on what comes before. */
  private share(block: number, pc: number): boolean {
    const { blocks, keys, generalities } = this.parts;
    const whole = blocks.holding(pc, keys);
    if (whole === 0) return false;
    const skipped = (pc - blocks.pcOf(whole)) >> 2;
    const forms = this.formsOf(whole).slice(skipped);
    if (forms.find(({ readsFlags, setsFlags }) => readsFlags || setsFlags)?.assumesFlags) return false;
    if (forms.some(({ assumesSmall }, index) => assumesSmall && generalities.at(pc + 4 * index).wide)) return false;
    let closures = blocks.get(whole, BLOCK.closures);
    for (let index = 0; index < skipped; index++) closures += this.words[closures >> 2] & SIZE_MASK;
    blocks.set(block, BLOCK.closures, closures);
    blocks.set(block, BLOCK.length, forms.length);
    for (const field of [BLOCK.ending, BLOCK.key, BLOCK.taken, BLOCK.next, BLOCK.returnSite])
      blocks.set(block, field, blocks.get(whole, field));
    blocks.adopt(block, blocks.get(whole, BLOCK.home));
    return true;
  }

  /** The tables can tell that most pairs are good. If the next word cannot be fetched, it faults in its own turn. */
  private isBadPair(word: number, pc: number): boolean {
    const { binder, code, cpu } = this.parts;
    const next = cpu.memory.fetch(pc + 4);
    if (next === undefined) return false;
    const facts = binder.tables?.pairFacts(word);
    if (facts && !pairProblem(facts, binder.tables?.pairFacts(next))) return false;
    const prefix = code.decode(word);
    return prefix !== undefined && prefixProblem(prefix, decode(next)) !== undefined;
  }
}
