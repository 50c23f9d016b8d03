import { instructionText } from '../../src/isa/disassemble.js';
import { type Instruction, SCALABLE } from '../../src/isa/instruction.js';
import type { FlagKind } from '../runtime/flags.js';
import { Specializer } from '../specializer/specializer.js';
import { TEMPLATES } from '../templates/index.js';
import type { Library, Routine } from '../templates/template.js';
import { FALSE, type Node, TRUE } from '../values/node.js';
import type { Caution, Context } from './context.js';
import { type Assumption, Transaction, type Transfer } from './transaction.js';
import { storesOf } from './writes.js';

/** How an instruction uses vector and predicate registers. */
export type Shape = 'scalar' | 'whole' | 'segmentwise' | 'routine';

/** Where an instruction may go. `distance` is missing if the target is in a register. */
export interface Flow {
  readonly kind: Transfer['kind'];
  readonly isConditional: boolean;
  readonly distance: number | undefined;
}

/** What the planner knows of an instruction, from a trial of its template. */
export interface Footprint {
  readonly shape: Shape;
  readonly body: Library | Routine;
  readonly governors: ReadonlyMap<number, number>;
  readonly writtenPredicates: readonly number[];
  readonly loads: boolean;
  readonly stores: boolean;
  readonly isScattered: boolean;
  readonly assumesSmall: boolean;
  readonly readsFlags: boolean;
  readonly setsFlags: FlagKind | undefined;
  readonly needsCommit: boolean;
  readonly usesFloatMode: boolean;
  readonly flow: Flow | undefined;
  /** Operations for each segment, if it is segmentwise and all lanes are active. */
  readonly cost: number;
}

/** An instruction at its address. */
export interface Step {
  readonly pc: number;
  readonly instruction: Instruction;
  readonly footprint: Footprint;
  readonly caution: Caution;
}

/** Far enough from zero that no branch wraps round. */
const TRIAL_PC = 2 ** 40;
const ALL_TRUE: Assumption = { governors: new Map(Array.from({ length: 16 }, (_, n) => [n, 8])), areActive: true };

export function specialize(
  transaction: Transaction,
  step: Omit<Step, 'footprint'>,
  body: Library,
  isSegmentwise: boolean,
): void {
  try {
    new Specializer(transaction, step.instruction, step.pc, step.caution, isSegmentwise).specialize(body);
  } catch (cause) {
    throw new Error(`the template for '${instructionText(step.instruction)}' is faulty: ${(cause as Error).message}`, {
      cause,
    });
  }
}

function costOf({ registers, memoryWrites, effects }: Transaction): number {
  const seen = new Set<Node>();
  const visit = (node: Node): void => {
    if (node.isConstant || seen.has(node)) return;
    seen.add(node);
    node.args.forEach(visit);
  };
  const stores = storesOf([...registers.vectorWrites(), ...memoryWrites]);
  for (const store of stores) visit(store.value);
  for (const effect of effects) {
    const node = effect.kind === 'call' ? effect.call : effect.check.condition;
    if (node.varies) visit(node);
  }
  return seen.size + stores.length;
}

function flowOf(transfer: Transfer | undefined): Flow | undefined {
  if (!transfer || transfer.condition === FALSE) return undefined;
  const { kind, condition, target } = transfer;
  return {
    kind,
    isConditional: condition !== TRUE,
    // The zero register is a constant target too, but not one that moves with the instruction.
    distance: target.isConstant && target.min !== 0n ? Number(target.min) - TRIAL_PC : undefined,
  };
}

/** Nothing, if the instruction has no translation. */
export function footprintOf(context: Context, instruction: Instruction, caution: Caution): Footprint | undefined {
  const template = TEMPLATES[instruction.family];
  if (!template) return undefined;
  const isSegmentwise = template.kind === 'segmentwise' && instruction.width === SCALABLE;
  // An all-true predicate could turn a variable index into a constant, and so hide the need for a commit.
  const trial = isSegmentwise
    ? new Transaction(context, 128, ALL_TRUE, 'plain', true)
    : new Transaction(context, context.cpu.vl, { governors: new Map(), areActive: true }, 'plain');
  if (template.kind !== 'routine')
    specialize(trial, { pc: TRIAL_PC, instruction, caution }, template.body, isSegmentwise);
  if (trial.isRefused) return undefined;
  const { registers, governors } = trial;
  const usesVectors = registers.read.size + registers.changed.length + governors.size > 0 || trial.needsCommit;
  return {
    shape: template.kind === 'routine' ? 'routine' : !usesVectors ? 'scalar' : isSegmentwise ? 'segmentwise' : 'whole',
    body: template.kind === 'routine' ? template.run : template.body,
    governors,
    writtenPredicates: [...registers.predicates.keys()],
    loads: trial.loads,
    stores: trial.memoryWrites.length > 0,
    isScattered: trial.isScattered,
    assumesSmall: trial.assumesSmall,
    readsFlags: trial.readsFlags,
    setsFlags: registers.flags?.kind,
    needsCommit: trial.needsCommit,
    usesFloatMode: trial.usesFloatMode,
    flow: flowOf(trial.transfer),
    cost: isSegmentwise ? costOf(trial) : 0,
  };
}
