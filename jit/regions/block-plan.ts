import { and, load } from '../ir/bits.js';
import { both, equal, TRUE } from '../ir/conditions.js';
import type { Node } from '../ir/node.js';
import { constant, ZERO } from '../ir/ranges.js';
import type { Transaction } from '../ir/transaction.js';
import type { Exit, ExitKind } from '../plan/exit.js';
import type { Step } from '../plan/footprint.js';
import { type Part, statePlace, type TransactionPart, when } from '../plan/parts.js';
import { secondStep } from '../plan/second-step.js';
import type { FlagKind } from '../runtime/flags.js';
import { pOffset } from '../runtime/scratch.js';
import { type Assumption, type Governors, TransactionBuilder } from '../specializer/builder.js';
import { allElements } from '../specializer/pending-registers.js';
import type { Generality, Settings } from '../specializer/settings.js';
import { specialize } from '../specializer/specializer.js';
import type { Library } from '../templates/template.js';
import { governorsOf, pieceFor, piecewiseGroups, runsOf, vectorUseOf } from './runs.js';

/** What a profiler adds to a plan. */
export interface Instrumentation {
  /** Cuts a run wherever its instructions could not be counted together. */
  cut(run: readonly Step[]): Step[][];
  /** What goes before a transaction's guards, and after its commit. `position` is how much of the block comes before it. */
  around(
    steps: readonly Step[],
    position: number,
    allTrue: Governors,
    settings: Settings,
  ): [before: Part[], after: Part[]];
}

/** How a back end wants its regions planned. */
export interface Style {
  /** How many nodes a loop over pieces of a vector may have in its body. With 0, a piece is one segment. */
  readonly unrollBudget: number;
  /** Masked code is slow enough to be worth a variant for the segments in which no lane is active. */
  readonly skipsIdle: boolean;
  /** A word holds any address, so nothing is gained by testing that one is small. */
  readonly hasLongWords: boolean;
  /** About how many nodes a function should run before it returns, so that the host can swap in better code for it. */
  readonly nodesPerCall: number;
}

/** What a block's plan needs from its region. */
export interface BlockSurroundings {
  readonly settings: Settings;
  readonly style: Style;
  readonly instrumentation: Instrumentation | undefined;
  addExit(kind: ExitKind, pc: number, details?: Partial<Exit>): Exit;
  /** Whether a predicate looks set to be all true whenever the region runs, so that masked code can wait. */
  staysAllTrue(n: number, size: number): boolean;
}

/** How a block ends, given whether its branch is taken: what is always done, the branch, and what is done otherwise. */
export type Ending = (isTaken: Node | undefined) => [Part[], TransactionPart['branch'], Part[]];

/** Plans the instructions of one block. */
export class BlockPlanner {
  /** Whether the variant being planned is the one for partly true predicates. */
  private isMasked = false;

  constructor(
    private readonly around: BlockSurroundings,
    private readonly steps: readonly Step[],
    /** What is known to have set the flags, before the block and then as it goes. */
    public flags: FlagKind | undefined,
    private readonly ending: Ending,
  ) {}

  plan(): Part[] {
    const { settings, instrumentation } = this.around;
    return runsOf(this.steps, settings.passes)
      .flatMap((run) => instrumentation?.cut(run) ?? [run])
      .flatMap((steps): Part[] => [{ kind: 'comment', steps }, ...this.run(steps)]);
  }

  private run(steps: readonly Step[]): Part[] {
    const { around, flags } = this;
    const governors = governorsOf(steps);
    if (governors.size === 0) return this.variant(steps, governors);
    if (!around.settings.passes.allTrue) return this.variant(steps, undefined);
    const dense = this.variant(steps, governors);
    const staysAllTrue = [...governors].every(([n, size]) => around.staysAllTrue(n, size));
    if (staysAllTrue && !steps.some(({ generality }) => generality.masked))
      return [when(this.allTrue(governors), dense, [{ kind: 'exit', exit: this.exitFor('lanes', steps, []) }])];
    this.flags = flags;
    return [when(this.allTrue(governors), dense, this.variant(steps, undefined))];
  }

  private exitFor(kind: ExitKind, steps: readonly Step[], saved: readonly number[]): Exit {
    return this.around.addExit(kind, steps[0].pc, {
      position: this.steps.indexOf(steps[0]),
      steps,
      saved,
      isMasked: this.isMasked,
    });
  }

