import { IXC } from '../../src/core/float-control.js';
import { FPCR_OFFSET, FPSR_OFFSET } from '../../src/core/layout.js';
import { decode } from '../../src/isa/decode.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { hasBit } from '../ir/bits.js';
import { equal, not } from '../ir/conditions.js';
import { variable } from '../ir/node.js';
import { constant } from '../ir/ranges.js';
import type { Transaction } from '../ir/transaction.js';
import { FLAG_KINDS, type FlagKind } from '../runtime/flags.js';
import { FLAG_KIND } from '../runtime/scratch.js';
import { type Observations, TransactionBuilder } from '../specializer/builder.js';
import type { Generality, Settings } from '../specializer/settings.js';
import { goesByPieces, specialize } from '../specializer/specializer.js';
import { js, library } from '../templates/template.js';
import { type ExitKind, exit } from './exit.js';
import { openOperands } from './forms.js';
import { type Part, readState, when } from './parts.js';

/** What a closure returns. Anything above `taken` means that it has done nothing. */
export const OUTCOMES = { done: 0, taken: 1, mode: 2, size: 3, memory: 4, result: 5 } as const;

const exitFor = (kind: ExitKind & keyof typeof OUTCOMES) => exit(OUTCOMES[kind], kind, 0);

/** Where they are given, a form's code holds only for this FPCR, this vector length, these features and such a host. */
export interface Validity {
  readonly fpcr?: number;
  readonly vl?: number;
  readonly features?: string;
  readonly hostFuses?: boolean;
}

const validityOf = ({ fpcr, vl, features, hostFuses }: Settings, observed: Observations): Validity => ({
  fpcr: observed.usesFloatMode ? fpcr : undefined,
  vl: observed.usesLength ? vl : undefined,
  features: observed.usesFeatures ? [...features].join() : undefined,
  hostFuses: observed.usesFusing ? hostFuses : undefined,
});

export const isValidFor = (settings: Settings, { fpcr, vl, features, hostFuses }: Validity): boolean =>
  (fpcr ?? settings.fpcr) === settings.fpcr &&
  (vl ?? settings.vl) === settings.vl &&
  (hostFuses ?? settings.hostFuses) === settings.hostFuses &&
  (features === undefined || features === [...settings.features].join());

/** Which of a form's closures is wanted. One that reads the flags does less if it knows what set them. */
export interface Variant extends Pick<Generality, 'wide'> {
  readonly flags?: FlagKind;
}

/** Those that get a variant. To test a predicate is too much work to repeat in every form that reads the flags. */
export const VARIANT_FLAGS: readonly FlagKind[] = FLAG_KINDS.filter((kind) => kind !== 'predicate');

/** What is known of a form's code in either language. */
export interface FormFacts extends Validity {
  readonly readsFlags?: true;
  readonly setsFlags?: FlagKind;
}

export interface ClosurePlan {
  readonly parts: readonly Part[];
  readonly observed: Observations;
  readonly facts: FormFacts;
}

const hasResultGuard = ({ effects }: Transaction): boolean =>
  effects.some((effect) => effect.kind === 'guard' && effect.guard === 'result');

function plan(settings: Settings, instruction: Instruction, variant: Variant, careful: boolean): ClosurePlan {
  const build = (): TransactionBuilder => {
    const pieceBits = goesByPieces(instruction) ? 128 : undefined;
    const builder = new TransactionBuilder(settings, undefined, variant.flags, pieceBits);
    specialize(builder, instruction, variable('pc', 0, 2 ** 48), { ...variant, careful }, openOperands(instruction));
    return builder;
  };
  const builder = build();
  const { observed } = builder;
  if (observed.isRefused) return { parts: [], observed, facts: validityOf(settings, observed) };
  if (settings.raised & IXC && observed.usesInexact)
    builder.guard(hasBit(builder.registers.scalar(FPSR_OFFSET, 4), Math.log2(IXC)), 'result');
  // Nothing is put back. If a guard fails in a loop, the careful code goes on from that piece.
  const transaction = builder.finish([]);
  const isOtherMode = not(equal(readState(FPCR_OFFSET, 4), constant(settings.fpcr)));
  const parts: Part[] = observed.usesFloatMode ? [when(isOtherMode, [{ kind: 'exit', exit: exitFor('mode') }])] : [];
  parts.push({
    kind: 'transaction',
    transaction,
    addressChecks: observed.isScattered ? build().finish() : undefined,
    notesProgress: !careful && transaction.piece !== undefined,
    exits: { size: exitFor('size'), memory: exitFor('memory'), result: exitFor('result') },
    afterwards: [],
    branch: transaction.isTaken && {
      test: transaction.isTaken,
      body: [{ kind: 'exit', exit: exit(OUTCOMES.taken, 'direct', 0) }],
    },
  });
  const flags = { readsFlags: observed.readsFlags || undefined, setsFlags: transaction.flags };
  return { parts, observed, facts: { ...validityOf(settings, observed), ...flags } };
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

/** Works NZCV out from whatever set the flags. */
export function planSettling(settings: Settings): Part[] {
  return FLAG_KINDS.slice(1).map((kind, index) => {
    const builder = new TransactionBuilder(settings, undefined, kind);
    specialize(builder, decode(NOP) as Instruction, 0, {}, undefined, SETTLING);
    const isKind = equal(readState(FLAG_KIND, 4), constant(index + 1));
    return when(isKind, [{ kind: 'transaction', transaction: builder.finish(), exits: {}, afterwards: [] }]);
  });
}
