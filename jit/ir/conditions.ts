// Conditions, and choosing between values by them.
import { bigIntOf, is, isConstant, NO_ARGS, Node, operation, same } from './node.js';
import { integer, ONE, ZERO } from './ranges.js';

export const TRUE: Node = new Node('constant', 'condition', NO_ARGS, 0, 1, 0, 0);
export const FALSE: Node = new Node('constant', 'condition', NO_ARGS, 0, 0, 0, 0);

export const truth = (value: boolean): Node => (value ? TRUE : FALSE);

export function not(a: Node): Node {
  if (isConstant(a)) return truth(a === FALSE);
  return a.op === 'not' ? a.args[0] : operation('not', 'condition', [a]);
}

/** `b` is needed only if `a` holds. */
export function both(a: Node, b: Node): Node {
  if (a === TRUE || b === FALSE || a === b) return b;
  return a === FALSE || b === TRUE ? a : operation('both', 'condition', [a, b]);
}

/** `b` is needed only if `a` fails. */
export function either(a: Node, b: Node): Node {
  if (a === FALSE || b === TRUE || a === b) return b;
  return a === TRUE || b === FALSE ? a : operation('either', 'condition', [a, b]);
}

export function less(a: Node, b: Node): Node {
  if (isConstant(a) && isConstant(b)) return truth(bigIntOf(a) < bigIntOf(b));
  if (a.max < b.min) return TRUE;
  return a === b || a.min >= b.max ? FALSE : operation('less', 'condition', [a, b]);
}

export function equal(a: Node, b: Node): Node {
  if (isConstant(a)) return isConstant(b) ? truth(same(a, b)) : equal(b, a);
  if (a === b) return TRUE;
  if (a.max < b.min || b.max < a.min) return FALSE;
  if (a.op === 'select' && isConstant(b) && isConstant(a.args[1]) && isConstant(a.args[2])) {
    const [condition, whenTrue, whenFalse] = a.args;
    return same(whenTrue, b) ? condition : same(whenFalse, b) ? not(condition) : FALSE;
  }
  return operation('equal', 'condition', [a, b]);
}

export function isNonZero(value: Node): Node {
  if (value.op === 'select' && is(value.args[2], 0)) return both(value.args[0], isNonZero(value.args[1]));
  return not(equal(value, ZERO));
}

/** What a value is where a condition is known to hold. */
export function given(value: Node, condition: Node): Node {
  if (value.op !== 'select') return value;
  const tested = value.args[0];
  if (tested === condition) return value.args[1];
  const isOpposite =
    (condition.op === 'not' && condition.args[0] === tested) || (tested.op === 'not' && tested.args[0] === condition);
  return isOpposite ? value.args[2] : value;
}

function choice(op: 'select' | 'branch', condition: Node, a: Node, b: Node): Node {
  if (isConstant(condition) || same(a, b)) return condition === FALSE ? b : a;
  if (a.type === 'real') return operation('branch', 'real', [condition, a, b]);
  return integer(op, [condition, a, b], Math.min(a.min, b.min), Math.max(a.max, b.max));
}

export const select = (condition: Node, a: Node, b: Node): Node =>
  choice('select', condition, given(a, condition), b.op === 'select' ? given(b, not(condition)) : b);

/** Like `select`, but only one of the values need be computed. */
export const branch = (condition: Node, a: Node, b: Node): Node => choice('branch', condition, a, b);

export const fromCondition = (condition: Node): Node => select(condition, ONE, ZERO);
