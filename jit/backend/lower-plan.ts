// Turns a plan into statements, with a back end's own ops.
import { is } from '../ir/node.js';
import type { Transaction } from '../ir/transaction.js';
import type { Part, TransactionPart } from '../plan/parts.js';
import { BYTES_DONE, WIDE_REGISTERS } from '../runtime/scratch.js';
import type { Settings } from '../specializer/settings.js';
import type { Lowering, Work } from './lowering.js';
import { NO_OPS, not, Op } from './op.js';
import { Scheduler, type Store } from './scheduler.js';
import type { Statement } from './statements.js';

const NOT = new Op('not', 'condition', NO_OPS);
const QUIT: Statement = { kind: 'quit' };

const isInLoop = ({ access, base, value }: Store): boolean => access.stride !== 0 || base.varies || value.varies;

/** Emits one transaction's work in three parts: before a loop over pieces, within it, and after it. */
class WorkEmitter {
  readonly scheduler: Scheduler;
  private readonly actions: Work['actions'];
  private readonly stores: Work['stores'];

  constructor(
    { actions, stores }: Work,
    /** What else will be asked of the scheduler. */
    extras: readonly Op[],
    private readonly exits: TransactionPart['exits'],
    private readonly outside: Statement[],
    prefix: string,
    isClosure: boolean,
  ) {
    const seen = new Set<Op>();
    this.actions = actions.filter(({ op }) => !seen.has(op) && seen.add(op));
    this.stores = stores;
    this.scheduler = new Scheduler(outside, prefix, isClosure);
    for (const { op } of this.actions) this.scheduler.expect(op, false);
    for (const store of stores) this.scheduler.expectStore(store);
    for (const op of extras) this.scheduler.expect(op, true);
  }

  act(varies: boolean): void {
    const { scheduler } = this;
    let announced: number | undefined;
    for (const { op, guard } of this.actions) {
      if (op.varies !== varies) continue;
      if (!guard) {
        scheduler.perform(op);
        continue;
      }
      const code = this.exits[guard]?.code as number;
      if (code !== announced) scheduler.statements.push({ kind: 'announce', code });
      announced = code;
      const test = { op: NOT, args: [scheduler.expression(op)] };
      scheduler.statements.push({ kind: 'if', test, body: [QUIT], otherwise: [] });
    }
  }

  commit(varies: boolean): void {
    for (const store of this.stores) if (isInLoop(store) === varies) this.scheduler.store(store);
  }

  /** The statements that `emit` makes. What they need that is the same for every piece goes before the loop. */
  inLoop(emit: () => void): Statement[] {
    const { scheduler } = this;
    const { statements, beforeLoop } = scheduler;
    const body: Statement[] = [];
    [scheduler.statements, scheduler.beforeLoop] = [body, this.outside];
    emit();
    [scheduler.statements, scheduler.beforeLoop] = [statements, beforeLoop];
    return body;
  }

  piece(): Statement[] {
    return this.inLoop(() => {
      this.act(true);
      this.commit(true);
    });
  }
}

export class PlanLowerer {
  /** How many ops have been emitted. */
  size = 0;
  /** How many transactions are open, so that each has names of its own. */
  private depth = 0;

  constructor(
    private readonly settings: Settings,
    private readonly newLowering: () => Lowering,
  ) {}

  lower(parts: readonly Part[]): Statement[] {
    const statements: Statement[] = [];
    for (const part of parts) this.part(part, statements);
    return statements;
  }

  private part(part: Part, statements: Statement[]): void {
    switch (part.kind) {
      case 'transaction':
        statements.push(this.transaction(part));
        break;
      case 'write':
        this.straight({ actions: [], stores: this.newLowering().scalarStores(part.write) }, statements);
        break;
      case 'if':
        this.conditional(
          this.newLowering().condition(part.test),
          () => [this.lower(part.body), this.lower(part.otherwise)],
          statements,
        );
        break;
      case 'block':
      case 'loop':
      case 'counting':
        statements.push({ ...part, body: this.lower(part.body) });
        break;
      case 'exit':
        statements.push({ kind: 'announce', code: part.exit.code }, QUIT);
        this.size += 2;
        break;
      default:
        statements.push(part);
    }
  }

  private emitter(
    work: Work,
    extras: readonly Op[],
    exits: TransactionPart['exits'],
    body: Statement[],
    letter: string,
  ): WorkEmitter {
    return new WorkEmitter(work, extras, exits, body, letter.repeat(this.depth + 1), this.settings.isClosure);
  }

  /** Adds some statements, in a scope of their own if they have variables. */
  private enclose(body: Statement[], emitters: readonly WorkEmitter[], statements: Statement[]): void {
    const spares = emitters.flatMap(({ scheduler }) => scheduler.spares);
    for (const { scheduler } of emitters) this.size += scheduler.size;
    if (spares.length > 0 || body.some(({ kind }) => kind === 'define'))
      statements.push({ kind: 'scope', spares, body });
    else statements.push(...body);
  }

