import { NZCV_OFFSET, P_OFFSET, P_STRIDE, STATE_BYTES, X_OFFSET, Z_OFFSET, Z_STRIDE } from '../../src/core/layout.js';
import { type Access, isConstant, NO_OPS, Op, TRUE } from './op.js';
import type { Expression, Statement } from './statements.js';

export interface Store {
  readonly access: Access;
  readonly base: Op;
  readonly value: Op;
  readonly condition: Op;
}

const MEMORY = -1;
const ANY_VECTOR = -2;
const NO_EXPRESSIONS: readonly Expression[] = [];

const leaf = (op: Op): Expression => ({ op, args: NO_EXPRESSIONS });

/** Whether an argument is evaluated only if an earlier one says so. */
const isConditionalArgument = ({ name }: Op, index: number): boolean =>
  index > 0 && (name === 'both' || name === 'either' || name === 'choose');

const isGeneralRegister = ({ name, args, detail }: Op): boolean =>
  name === 'load' &&
  isConstant(args[0]) &&
  (detail as Access).space === 'registers' &&
  (detail as Access).offset < NZCV_OFFSET;

/** An offset as it would be in the first register of its bank. */
function inFirstRegister(offset: number): number {
  if (offset < NZCV_OFFSET) return X_OFFSET + ((offset - X_OFFSET) % 8);
  if (offset < P_OFFSET || offset >= STATE_BYTES) return offset;
  return offset < Z_OFFSET ? P_OFFSET + ((offset - P_OFFSET) % P_STRIDE) : Z_OFFSET + ((offset - Z_OFFSET) % Z_STRIDE);
}

/**
 * Turns one transaction's ops into statements. An op is computed where it is first needed, gets a variable only if it
 * is needed again, and is dropped if it never is.
 */
export class Scheduler {
  /** While a loop's body is emitted, where the statements go that are the same for every piece. */
  beforeLoop: Statement[] | undefined = undefined;
  /** The variables that are assigned within expressions. */
  readonly spares: Op[] = [];
  /** How many ops have been emitted, which stands in for the size of the code. */
  size = 0;
  /** The loads that a store must wait for, by word of the CPU's state. */
  private readonly loads: Map<number, Op[]> = new Map();
  /** Within a conditional argument, the ops that have been assigned to spare variables on the way there. */
  private assigned: Map<Op, Op> | undefined = undefined;
  private isInConditional = false;
  private variables = 0;

  constructor(
    /** Where statements go. */
    public statements: Statement[],
    /** How its variables' names start. */
    private readonly prefix: string,
    /** Registers are numbered at run time, so any two of a bank may be the same. */
    private readonly registersMayAlias: boolean,
  ) {}

  /** Announces a use. Stores come after other stores, so the loads that they need may have to be done early. */
  expect(op: Op, isForStore: boolean): void {
    this.count(op);
    this.makeCertain(op);
    if (isForStore) this.noteStoreNeeds(op);
  }

  expectStore({ base, value, condition }: Store): void {
    this.expect(condition, true);
    this.expect(base, true);
    this.expect(value, true);
  }

  private count(op: Op): void {
    if (op.args.length === 0) return;
    op.left++;
    if (op.uses++ > 0) return;
    for (let index = 0; index < op.args.length; index++) this.count(op.args[index]);
  }

  private makeCertain(op: Op): void {
    if (op.isCertain || op.args.length === 0) return;
    op.isCertain = true;
    for (let index = 0; index < op.args.length && !isConditionalArgument(op, index); index++)
      this.makeCertain(op.args[index]);
    // The first arm is the likely one. What it shares with the rest is better computed once than in each.
    if (op.name === 'choose' && op.args[1].name !== 'call') this.makeCertain(op.args[1]);
  }

  private noteStoreNeeds(op: Op): void {
    if (op.isNeededByStore || op.args.length === 0) return;
    op.isNeededByStore = true;
    for (let index = 0; index < op.args.length; index++) this.noteStoreNeeds(op.args[index]);
    if (op.name !== 'load') return;
    const access = op.detail as Access;
    for (const key of access.isIndexed ? [ANY_VECTOR] : this.keysOf(access)) {
      const loads = this.loads.get(key);
      if (loads) loads.push(op);
      else this.loads.set(key, [op]);
    }
  }

