// What generated code needs from a profiler.

/** Counts the active lanes of an instruction's governing predicate. */
export interface Gauge {
  readonly predicate: number;
  /** A predicate that is all true for elements of this size, or a smaller one, makes every lane active. */
  readonly fullAt: number;
  /** How many bits of the predicate count, and which of each 32. With no mask, only `read` can tell. */
  readonly bits: number;
  readonly mask: number;
  readonly read: () => number;
}

/** What an instruction means to the call stack, or to whether instructions count. */
export const NOTE_KINDS = ['leave', 'call', 'return', 'jump', 'enter', 'start', 'end'] as const;
export type Note = (typeof NOTE_KINDS)[number];

/** The counts of one instruction at one address. */
export interface Spot<Owner = unknown> {
  /** Its function. */
  readonly owner: Owner;
  readonly lanes: number;
  readonly gauge: Gauge | undefined;
  readonly noteBefore: Note | undefined;
  readonly noteAfter: Note | undefined;
  count: number;
  activeLanes: number;
}

/** Follows calls. Each note charges the instructions since the last one to a function, by how far the budget fell. */
export interface Follower<Owner> {
  /** The budget at the last note. */
  mark: number;
  readonly isCounting: boolean;
  /** Whether any note may change that, and so none can wait. */
  readonly needsEachNote: boolean;
  take(note: Note, owner: Owner, budget: number, sp: number): void;
}

export interface Recorder<Owner> {
  readonly follower: Follower<Owner>;
  /** Whether anyone will read the text of the translations. */
  readonly wantsText: boolean;
  spotOf(pc: number, word: number): Spot<Owner>;
  ownerAt(pc: number): Owner;
}