  private straight(work: Work, statements: Statement[]): void {
    const body: Statement[] = [];
    const emitter = this.emitter(work, [], {}, body, 's');
    emitter.act(false);
    emitter.commit(false);
    this.enclose(body, [emitter], statements);
  }

  private conditional(condition: Op, arms: () => [Statement[], Statement[]], statements: Statement[]): void {
    const before: Statement[] = [];
    const emitter = this.emitter({ actions: [], stores: [] }, [condition], {}, before, 'c');
    const test = emitter.scheduler.expression(condition);
    const [body, otherwise] = arms();
    before.push({ kind: 'if', test, body, otherwise });
    this.enclose(before, [emitter], statements);
  }

  /** Guards and calls, then the loop over pieces if there is one, then the stores, then the branch. */
  private transaction(part: TransactionPart): Statement {
    const { transaction, idle, addressChecks, notesProgress, exits, afterwards, branch } = part;
    const body: Statement[] = [];
    const lowering = this.newLowering();
    const { actions, stores } = lowering.work(transaction);
    const [isTaken, isIdle] = [branch?.test, idle?.test].map((test) => test && lowering.condition(test));
    const work = {
      actions: addressChecks ? actions.filter(({ op, guard }) => !(guard && op.varies)) : actions,
      stores: [...stores, ...lowering.setBits(WIDE_REGISTERS, lowering.word(transaction.widened))],
    };
    const main = this.emitter(
      work,
      [isTaken, isIdle].filter((op) => op !== undefined),
      exits,
      body,
      't',
    );
    const emitters = [main];
    const companion = (own: Work, letter: string): WorkEmitter => {
      emitters.push(this.emitter(own, [], exits, body, letter));
      emitters[emitters.length - 1].act(false);
      return emitters[emitters.length - 1];
    };
    const loop = (emit: () => Statement[]): void => {
      const sizeOfAll = (): number => emitters.reduce((sum, { scheduler }) => sum + scheduler.size, 0);
      const before = sizeOfAll();
      const inner = emit();
      body.push({ kind: 'pieces', bits: transaction.pieceBits, size: sizeOfAll() - before, body: inner });
    };

    if (notesProgress) this.noteProgress(0, body);
    main.act(false);
    if (addressChecks) {
      const checks = companion({ actions: this.newLowering().work(addressChecks).actions, stores: [] }, 'r');
      loop(() => checks.piece());
    }
    const rest = idle && companion(this.newLowering().work(idle.transaction), 'q');
    if (transaction.piece) {
      loop(() =>
        main.inLoop(() => {
          const { statements } = main.scheduler;
          if (notesProgress) this.noteProgress(transaction.pieceBits, statements);
          const test = isIdle && main.scheduler.expression(isIdle);
          if (test && rest) statements.push({ kind: 'if', test, body: rest.piece(), otherwise: main.piece() });
          else statements.push(...main.piece());
        }),
      );
    }
    main.commit(false);

    this.depth++;
    if (!is(transaction.narrowed, 0)) {
      main.scheduler.finishVectorLoads();
      this.zeroUpperBits(transaction, body);
    }
    for (const next of afterwards) this.part(next, body);
    if (branch && isTaken) {
      const test = main.scheduler.expression(isTaken);
      body.push({ kind: 'if', test, body: this.lower(branch.body), otherwise: [] });
    }
    this.depth--;
    for (const { scheduler } of emitters) this.size += scheduler.size;
    return { kind: 'scope', spares: emitters.flatMap(({ scheduler }) => scheduler.spares), body };
  }

  /** Records how far the loop has come, in case a guard fails. Before the loop, `pieceBits` is 0. */
  private noteProgress(pieceBits: number, statements: Statement[]): void {
    const lowering = this.newLowering();
    const emitter = this.emitter(
      { actions: [], stores: [lowering.storeState(BYTES_DONE, lowering.pieceStart(pieceBits))] },
      [],
      {},
      statements,
      'n',
    );
    emitter.commit(pieceBits > 0);
  }

  /** A register that has been zeroed above bit 127 stays so until SVE writes it, so this is seldom more than a test. */
  private zeroUpperBits({ narrowed }: Transaction, statements: Statement[]): void {
    const lowering = this.newLowering();
    const { w } = lowering;
    const isNeeded = not(w.equal(w.and(lowering.freshState(WIDE_REGISTERS), lowering.word(narrowed)), w.constant(0)));
    const zeroing: Statement[] = [];
    this.straight(this.newLowering().zeroing(narrowed, this.settings.vl), zeroing);
    this.conditional(isNeeded, () => [zeroing, []], statements);
  }
}
