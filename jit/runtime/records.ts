// How decoded blocks lie in the buffer. Generated code follows these records without help from the dispatcher.
// They are enums because the bundler then puts in their values, which code that is not optimized yet needs.
import { ARENA } from '../../src/core/arena.js';

/** The record of a block, by word. A block is known by the place of its record, and 0 stands for none. */
export enum BLOCK {
  /** Two words. */
  pc = 0,
  /** How many more visits it gets before the dispatcher wants to see it, and how many it has been given in all. */
  countdown = 2,
  granted = 3,
  /** How many instructions it has: none, if only the interpreter can run the first. */
  length = 4,
  closures = 5,
  /** One of `ENDINGS`. */
  ending = 6,
  /** Where it goes. After a branch to a register, these are the last two targets, with the latest in `next`. */
  taken = 7,
  next = 8,
  /** How often the target of such a branch has changed. */
  changes = 9,
  /** If it ends in a call, the block after that. */
  returnSite = 10,
  /** The key of the mode that it was decoded for, and the block for another mode at the same address. */
  key = 11,
  otherMode = 12,
  /** The first block of its guest function, and the next in the list of that function's blocks. */
  home = 13,
  sibling = 14,
  /** 1 if control comes to it from outside its function, or through a register. */
  isTarget = 15,
  /** The slot of the baseline code that holds it, and the number under which that code is entered there. */
  baseline = 16,
  entry = 17,
  /** The budget that its baseline code needs, or 0 if that cannot be entered there. */
  baselineReserve = 18,
  /** The slot of the WebAssembly region that starts here, the budget which that needs, and its exits. */
  region = 19,
  regionReserve = 20,
  exits = 21,
  /** A set of `FACTS`. */
  facts = 22,
  /** Its visits when the dispatcher last saw it. */
  seen = 23,
  /** What the decoder needs to bring it back once it is forgotten, or 0. */
  former = 24,
  /** The paster's note of its place in a list. It may be stale. */
  rank = 25,
  /** Under a profiler: its tally, its notes or 0, and the first counter of its region. */
  counter = 26,
  noteBefore = 27,
  noteAfter = 28,
  regionCounter = 29,
}
export const BLOCK_WORDS = 30;
/** Records lie at multiples of 2 to this power, which leaves their low bits free for a tag. */
export const BLOCK_SHIFT = 3;

/** A block has at most 2 to this power of instructions. It also ends with its page. */
export const LENGTH_BITS = 7;
export const MAX_BLOCK_LENGTH: number = 1 << LENGTH_BITS;

/** How a block ends. The direct branches come before those to a register. */
export enum ENDINGS {
  undecoded = 0,
  none = 1,
  jump = 2,
  conditionalJump = 3,
  call = 4,
  indirectCall = 5,
  indirectJump = 6,
  return = 7,
}

export const ENDING_BITS = 3;

export const isDirectEnding = (ending: number): boolean => ending > ENDINGS.none && ending <= ENDINGS.call;

/** What holds for a form, or for any form of a block. */
export enum FACTS {
  usesVectors = 1,
  readsFlags = 2,
  setsFlags = 4,
  assumesFlags = 8,
  assumesSmall = 16,
  /** What follows it may be in another mode. */
  endsBlock = 256,
  /** The rest are a block's own. Every block has the first. */
  any = 32,
  /** It ends by branching back over at most `SHORT_LOOP` bytes. */
  isShortLoop = 64,
  /** Its baseline code has kept leaving instructions to their closures. */
  hasDeclined = 128,
}
export const SHORT_LOOP = 64;

/** The record of a page of code, by word. */
export enum PAGE {
  /** Two words. */
  start = 0,
  /** The next page in its bucket, and the one that was made before it. */
  next = 2,
  earlier = 3,
  /** One of `ACCESS`. */
  access = 4,
  /** The place of a copy of its words, and how many different ones that has held. */
  copy = 5,
  version = 6,
  /** A bit for each word that has ever been decoded. */
  marks = 8,
  /** The first block, if any, at each word. */
  blocks = 40,
}
export const MAX_PAGE_VERSION: number = (1 << 20) - 1;

/** How the decoder gets the words of a page. It asks for each if the page may be written, or has a breakpoint or a hook. */
export enum ACCESS {
  unknown = 0,
  copied = 1,
  byWord = 2,
}

/** A binding says how to make the closures of a leaf of the decoding tables, or that of just one word. This is its record. */
export enum BINDING {
  /** Its leaf and its variant, or -1 for one word, and the key of the mode that it is for. */
  key = 0,
  mode = 1,
  /** The closure's first word, or 0 if only the interpreter can run the instruction. */
  header = 2,
  /** The fields of the mode that it reads, its `FACTS`, and one of `ENDINGS`. */
  fields = 3,
  facts = 4,
  ending = 5,
  /** If it sets the flags, the variant for those that read them after it. */
  flagsAfter = 6,
  /** The words of the closure that take the pc, or 0. */
  pcLow = 7,
  pcHigh = 8,
  /** How many words the record has. */
  size = 9,
  /** For a leaf, pairs of a word's index and a term to add to that word. Otherwise the words. Word 0 is how far it branches. */
  parts = 10,
}

/**
 * A closure is one instruction, ready to run. Its first word has the slot of its form's function above this many bits,
 * and its own size in bytes within them. Its operands follow.
 */
export const SIZE_BITS = 8;
export const SIZE_MASK: number = (1 << SIZE_BITS) - 1;

