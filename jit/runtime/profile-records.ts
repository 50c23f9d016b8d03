// How a profiler's state lies in the buffer, where generated code and JavaScript both work on it.
import { ARENA } from '../../src/core/arena.js';
import { TABLES_END } from './scratch.js';

/** What an instruction means to the call stack, or to whether instructions count. A note is one of these and a function's number. */
export enum NOTE {
  leave = 0,
  call = 1,
  return = 2,
  jump = 3,
  enter = 4,
  start = 5,
  end = 6,
}
export const NOTE_BITS = 3;

export const noteOf = (kind: NOTE, owner: number): number => (owner << NOTE_BITS) | kind;

export const PROFILE: number = TABLES_END;

/** The words at `PROFILE`. */
export enum STATE {
  /** The end of the tallies and counters, and the latest tally. */
  end = 0,
  latestTally = 1,
  /** The stretch that the decoder last asked about: its start and end as doubles, its function, and whether that is chosen. */
  stretchStart = 2,
  stretchEnd = 4,
  stretchOwner = 6,
  isChosen = 7,
  /** The budget at the last note, and what is left of the run's beyond that of the code that is running. */
  mark = 8,
  reserve = 9,
  frames = 10,
  /** The frame that was last charged, if no call or return has come since. */
  frame = 11,
  needsFunction = 12,
  /** 1 while a missing marker keeps instructions from counting. */
  awaitsMarker = 13,
  /** The rest is the thread's own. The depth and SP with which it entered the chosen function, while it is in there. */
  entryDepth = 15,
  entryPointer = 16,
  depth = 17,
  /** For each open call, the caller's frame and the low word of SP. */
  calls = 18,
}
export const MAX_OPEN_CALLS: number = 1 << 16;

/** A function with one chain of callers, by word. Frames are known by their first words, and the first frame is the root. */
export enum FRAME {
  /** A double. */
  instructions = 0,
  owner = 2,
  parent = 3,
  depth = 4,
  /** The next frame in its bucket. */
  next = 5,
}
export const FRAME_WORDS = 6;
export const FRAME_ROOM: number = 1 << 17;

/** Frames are found by their parents and functions, and tallies by their addresses, through lists in buckets. */
export const BUCKET_BITS = 16;
export const FRAME_BUCKETS: number = PROFILE + 4 * STATE.calls + 8 * MAX_OPEN_CALLS;
export const TALLY_BUCKETS: number = FRAME_BUCKETS + (4 << BUCKET_BITS);
export const FRAMES: number = TALLY_BUCKETS + (4 << BUCKET_BITS);

/** The counts of a block's words, by word. A counter has 64 bits. */
export enum TALLY {
  /** The counter of the block's runs. */
  runs = 0,
  /** A double. */
  pc = 2,
  vl = 4,
  svl = 5,
  owner = 6,
  length = 7,
  /** The next tally in its bucket, and the one that was made before it. */
  next = 8,
  earlier = 9,
  entries = 10,
}

/** A tally's entry for one instruction, by word. */
export enum ENTRY {
  /** The counter of its active lanes. */
  lanes = 0,
  word = 2,
  /** How much more often than its block it has run, since a block may stop part of the way. */
  extra = 3,
}
export const ENTRY_WORDS = 4;

/** Tallies, and the counters of regions, in the order in which they are made. */
export const COUNTERS: number = FRAMES + 4 * FRAME_WORDS * FRAME_ROOM;
export const COUNTERS_END: number = ARENA.readTlb;
