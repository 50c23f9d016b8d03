// The build compiles this to WebAssembly too, so it keeps to the subset that docs/architecture.md describes.
import { PAGE_WORDS } from '../../src/core/addresses.js';
import type { Cpu } from '../../src/core/cpu.js';
import { isMovprfx } from '../../src/isa/movprfx.js';
import type { Blocks } from '../cache/blocks.js';
import type { ModeKeys } from '../cache/mode-keys.js';
import { VARIANT_BITS, WIDE } from '../forms/form.js';
import { LENGTH_FIELD } from '../runtime/mode.js';
import {
  ACCESS,
  BINDING,
  BINDING_CACHE,
  BINDING_CACHE_BITS,
  BLOCK,
  COUNTING_SLOTS,
  DECODING_TABLES,
  ENDING_BITS,
  ENDINGS,
  FACTS,
  FORM,
  formRecord,
  GAUGE_WORDS,
  HEADER,
  isDirectEnding,
  LENGTH_BITS,
  MAX_BLOCK_LENGTH,
  PAGE,
  SHORT_LOOP,
  SIZE_BITS,
  SIZE_MASK,
  WATCH,
} from '../runtime/records.js';
import { type ProfilerQuestions, Tallies } from './tallies.js';

const TABLES_WORD = DECODING_TABLES / 4;
const CACHE_WORD = BINDING_CACHE / 4;
/** Multiplying by it spreads neighbouring keys over a table. */
const GOLDEN_RATIO = 0x9e3779b1 | 0;
/** In a block's `former`, the version of its page lies above its length and its ending. */
const VERSION_SHIFT = ENDING_BITS + LENGTH_BITS + 1;

/** What the decoder asks of JavaScript. Each is rare, or is needed only where speed matters less. */
export interface DecoderQuestions extends ProfilerQuestions {
  /** Finds out a page's `access`. */
  open(page: number): void;
  /** The word at an address, or 0 if only the interpreter may run it. */
  wordAt(pc: number): number;
  isBadPair(word: number, pc: number): boolean;
  bindingOf(leaf: number, word: number, variant: number): number;
  isWide(pc: number): boolean;
}

/** Turns the words of a block into closures, and links it to the blocks that it leads to. */
export class Decoder {
  private readonly words: Int32Array;
  private readonly tallies: Tallies;

  constructor(
    cpu: Cpu,
    private readonly blocks: Blocks,
    private readonly keys: ModeKeys,
    private readonly outside: DecoderQuestions,
  ) {
    this.words = blocks.words;
    this.tallies = new Tallies(cpu, blocks, outside);
  }

  /** For the current mode. It tells whether the block can run at once, which one with a form made on demand cannot. */
  decode(block: number): boolean {
    const { blocks, words } = this;
    if (blocks.isFull) return false;
    const record = block >> 2;
    const pc = blocks.pcOf(block);
    const page = blocks.pageOf(pc);
    if (words[(page >> 2) + PAGE.access] === ACCESS.unknown) this.outside.open(page);
    const index = (pc >> 2) & (PAGE_WORDS - 1);
    const isMarked = (words[(page >> 2) + PAGE.marks + (index >> 5)] & (1 << index)) !== 0;
    // A profiler has counters for each block.
    const isReady =
      (isMarked && words[HEADER.isProfiled] === 0 && (this.revive(block, page) || this.share(block, pc))) ||
      this.decodeWords(block, page, pc);
    if (words[record + BLOCK.length] === 0) return false;
    // With no visits granted, every driver leaves the block to the dispatcher, which compiles its forms.
    if (isReady && words[record + BLOCK.region] === 0) {
      words[record + BLOCK.countdown] = words[HEADER.firstLook];
      words[record + BLOCK.granted] += words[HEADER.firstLook];
    }
    return isReady;
  }

