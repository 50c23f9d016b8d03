import type { Instruction } from '../../src/isa/instruction.js';
import { allows, dependsOnState, legalStates } from '../../src/isa/states.js';
import { requirementsOf } from '../../src/isa/streaming.js';
import { isConstant, type Node } from '../ir/node.js';
import type { Transaction } from '../ir/transaction.js';
import type { FlagKind } from '../runtime/flags.js';
import { type Assumption, type Observations, TransactionBuilder } from '../specializer/builder.js';
import type { Generality, Settings } from '../specializer/settings.js';
import { goesByPieces, type OpenOperands, specialize } from '../specializer/specializer.js';
import { TEMPLATES } from '../templates/index.js';

/** How an instruction uses vector and predicate registers. */
export type VectorUse = 'none' | 'whole' | 'piecewise';

/** What the planner knows of an instruction, from a trial of its template. */
export interface Footprint {
  readonly observed: Readonly<Observations>;
  readonly vectorUse: VectorUse;
  readonly writtenPredicates: readonly number[];
  readonly stores: boolean;
  readonly setsFlags: FlagKind | undefined;
  /** How many nodes it has: for each segment with all lanes active, if it goes by pieces. */
  readonly cost: number;
  /** How often they run. */
  readonly repeats: number;
}

/** An instruction at its address. */
export interface Step {
  readonly pc: number;
  readonly instruction: Instruction;
  readonly footprint: Footprint;
  readonly generality: Generality;
}

const ALL_TRUE: Assumption = { governors: new Map(Array.from({ length: 16 }, (_, n) => [n, 8])), areActive: true };

function costOf({ effects, laneWrites, predicateWrites, memoryWrites, scalarWrites }: Transaction): number {
  const seen = new Set<Node>();
  const visit = (node: Node): void => {
    if (isConstant(node) || seen.has(node)) return;
    seen.add(node);
    node.args.forEach(visit);
  };
  const writes = [...laneWrites, ...predicateWrites, ...memoryWrites, ...scalarWrites];
  for (const { value } of writes) visit(value);
  for (const { node } of effects) visit(node);
  return seen.size + writes.length + 1;
}

/** Nothing, if only the interpreter can run the instruction. With open operands, it holds for all their values. */
export function footprintOf(
  settings: Settings,
  instruction: Instruction,
  generality: Generality,
  open?: OpenOperands,
): Footprint | undefined {
  const states = legalStates(requirementsOf(instruction), settings.features);
  if (!allows(states, settings.svcr)) return undefined;
  const isPiecewise = goesByPieces(instruction);
  // In other instructions, an all-true predicate could turn a variable index into a constant, and hide the need for a commit.
  const trial = isPiecewise
    ? new TransactionBuilder(settings, ALL_TRUE, 'plain', 128)
    : new TransactionBuilder(settings, undefined, 'plain');
  specialize(trial, instruction, 0, generality, open);
  const { second } = TEMPLATES[instruction.family];
  if (second) specialize(trial, instruction, 0, generality, open, second.body);
  const { observed, registers, memoryWrites } = trial;
  if (observed.isRefused) return undefined;
  observed.usesState = dependsOnState(states);
  return {
    observed,
    vectorUse: !observed.usesVectors && !observed.needsCommit ? 'none' : isPiecewise ? 'piecewise' : 'whole',
    writtenPredicates: [...registers.predicates.keys()] as number[],
    stores: memoryWrites.length > 0,
    setsFlags: registers.flags?.kind,
    cost: costOf(trial.finish()),
    repeats: (isPiecewise ? settings.vl / 128 : 1) * (second?.isByRows ? settings.vl / instruction.esize : 1),
  };
}
