/** The optimizations. Each can be switched off, and the results stay the same. */
export interface Passes {
  /** Blocks that branch to each other share a function, so hot loops stay inside it. */
  readonly regions: boolean;
  /** A region follows calls and likely indirect branches, and checks where each return goes. */
  readonly inlineCalls: boolean;
  /** Neighbouring instructions form one transaction, whose lanes and flags pass between them in locals. */
  readonly fuse: boolean;
  /** General registers that a loop uses live in local variables. */
  readonly localRegisters: boolean;
  /** Predicates are tested once for being all true, and the code for that case has no masks. */
  readonly allTrue: boolean;
  /** Where a predicate looks set to stay all true, the masked code is left out until it is needed. */
  readonly deferMasks: boolean;
  /** Code for partly true predicates passes over the segments in which no lane is active. */
  readonly skipIdle: boolean;
  /** Addresses, indexes and loop counters are tested for being small, and then take one word. */
  readonly smallValues: boolean;
  /** Accesses near one base share a check. */
  readonly mergeChecks: boolean;
  /** A miss in the TLB leaves the region, so that it has no calls for them. */
  readonly directMemory: boolean;
  /** A block that knows what set the flags tests the operands directly. */
  readonly trackFlags: boolean;
  /** Floating point runs on JavaScript's numbers, under guards. */
  readonly speculateFloats: boolean;
  /** Lane loops are unrolled beyond one 128-bit segment, as far as a budget allows. */
  readonly unroll: boolean;
}

export const ALL_PASSES: Passes = {
  regions: true,
  inlineCalls: true,
  fuse: true,
  localRegisters: true,
  allTrue: true,
  deferMasks: true,
  skipIdle: true,
  smallValues: true,
  mergeChecks: true,
  directMemory: true,
  trackFlags: true,
  speculateFloats: true,
  unroll: true,
};
