import { FPCR_OFFSET } from '../../src/core/layout.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { equal, not } from '../ir/conditions.js';
import { variable } from '../ir/node.js';
import { constant } from '../ir/ranges.js';
import { SETTLE_FLAGS } from '../runtime/services.js';
import { type Observations, TransactionBuilder } from '../specializer/builder.js';
import type { Generality, Settings } from '../specializer/settings.js';
import { goesByPieces, specialize } from '../specializer/specializer.js';
import { type ExitKind, exit } from './exit.js';
import { openOperands } from './forms.js';
import { type Part, readState, when } from './parts.js';

/** What a closure returns. Anything above `taken` means that it has done nothing. */
export const OUTCOMES = { done: 0, taken: 1, mode: 2, size: 3, memory: 4, result: 5 } as const;

const exitFor = (kind: ExitKind & keyof typeof OUTCOMES) => exit(OUTCOMES[kind], kind, 0);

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