  private allTrue(governors: Governors): Node {
    const { vl } = this.around.settings;
    let test = TRUE;
    for (const [n, size] of governors) {
      const wanted = constant(allElements(size, vl / 8));
      test = both(test, equal(and(load(statePlace(pOffset(n)), vl / 64), wanted), wanted));
    }
    return test;
  }

  /** A run as transactions, with the lanes of `allTrue` known to be active. Without it, all lanes are masked. */
  private variant(steps: readonly Step[], allTrue: Governors | undefined): Part[] {
    const { settings, style } = this.around;
    const { vl } = settings;
    // Masked code is rarer and longer, and a loop can skip the segments in which nothing is active.
    const budget = allTrue && settings.passes.unroll ? style.unrollBudget : 0;
    const governors = new Map(allTrue);
    this.isMasked = !allTrue;
    if (pieceFor(steps, vl, budget) === vl) return this.transaction(steps, undefined, governors);
    return piecewiseGroups(steps).flatMap((group) => {
      const piece = vectorUseOf(group) === 'piecewise' ? pieceFor(group, vl, budget) : vl;
      const parts = this.transaction(group, piece < vl ? piece : undefined, governors);
      for (const { footprint } of group) for (const n of footprint.writtenPredicates) governors.delete(n);
      return parts;
    });
  }

  private build(
    steps: readonly Step[],
    pieceBits: number | undefined,
    assumption: Assumption,
    body?: Library,
  ): TransactionBuilder {
    const { settings } = this.around;
    const builder = new TransactionBuilder(
      settings,
      assumption,
      settings.passes.trackFlags ? this.flags : undefined,
      pieceBits,
    );
    const located = steps.some(({ generality }) => generality.located);
    for (const step of steps)
      specialize(builder, step.instruction, step.pc, { ...this.generalityOf(step), located }, undefined, body);
    return builder;
  }

  private generalityOf({ generality, footprint: { observed, stores } }: Step): Generality {
    const hasOneAddress = (observed.loads || stores) && !observed.isScattered;
    return {
      careful: generality.careful || (this.isMasked && generality.carefulIfMasked),
      wide: generality.wide || (this.around.style.hasLongWords && hasOneAddress),
    };
  }

  private idleVariant(
    steps: readonly Step[],
    main: TransactionBuilder,
    { pieceBits, saved }: Transaction,
  ): TransactionPart['idle'] {
    const { settings, style } = this.around;
    const governors = governorsOf(steps);
    if (!style.skipsIdle || !settings.passes.skipIdle || governors.size === 0 || main.observed.isScattered)
      return undefined;
    const tests = [...governors].map(([n, size]) =>
      equal(and(main.registers.storedPredicate(pOffset(n)), constant(allElements(size, pieceBits / 8))), ZERO),
    );
    const transaction = this.build(steps, pieceBits, { governors, areActive: false }).finish(saved);
    // What is the same for every piece is done before the loop, and so would raise its flags though no piece is idle.
    if (transaction.effects.some(({ kind, node }) => (kind === 'call' || kind === 'raise') && !node.varies))
      return undefined;
    return {
      transaction,
      test: tests.reduce(both),
    };
  }

  private transaction(steps: readonly Step[], pieceBits: number | undefined, allTrue: Governors): Part[] {
    const { instrumentation, settings } = this.around;
    const assumption = { governors: allTrue, areActive: true };
    const builder = this.build(steps, pieceBits, assumption);
    const transaction = builder.finish();
    const idle = pieceBits && this.isMasked ? this.idleVariant(steps, builder, transaction) : undefined;
    const addressChecks = builder.observed.isScattered ? this.build(steps, pieceBits, assumption).finish() : undefined;
    this.flags = transaction.flags ?? this.flags;

    const exits: TransactionPart['exits'] = {};
    for (const effect of transaction.effects)
      if (effect.kind === 'guard') exits[effect.guard] ??= this.exitFor(effect.guard, steps, transaction.saved);
    const [before, after] = instrumentation?.around(steps, this.steps.indexOf(steps[0]), allTrue, settings) ?? [[], []];
    const [always, branch, otherwise] =
      steps.at(-1) === this.steps.at(-1) ? this.ending(transaction.isTaken) : [[], undefined, []];
    const [{ instruction, pc }] = steps;
    const second = secondStep(
      instruction,
      (body) => this.build(steps, pieceBits, assumption, body),
      `rows${pc.toString(16)}`,
    );
    const afterwards = [...second, ...after, ...always];
    const notesProgress = transaction.saved.length > 0;
    return [
      ...before,
      { kind: 'transaction', transaction, idle, addressChecks, notesProgress, exits, afterwards, branch },
      ...otherwise,
    ];
  }
}