  /** A block ends after a branch, before another block, or before what only the interpreter can run. */
  private decodeWords(block: number, page: number, start: number): boolean {
    const { words, blocks, outside } = this;
    const record = block >> 2;
    const first = (start >> 2) & (PAGE_WORDS - 1);
    const isCopied = words[(page >> 2) + PAGE.access] === ACCESS.copied;
    const copy = words[(page >> 2) + PAGE.copy] >> 2;
    const isProfiled = words[HEADER.isProfiled] !== 0;
    const end = Math.min(first + (isProfiled ? this.tallies.begin(start) : MAX_BLOCK_LENGTH), PAGE_WORDS);
    const closures = blocks.end;
    let at = closures >> 2;
    let index = first;
    // A profiler's counters are for one vector length.
    let fields = isProfiled ? LENGTH_FIELD : 0;
    let facts: number = FACTS.any;
    let flags = 0;
    let ending: number = ENDINGS.none;
    let distance = 0;
    let word = 0;
    let isReady = true;
    let watch = 0;
    let firstWatch = 0;
    for (
      let pc = start;
      index < end && ending === ENDINGS.none && !(watch & WATCH.isLast) && !(facts & FACTS.endsBlock);
      pc += 4
    ) {
      const other = words[(page >> 2) + PAGE.blocks + index];
      if (other !== 0 && index > first && words[(other >> 2) + BLOCK.length] > 0) break;
      word = isCopied ? words[copy + index] : outside.wordAt(pc);
      if (word === 0 || (isMovprfx(word) && outside.isBadPair(word, pc))) break;
      let binding = this.bindingOf(word, 0);
      const own = words[binding + BINDING.facts];
      const variant =
        (own & FACTS.readsFlags ? flags : 0) | (own & FACTS.assumesSmall && outside.isWide(pc) ? WIDE : 0);
      if (variant !== 0) binding = this.bindingOf(word, variant);
      fields |= words[binding + BINDING.fields];
      if (words[binding + BINDING.header] === 0) break;
      const size = words[binding + BINDING.header] & SIZE_MASK;
      if (isProfiled) {
        const next = this.tallies.add(word, index - first, 4 * at);
        if (next & WATCH.isLeftOut) break;
        watch = next;
        if (index === first) firstWatch = next;
      }
      if (watch & WATCH.hasGauge) {
        words[at] = (COUNTING_SLOTS.gauged << SIZE_BITS) | (4 * GAUGE_WORDS + size);
        at += GAUGE_WORDS;
      }
      distance = this.write(at, binding, word, pc);
      at += size >> 2;
      words[(page >> 2) + PAGE.marks + (index >> 5)] |= 1 << index;
      index++;
      facts |= own;
      if (own & FACTS.setsFlags) flags = words[binding + BINDING.flagsAfter];
      if (words[binding + BINDING.key] < 0) isReady = false;
      ending = words[binding + BINDING.ending];
    }
    blocks.allocate(at - (closures >> 2));
    const length = index - first;
    words[HEADER.decoded] += length;
    words[record + BLOCK.closures] = closures;
    words[record + BLOCK.length] = length;
    words[record + BLOCK.ending] = ending;
    words[record + BLOCK.key] = this.keys.keyOf(fields);
    words[record + BLOCK.facts] =
      ending === ENDINGS.conditionalJump && distance <= 0 && distance > -SHORT_LOOP ? facts | FACTS.isShortLoop : facts;
    // A MOVPRFX that ends a page is judged with a word of the next.
    const owesOnlyToCopy = isCopied && length > 0 && !isMovprfx(word);
    words[record + BLOCK.former] = owesOnlyToCopy
      ? (words[(page >> 2) + PAGE.version] << VERSION_SHIFT) | (length << ENDING_BITS) | ending
      : 0;
    if (words[record + BLOCK.home] === 0) words[record + BLOCK.home] = block;
    if (length > 0 && isProfiled) this.tallies.finish(block, firstWatch, watch, distance);
    if (length > 0) this.link(block, ending, start + 4 * length, distance);
    return isReady;
  }

