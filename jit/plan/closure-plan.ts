import { FPCR_OFFSET } from '../../src/core/layout.js';
import { decode } from '../../src/isa/decode.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { equal, not } from '../ir/conditions.js';
import { variable } from '../ir/node.js';
import { constant } from '../ir/ranges.js';
import { FLAG_KINDS } from '../runtime/flags.js';
import { FLAG_KIND } from '../runtime/scratch.js';
import { SETTLE_FLAGS } from '../runtime/services.js';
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

export const validityOf = ({ fpcr, vl, features, hostFuses }: Settings, observed: Observations): Validity => ({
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

export interface ClosurePlan {
  readonly parts: readonly Part[];
  readonly observed: Observations;
}

/** One instruction of a form, for any predicate and any operands. */
export function planClosure(settings: Settings, instruction: Instruction, generality: Generality): ClosurePlan {
  const build = (): TransactionBuilder => {
    const builder = new TransactionBuilder(settings, undefined, 'plain', goesByPieces(instruction) ? 128 : undefined);
    specialize(
      builder,
      instruction,
      variable('pc', 0, 2 ** 48),
      { ...generality, careful: true },
      openOperands(instruction),
    );
    return builder;
  };
  const builder = build();
  const { observed } = builder;
  if (observed.isRefused) return { parts: [], observed };
  const transaction = builder.finish();

  const afterwards: Part[] = [];
  if (transaction.flags === 'predicate') {
    const settling = new TransactionBuilder(settings);
    settling.call(SETTLE_FLAGS, []);
    afterwards.push({ kind: 'transaction', transaction: settling.finish(), exits: {}, afterwards: [] });
  }
  const isOtherMode = not(equal(readState(FPCR_OFFSET, 4), constant(settings.fpcr)));
  const parts: Part[] = observed.usesFloatMode ? [when(isOtherMode, [{ kind: 'exit', exit: exitFor('mode') }])] : [];
  parts.push({
    kind: 'transaction',
    transaction,
    addressChecks: observed.isScattered ? build().finish() : undefined,
    exits: { size: exitFor('size'), memory: exitFor('memory'), result: exitFor('result') },
    afterwards,
    branch: transaction.isTaken && {
      test: transaction.isTaken,
      body: [{ kind: 'exit', exit: exit(OUTCOMES.taken, 'direct', 0) }],
    },
  });
  return { parts, observed };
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
