import { both, either, FALSE, not, TRUE } from '../ir/conditions.js';
import { isConstant, Node } from '../ir/node.js';
import { merge, ofCondition, toCondition, type Value } from './value.js';

/** A constant condition's value, or a variable one whose arms are being evaluated. */
type Fork = boolean | Node;

/** The variable conditions under which a template's current expression is evaluated. Staged code calls its methods. */
export class Path {
  readonly conditions: Node[] = [];

  /** That all the conditions from some depth on hold. */
  since(depth: number): Node {
    let all = TRUE;
    for (let index = depth; index < this.conditions.length; index++) all = both(all, this.conditions[index]);
    return all;
  }

  depth(): number {
    return this.conditions.length;
  }

  /** Starts the first arm, which is evaluated unless this gives false. */
  enter(test: Value): Fork {
    if (!(test instanceof Node)) return Boolean(test);
    const condition = toCondition(test);
    if (isConstant(condition)) return condition === TRUE;
    this.conditions.push(condition);
    return condition;
  }

  /** Starts the second arm, and tells whether it is evaluated. */
  otherwise(fork: Fork): boolean {
    if (typeof fork === 'boolean') return !fork;
    this.conditions[this.conditions.length - 1] = not(fork);
    return true;
  }

  merge(fork: Fork, a: Value, b: Value): Value {
    if (typeof fork === 'boolean') return fork ? a : b;
    this.conditions.pop();
    return merge(fork, a, b);
  }

  both(first: Value, fork: Fork, second: Value): Value {
    if (typeof fork === 'boolean') return fork ? second : first instanceof Node ? false : first;
    this.conditions.pop();
    return ofCondition(both(fork, toCondition(second)));
  }

  either(first: Value, fork: Fork, second: Value): Value {
    if (typeof fork === 'boolean') return fork ? second : first;
    this.conditions.pop();
    return ofCondition(either(not(fork), toCondition(second)));
  }

  assign(old: Value, value: Value, declaredAt: number): Value {
    return declaredAt === this.conditions.length ? value : merge(this.since(declaredAt), value, old);
  }

  mayReturn(fork: Fork): void {
    if (typeof fork !== 'boolean') throw new Error('a template cannot return under a variable condition');
  }

  some(items: readonly Value[], test: (item: Value, index: number) => Value): Value {
    return ofCondition(items.map(test).map(toCondition).reduce(either, FALSE));
  }

  every(items: readonly Value[], test: (item: Value, index: number) => Value): Value {
    return ofCondition(items.map(test).map(toCondition).reduce(both, TRUE));
  }
}