  /** The word at which a binding's record starts. */
  private bindingOf(word: number, variant: number): number {
    const { words } = this;
    let node = words[HEADER.root];
    while (node > 0) node = words[TABLES_WORD + (node >> 10) + ((word << node) >>> (node >> 5))];
    const key = (-node << VARIANT_BITS) | variant;
    const cell = CACHE_WORD + (Math.imul(key, GOLDEN_RATIO) >>> (32 - BINDING_CACHE_BITS));
    const known = words[cell];
    if (known === 0 || words[known + BINDING.key] !== key || !this.keys.isCurrent(words[known + BINDING.mode]))
      words[cell] = this.outside.bindingOf(0 - node, word, variant) >> 2;
    return words[cell];
  }

  /** Writes a closure where the words are zero, and gives how far it branches. That is added up in its first word. */
  private write(at: number, binding: number, word: number, pc: number): number {
    const { words } = this;
    const end = binding + words[binding + BINDING.size];
    let part = binding + BINDING.parts;
    if (words[binding + BINDING.key] < 0) for (let to = at; part < end; part++) words[to++] = words[part];
    for (; part < end; part += 2) {
      const term = words[part + 1];
      words[at + words[part]] += words[TABLES_WORD + (term >> 10) + ((word << term) >>> (term >> 5))];
    }
    const distance = words[at];
    words[at] = words[binding + BINDING.header];
    if (words[binding + BINDING.pcLow] !== 0) words[at + words[binding + BINDING.pcLow]] = pc;
    if (words[binding + BINDING.pcHigh] !== 0) words[at + words[binding + BINDING.pcHigh]] = pc / 2 ** 32;
    return distance;
  }

  private link(block: number, ending: number, end: number, distance: number): void {
    const { words, blocks } = this;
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
    if (isCall && target !== 0) words[(target >> 2) + BLOCK.isTarget] = 1;
    else if (target !== 0) blocks.adopt(target, home);
  }

  /** A block whose page has come back as it was, as after `execve`, still has its closures. */
  private revive(block: number, page: number): boolean {
    const { blocks } = this;
    const former = blocks.get(block, BLOCK.former);
    if (former === 0 || blocks.get(page, PAGE.access) !== ACCESS.copied) return false;
    if (former >>> VERSION_SHIFT !== blocks.get(page, PAGE.version)) return false;
    blocks.set(block, BLOCK.length, (former & ((1 << VERSION_SHIFT) - 1)) >> ENDING_BITS);
    blocks.set(block, BLOCK.ending, former & ((1 << ENDING_BITS) - 1));
    return true;
  }

  /** A block that starts within another takes the rest of its closures, unless one counts on what comes before. */
  private share(block: number, pc: number): boolean {
    const { words, blocks } = this;
    const whole = blocks.holding(pc, this.keys);
    if (whole === 0) return false;
    const skipped = (pc - blocks.pcOf(whole)) >> 2;
    const length = blocks.get(whole, BLOCK.length) - skipped;
    let closures = blocks.get(whole, BLOCK.closures);
    for (let index = 0; index < skipped; index++) closures += words[closures >> 2] & SIZE_MASK;
    let facts = FACTS.any | (blocks.get(whole, BLOCK.facts) & FACTS.isShortLoop);
    for (let index = 0, at = closures >> 2; index < length; index++, at += (words[at] & SIZE_MASK) >> 2) {
      const own = blocks.get(formRecord(words[at] >> SIZE_BITS), FORM.facts);
      if (own & FACTS.assumesFlags && !(facts & (FACTS.readsFlags | FACTS.setsFlags))) return false;
      if (own & FACTS.assumesSmall && this.outside.isWide(pc + 4 * index)) return false;
      facts |= own;
    }
    const former = blocks.get(whole, BLOCK.former);
    blocks.set(block, BLOCK.closures, closures);
    blocks.set(block, BLOCK.length, length);
    blocks.set(block, BLOCK.facts, facts);
    blocks.set(block, BLOCK.former, former && former - (skipped << ENDING_BITS));
    for (let field = BLOCK.ending; field <= BLOCK.key; field++) blocks.set(block, field, blocks.get(whole, field));
    blocks.adopt(block, blocks.get(whole, BLOCK.home));
    return true;
  }
}