  private keysOf({ space, offset, bytes }: Access): number[] {
    if (space === 'memory') return [MEMORY];
    const start = this.registersMayAlias ? inFirstRegister(offset) : offset;
    const keys: number[] = [];
    for (let word = start >> 2; 4 * word < start + bytes; word++) keys.push(word);
    return keys;
  }

  expression(op: Op): Expression {
    if (op.args.length === 0) return leaf(op);
    op.left--;
    op.isRepeated ||= this.isInConditional;
    const variable = op.variable ?? this.assigned?.get(op);
    if (variable) return leaf(variable);
    if (this.beforeLoop && !op.varies) return this.hoist(op);
    if (op.uses === 1 || isGeneralRegister(op)) return this.compute(op);
    if (op.isCertain || !this.isInConditional) return this.define(op);
    const value = this.compute(op);
    const spare = this.newVariable(op);
    this.spares.push(spare);
    this.assigned ??= new Map();
    this.assigned.set(op, spare);
    const tee = new Op('tee', op.type, NO_OPS, 0, spare);
    tee.mayBeOne = op.mayBeOne;
    return { op: tee, args: [value] };
  }

  private newVariable({ type, mayBeOne }: Op): Op {
    const variable = new Op('variable', type, NO_OPS, 0, this.prefix + this.variables++);
    variable.mayBeOne = mayBeOne;
    return variable;
  }

  private compute(op: Op): Expression {
    this.size += op.name === 'load' ? 3 : 1;
    const args: Expression[] = [];
    for (let index = 0; index < op.args.length; index++) {
      const { assigned, isInConditional } = this;
      const isConditional = isConditionalArgument(op, index);
      if (isConditional) {
        this.assigned = assigned && new Map(assigned);
        this.isInConditional = true;
      }
      args.push(this.expression(op.args[index]));
      if (isConditional) {
        this.assigned = assigned;
        this.isInConditional = isInConditional;
      }
    }
    return { op, args };
  }

  /** Computes an op now, in a statement of its own. */
  define(op: Op): Expression {
    // The new statement comes before the current one, so it cannot use what that one assigns.
    const { assigned, isInConditional } = this;
    this.assigned = undefined;
    this.isInConditional = false;
    const value = this.compute(op);
    this.assigned = assigned;
    this.isInConditional = isInConditional;
    op.variable = this.newVariable(op);
    this.statements.push({ kind: 'define', variable: op.variable, value });
    this.size++;
    return leaf(op.variable);
  }

  /** Computes an op now for the sake of its effects. */
  perform(op: Op): void {
    if (op.uses > 1) this.define(op);
    else this.statements.push({ kind: 'perform', value: this.compute(op) });
  }

  private hoist(op: Op): Expression {
    const { statements, beforeLoop } = this;
    this.statements = beforeLoop as Statement[];
    this.beforeLoop = undefined;
    const value = this.define(op);
    this.statements = statements;
    this.beforeLoop = beforeLoop;
    return value;
  }

  store({ access, base: baseOp, value: valueOp, condition }: Store): void {
    const test = this.expression(condition);
    const base = this.expression(baseOp);
    const value = this.expression(valueOp);
    if (access.space === 'registers') this.finishLoads(ANY_VECTOR);
    for (const key of this.keysOf(access)) this.finishLoads(key);
    const store: Statement = { kind: 'store', access, base, value };
    this.statements.push(condition === TRUE ? store : { kind: 'if', test, body: [store], otherwise: [] });
    this.size += 3;
  }

  /** Loads all that later statements still need from the vector registers. */
  finishVectorLoads(): void {
    for (const key of this.loads.keys()) if (key === ANY_VECTOR || 4 * key >= Z_OFFSET) this.finishLoads(key);
  }

  /** Loads what later statements still need from a word that is about to change. */
  private finishLoads(key: number): void {
    const loads = this.loads.get(key);
    if (!loads) return;
    for (const op of loads) {
      if (op.variable || (op.left <= 0 && !op.isRepeated)) continue;
      if (this.beforeLoop && !op.varies) this.hoist(op);
      else this.define(op);
    }
    this.loads.delete(key);
  }
}
