// What the IR is lowered to: operations that the target language has. Both back ends share how they are scheduled.
import type { Space } from '../ir/node.js';

export type OpType = 'condition' | 'i32' | 'i64' | 'f64' | 'v128';

/** What a load or store moves, and where: at the sum of its base, `offset`, and `stride` times the current piece. */
export interface Access {
  readonly space: Space['kind'];
  readonly offset: number;
  readonly stride: number;
  readonly bytes: number;
  /** The back end's own name for the type. */
  readonly view: string;
  /** The base may pick any element of the vector register at `offset`. */
  readonly isIndexed: boolean;
}

let opCount = 0;

/**
 * One operation. These names mean the same in every back end: `constant`, `variable`, `load` (with an `Access` for its
 * detail), `fresh` (a load that must happen just where it stands), `call`, `not`, `both`, `either` and `choose`.
 */
export class Op {
  readonly id: number = opCount++ & 0x3fffffff;
  users: Op[] | undefined = undefined;
  /** It differs from one piece of a vector to the next. */
  varies = false;
  /** What is known of the bits of an i32. */
  mayBeOne = -1;
  mustBeOne = 0;

  // The scheduler's notes.
  /** How many uses have been announced, and how many have not been emitted yet. */
  uses = 0;
  left = 0;
  /** It was used within a conditional argument, which may be emitted more than once, so `left` is no guide. */
  isRepeated = false;
  /** Something is all but sure to need it, and not only within a conditional argument. */
  isCertain = false;
  isNeededByStore = false;
  variable: Op | undefined = undefined;

  constructor(
    readonly name: string,
    readonly type: OpType,
    readonly args: readonly Op[],
    /** A small constant, or an immediate. */
    readonly value: number = 0,
    readonly detail: unknown = undefined,
  ) {
    for (let index = 0; index < args.length; index++) if (args[index].varies) this.varies = true;
  }
}

export const NO_OPS: readonly Op[] = [];

export const isConstant = (op: Op): boolean => op.name === 'constant';
export const is = (op: Op, value: number): boolean =>
  op.name === 'constant' && op.value === value && op.detail === undefined;
export const same = (a: Op, b: Op): boolean =>
  a === b || (a.name === 'constant' && b.name === 'constant' && Object.is(a.value, b.value) && a.detail === b.detail);
export const withConstant = (op: Op, name: string): boolean => op.name === name && op.args[1].name === 'constant';

/** Finds the op among its arguments' users, or makes it. */
export function operation(name: string, type: OpType, args: readonly Op[], value = 0, detail?: unknown): Op {
  let owner = args[0];
  for (let index = 1; index < args.length; index++)
    if (args[index].name !== 'constant' && (owner.name === 'constant' || args[index].id > owner.id))
      owner = args[index];
  if (owner.name === 'constant') return new Op(name, type, args, value, detail);
  const { users } = owner;
  for (let index = 0; users !== undefined && index < users.length; index++) {
    const user = users[index];
    let isAlike = user.name === name && user.value === value && user.detail === detail;
    for (let at = 0; isAlike && at < args.length; at++) isAlike = same(user.args[at], args[at]);
    if (isAlike) return user;
  }
  const op = new Op(name, type, args, value, detail);
  if (users === undefined) owner.users = [op];
  else users.push(op);
  return op;
}

export const TRUE: Op = new Op('constant', 'condition', NO_OPS, 1);
export const FALSE: Op = new Op('constant', 'condition', NO_OPS, 0);
export const truth = (value: boolean): Op => (value ? TRUE : FALSE);

export function not(a: Op): Op {
  if (isConstant(a)) return truth(!a.value);
  return a.name === 'not' ? a.args[0] : operation('not', 'condition', [a]);
}

/** `b` is evaluated only if `a` holds. */
export function both(a: Op, b: Op): Op {
  if (a === TRUE || b === FALSE || a === b) return b;
  return a === FALSE || b === TRUE ? a : operation('both', 'condition', [a, b]);
}

/** `b` is evaluated only if `a` fails. */
export function either(a: Op, b: Op): Op {
  if (a === FALSE || b === TRUE || a === b) return b;
  return a === TRUE || b === FALSE ? a : operation('either', 'condition', [a, b]);
}

/** Evaluates only the arm that it takes. */
export function choose(condition: Op, a: Op, b: Op): Op {
  if (isConstant(condition) || same(a, b)) return condition.value ? a : b;
  return operation('choose', a.type, [condition, a, b]);
}
