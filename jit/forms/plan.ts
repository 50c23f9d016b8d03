import { IXC } from '../../src/core/float-control.js';
import { FPSR_OFFSET, MAX_VL } from '../../src/core/layout.js';
import { decode } from '../../src/isa/decode.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { hasBit } from '../ir/bits.js';
import { equal } from '../ir/conditions.js';
import { type Node, variable } from '../ir/node.js';
import { constant } from '../ir/ranges.js';
import type { Transaction } from '../ir/transaction.js';
import { type ExitKind, exit } from '../plan/exit.js';
import { type Part, readState, when } from '../plan/parts.js';
import { secondStep } from '../plan/second-step.js';
import { FLAG_KINDS, type FlagKind } from '../runtime/flags.js';
import { OUTCOMES } from '../runtime/records.js';
import { FLAG_KIND, SEGMENTS } from '../runtime/scratch.js';
import { type Observations, TransactionBuilder } from '../specializer/builder.js';
import type { Settings } from '../specializer/settings.js';
import { goesByPieces, specialize } from '../specializer/specializer.js';
import { TEMPLATES } from '../templates/index.js';
import { js, type Library, library } from '../templates/template.js';
import type { FormFacts, Validity, Variant } from './form.js';
import { openOperands } from './key.js';

const exitFor = (kind: ExitKind & keyof typeof OUTCOMES) => exit(OUTCOMES[kind], kind, 0);

const validityOf = ({ fpcr, vl, svl, features, hostFuses }: Settings, observed: Observations): Validity => ({
  fpcr: observed.usesFloatMode ? fpcr : undefined,
  vl: observed.usesLength ? vl : undefined,
  svl: observed.usesStreamingLength ? svl : undefined,
  features: observed.features.size > 0 ? [...observed.features].map((name) => [name, features.has(name)]) : undefined,
  hostFuses: observed.usesFusing ? hostFuses : undefined,
});

export interface ClosurePlan {
  readonly parts: readonly Part[];
  readonly observed: Observations;
  readonly facts: FormFacts;
}

const hasResultGuard = ({ effects }: Transaction): boolean =>
  effects.some((effect) => effect.kind === 'guard' && effect.guard === 'result');

function plan(settings: Settings, instruction: Instruction, variant: Variant, careful: boolean): ClosurePlan {
  const build = (body?: Library, observed?: Observations): TransactionBuilder => {
    const pieceBits = goesByPieces(instruction) ? 128 : undefined;
    const builder = new TransactionBuilder(settings, undefined, variant.flags, pieceBits, observed);
    specialize(
      builder,
      instruction,
      variable('pc', 0, 2 ** 48),
      { ...variant, careful },
      openOperands(instruction),
      body,
    );
    return builder;
  };
  const builder = build();
  const { observed } = builder;
  if (observed.isRefused) return { parts: [], observed, facts: { ...validityOf(settings, observed), isRefused: true } };
  if (settings.raised & IXC && observed.usesInexact)
    builder.guard(hasBit(builder.registers.scalar(FPSR_OFFSET, 4), Math.log2(IXC)), 'result');
  // Nothing is put back. If a guard fails in a loop, the careful code goes on from that piece.
  const transaction = builder.finish([]);
  const parts: Part[] = [];
  parts.push({
    kind: 'transaction',
    transaction,
    addressChecks: observed.isScattered ? build().finish() : undefined,
    exits: { size: exitFor('size'), memory: exitFor('memory'), result: exitFor('result') },
    afterwards: [],
    branch: transaction.isTaken && {
      test: transaction.isTaken,
      body: [{ kind: 'exit', exit: exit(OUTCOMES.taken, 'direct', 0) }],
    },
  });
  parts.push(...secondStep(instruction, (body) => build(body, observed), 'rows'));
  const facts: FormFacts = {
    ...validityOf(settings, observed),
    readsFlags: observed.readsFlags || undefined,
    assumesFlags: (observed.readsFlags && variant.flags !== undefined) || undefined,
    setsFlags: transaction.flags,
    assumesSmall: observed.assumesSmall || undefined,
    usesVectors: observed.usesVectors || undefined,
    tileSize: TEMPLATES[instruction.family].second?.isByRows ? instruction.esize : undefined,
    endsBlock: observed.endsBlock || undefined,
  };
  return { parts, observed, facts };
}

/** One instruction of a form, for any predicate and any operands. */
export const planClosure = (settings: Settings, instruction: Instruction, variant: Variant): ClosurePlan =>
  plan(settings, instruction, variant, true);

/** The same for ordinary results alone, once IXC is raised. Nothing, if the form has no such simpler case. */
export function planQuickClosure(
  settings: Settings,
  instruction: Instruction,
  variant: Variant,
): ClosurePlan | undefined {
  const quick = plan({ ...settings, raised: IXC }, instruction, variant, false);
  const last = quick.parts.at(-1);
  const { isScattered, callsRoutine } = quick.observed;
  const speculates = last?.kind === 'transaction' && hasResultGuard(last.transaction);
  return speculates && !isScattered && !callsRoutine ? quick : undefined;
}

const SETTLING = library(js`setNzcv(flags());`);
const NOP = 0xd503201f;

function settlingOf(settings: Settings, kind: FlagKind): Part {
  const builder = new TransactionBuilder(settings, undefined, kind);
  specialize(builder, decode(NOP) as Instruction, 0, {}, undefined, SETTLING);
  return { kind: 'transaction', transaction: builder.finish(), exits: {}, afterwards: [] };
}

/** Works NZCV out from whatever set the flags, at any vector length. */
export function planSettling(settings: Settings): Part[] {
  const holds = (offset: number, value: number): Node => equal(readState(offset, 4), constant(value));
  const byLength = (vl: number): Part[] =>
    vl > MAX_VL
      ? []
      : [when(holds(SEGMENTS, vl / 128), [settlingOf({ ...settings, vl }, 'predicate')], byLength(vl + 128))];
  return FLAG_KINDS.slice(1).map((kind, index) =>
    when(holds(FLAG_KIND, index + 1), kind === 'predicate' ? byLength(128) : [settlingOf(settings, kind)]),
  );
}
