import { instructionText } from '../../src/isa/disassemble.js';
import type { Linker } from '../emit/linker.js';
import { type Companions, type Exits, emitTransaction } from '../emit/transaction.js';
import {
  assign,
  binary,
  block,
  call,
  commented,
  type Expression,
  logical,
  number,
  perform,
  type Statement,
  when,
} from '../emit/tree.js';
import type { Additions } from '../profiling/probe.js';
import type { FlagKind } from '../runtime/flags.js';
import { WIDE_REGISTERS } from '../runtime/scratch.js';
import type { Library, Routine } from '../templates/template.js';
import type { Context } from '../transaction/context.js';
import { type Step, specialize } from '../transaction/footprint.js';
import { governorsOf, pieceFor, piecewiseGroups, runsOf, shapeOf } from '../transaction/plan.js';
import { allElements, pOffset } from '../transaction/registers.js';
import { type Assumption, type Governors, Transaction } from '../transaction/transaction.js';
import { Exit } from './exit.js';

/** What a block's code needs from its function. */
export interface Surroundings {
  readonly context: Context;
  readonly linker: Linker;
  /** How many operations a loop over pieces of a vector may have in its body. */
  readonly unrollBudget: number;
  /** Makes the statement that selects an exit, and the one that takes it. */
  select(exit: Exit): Statement;
  readonly leave: Statement;
  /** Whether a predicate looks set to be all true whenever the region runs, so that masked code can wait. */
  staysAllTrue(n: number, size: number): boolean;
}

/** Emits the instructions of one block. */
export class BlockEmitter {
  /** Whether the variant being emitted is the one for partly true predicates. */
  private isMasked = false;

  constructor(
    private readonly around: Surroundings,
    private readonly steps: readonly Step[],
    /** What is known to have set the flags, before the block and then as it goes. */
    public flags: FlagKind | undefined,
    private readonly finish: Exits['finish'],
  ) {}

  emit(): Statement[] {
    const { passes, probe } = this.around.context;
    const runs = runsOf(this.steps, passes).flatMap((run) => probe?.cut(run) ?? [run]);
    return runs.map((run) => {
      const lines = run.map(({ pc, instruction }) => `${pc.toString(16)}  ${instructionText(instruction)}`);
      return commented(lines, shapeOf(run) === 'routine' ? this.routine(run[0]) : this.run(run));
    });
  }

  private routine(step: Step): Statement {
    const { linker, context } = this.around;
    const run = call(
      linker.link(step.footprint.body as Routine, 'routine'),
      linker.link(context.cpu, 'cpu'),
      linker.link(step.instruction, 'instruction'),
    );
    const { before, after } = this.additions([step], new Map());
    const end = step === this.steps.at(-1) ? this.finish(undefined, []) : [];
    return block([...before, perform(run), perform(assign(linker.at(WIDE_REGISTERS), number(-1))), ...after, ...end]);
  }

  private additions(steps: readonly Step[], allTrue: Governors): Additions {
    const { context, linker } = this.around;
    return context.probe?.additions(steps, this.steps.indexOf(steps[0]), allTrue, linker) ?? { before: [], after: [] };
  }

  private run(steps: readonly Step[]): Statement {
    const governors = governorsOf(steps);
    if (governors.size === 0) return block(this.variant(steps, governors));
    if (!this.around.context.passes.allTrue) return block(this.variant(steps, undefined));
    const { around, flags } = this;
    const dense = this.variant(steps, governors);
    if (
      [...governors].every(([n, size]) => around.staysAllTrue(n, size)) &&
      !steps.some(({ caution }) => caution.masked)
    ) {
      const exit = around.select(new Exit('lanes', steps[0].pc, this.steps.indexOf(steps[0]), steps));
      return when(this.allTrue(governors), dense, [exit, around.leave]);
    }
    this.flags = flags;
    const masked = this.variant(steps, undefined);
    return when(this.allTrue(governors), dense, masked.length > 0 ? masked : [block([])]);
  }

  private allTrue(governors: Governors): Expression {
    const { linker, context } = this.around;
    const tests: Expression[] = [];
    for (const [n, size] of governors) {
      const wanted = allElements(size, context.cpu.vl / 8);
      for (let index = 0; 256 * index < context.cpu.vl; index++) {
        const bits = number(Number(BigInt.asIntN(32, wanted >> BigInt(32 * index))));
        const word = linker.at(pOffset(n) + 4 * index);
        tests.push(binary(size === 8 ? word : binary(word, '&', bits), '===', bits));
      }
    }
    linker.size += 4 * tests.length;
    return tests.reduce((all, test) => logical(all, '&&', test));
  }

  /** A run as transactions, with the lanes of `allTrue` known to be active. Without it, all lanes are masked. */
  private variant(steps: readonly Step[], allTrue: Governors | undefined): Statement[] {
    const { context, unrollBudget } = this.around;
    const { vl } = context.cpu;
    // Masked code is rarer and longer, and a loop can skip the segments in which nothing is active.
    const budget = allTrue ? unrollBudget : 0;
    const governors = new Map(allTrue);
    this.isMasked = !allTrue;
    const isSegmentwise = steps.some(({ footprint }) => footprint.shape === 'segmentwise');
    if (!isSegmentwise || pieceFor(steps, vl, budget) === vl) return this.transaction(steps, vl, governors, false);
    return piecewiseGroups(steps).map((group) => {
      const piece = shapeOf(group) === 'segmentwise' ? pieceFor(group, vl, budget) : vl;
      const statements = this.transaction(group, piece, governors, !allTrue && piece < vl);
      for (const { footprint } of group) for (const n of footprint.writtenPredicates) governors.delete(n);
      return block(statements);
    });
  }

  private specialized(steps: readonly Step[], piece: number, assumption: Assumption): Transaction {
    const { context } = this.around;
    const transaction = new Transaction(context, piece, assumption, context.passes.trackFlags ? this.flags : undefined);
    for (const step of steps) {
      const caution = this.isMasked && step.caution.carefulIfMasked ? { ...step.caution, careful: true } : step.caution;
      specialize(
        transaction,
        { ...step, caution },
        step.footprint.body as Library,
        step.footprint.shape === 'segmentwise',
      );
    }
    return transaction;
  }

  private transaction(steps: readonly Step[], piece: number, allTrue: Governors, skipsIdle: boolean): Statement[] {
    const { around } = this;
    const assumption = { governors: allTrue, areActive: true };
    const transaction = this.specialized(steps, piece, assumption);
    const governors = governorsOf(steps);
    const companions: Companions = {
      rehearsal: transaction.isScattered ? this.specialized(steps, piece, assumption) : undefined,
      idle:
        skipsIdle && governors.size > 0 && around.context.passes.skipIdle && !transaction.isScattered
          ? {
              transaction: this.specialized(steps, piece, { governors, areActive: false }),
              test: transaction.registers.areIdle(governors),
            }
          : undefined,
    };
    this.flags = transaction.registers.flags?.kind ?? this.flags;
    const [first] = steps;
    const { before, after } = this.additions(steps, allTrue);
    const statements = emitTransaction(transaction, companions, around.linker, {
      announce: (doubt, damage) =>
        around.select(new Exit(doubt, first.pc, this.steps.indexOf(first), steps, damage, this.isMasked)),
      fail: around.leave,
      finish: (...branch) => (steps.at(-1) === this.steps.at(-1) ? [...after, ...this.finish(...branch)] : after),
    });
    return [...before, ...statements];
  }
}
