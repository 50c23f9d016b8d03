// What generated code needs from a profiler.

/** Counts the active lanes of an instruction's governing predicate. */
export interface Gauge {
  readonly predicate: number;
  /** A predicate that is all true for elements of this size, or a smaller one, makes every lane active. */
  readonly fullAt: number;
  readonly read: () => number;
}

/** What an instruction means to the call stack, or to whether instructions count. */
export type Note = 'call' | 'return' | 'jump' | 'leave' | 'enter' | 'start' | 'end';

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
export type Follower<Owner> = Record<Note, (owner: Owner, budget: number, sp: number) => void> & {
  /** The budget at the last note. */
  mark: number;
  /** Its one element is 1 while instructions count, and 0 otherwise. */
  readonly counting: Float64Array;
};

export interface Recorder<Owner> {
  readonly follower: Follower<Owner>;
  spotOf(step: { readonly pc: number }): Spot<Owner>;
  ownerAt(pc: number): Owner;
}