/** What a form's function returns. Anything above `taken` means that it has done nothing. */
export enum OUTCOMES {
  done = 0,
  taken = 1,
  size = 2,
  memory = 3,
  result = 4,
}

/** What a profiler says of an instruction that is about to be decoded. */
export enum WATCH {
  isLeftOut = 1,
  isLast = 2,
  hasGauge = 4,
  isMarker = 8,
}

/** The closure of one that has a gauge starts with these words: a header, a counter, which bits of the state count, and the gauge's number. */
export enum GAUGE {
  counter = 1,
  start = 2,
  end = 3,
  mask = 4,
  number = 5,
}
export const GAUGE_WORDS = 6;

/** The functions that run such a closure, that give its active lanes, and that take a note. */
export enum COUNTING_SLOTS {
  gauged = 1,
  gauge = 2,
  note = 3,
}
/** A driver leaves one run of a region in so many to the dispatcher, which times it. */
export const TIMING_PERIOD = 64;

/** A region's exit, by word: the block that it goes to or `INDIRECT`, and how often it may yet be taken unseen. */
export enum EXIT {
  block = 0,
  countdown = 1,
}
export const EXIT_WORDS = 2;
export const INDIRECT = 1;

/**
 * Why a driver has stopped, which it gives added to a block. It has `arrived` there, or is `lost` after that block's
 * branch to a register. A closure has `failed` or its budget has ended, the block's region has `exited`, or baseline
 * code has `declined` an instruction.
 */
export enum STOPS {
  arrived = 0,
  lost = 1,
  failed = 2,
  exited = 3,
  declined = 4,
}
export const STOP_MASK: number = (1 << BLOCK_SHIFT) - 1;
/** Added to a driver's argument: run the block as closures, whatever its record says, as far as the budget goes. */
export const AS_CLOSURES = 1;

/**
 * The outcome of the closure, or the code of the region's exit, and the index of the instruction. Baseline code that
 * declines gives no block, but puts its record's number above the `LENGTH_BITS` of the index.
 */
export const STOP_CODE: number = ARENA.decoded;
export const STOP_INDEX: number = STOP_CODE + 4;
/** How much of the budget regions have used, and how much the closures of whole blocks have. */
export const REGION_TOTAL: number = STOP_INDEX + 4;
export const CLOSURE_TOTAL: number = REGION_TOTAL + 4;
/** The block that the driver last came to, in case something throws. */
export const RUNNING: number = CLOSURE_TOTAL + 4;
/** How many more calls of the guest may be calls on the host. */
export const CALLS_LEFT: number = RUNNING + 4;

/** The indexes of the words that keep the books of the records. They lie just before ZT0. */
export enum HEADER {
  /** The free room, between the records that grow upwards and those that grow downwards. */
  end = (1 << 14) - 16,
  limit,
  /** The latest record of a page, and how many there are. */
  latestPage,
  pages,
  /** What the decoder is told: the first term of the tables, or 0, and the visits that a new block is granted. */
  root,
  firstLook,
  isProfiled,
  /** How many instructions it has decoded since the dispatcher last looked. */
  decoded,
}

/** The keys of the current mode, one for each set of its fields. A key's own low bits say which set it is of. */
export const MODE_KEYS: number = ARENA.decoded + 128;
export const MODE_FIELD_BITS = 4;
export const MODE_FIELD_MASK: number = (1 << MODE_FIELD_BITS) - 1;
export const KEYS_OF_MODE: number = 1 << MODE_FIELD_BITS;
/** The same for each value of SVCR, with the rest of the mode as it is. The first word has the segments of a vector. */
export const KEYS_BY_STATE: number = MODE_KEYS + 4 * KEYS_OF_MODE;

/** Blocks that branches to registers have reached, by the low bits of their addresses, less `FIRST_RECORD`. */
export const KNOWN_TARGETS: number = KEYS_BY_STATE + 4 * 4 * KEYS_OF_MODE;
export const TARGET_SLOTS: number = 1 << 14;
/** Lists of the records of pages, by the low bits of their numbers. */
export const PAGE_BUCKETS: number = KNOWN_TARGETS + 4 * TARGET_SLOTS;
export const PAGE_BUCKET_COUNT: number = 1 << 12;
/** The word at which the latest binding with each hash of a key starts. */
export const BINDING_CACHE: number = PAGE_BUCKETS + 4 * PAGE_BUCKET_COUNT;
export const BINDING_CACHE_BITS = 13;
/** By the number of a native, the slot of its WebAssembly once that is loaded. */
export const NATIVE_SLOTS: number = BINDING_CACHE + (4 << BINDING_CACHE_BITS);

/** What is known of the form in a slot, by word: its `FACTS`, its stencil once that is linked, and its index as an import. */
export enum FORM {
  facts = 0,
  stencil = 1,
  importIndex = 2,
}
const FORMS = NATIVE_SLOTS + 4096;
export const MAX_SLOTS: number = 1 << 17;
export const formRecord = (slot: number): number => FORMS + 12 * slot;

export const FIRST_RECORD: number = formRecord(MAX_SLOTS);

/** After the records come a copy of the decoding tables, the paster's latest function, and the arrays of compiled code. */
export const DECODING_TABLES: number = ARENA.end - (6 << 20);
export const PASTED_CODE: number = ARENA.end - (4 << 20);
export const COMPILED_STATE: number = ARENA.end - (2 << 20);
export const COMPILED_STATE_END: number = ARENA.end;
