import type * as Tree from 'acorn';
import { type Library, Native } from '../templates/template.js';
import { type Node, realConstant, TRUE } from '../values/node.js';
import { both, either, not } from '../values/words.js';
import { binary, unary } from './operators.js';
import {
  type Declaration,
  declarationsOf,
  importsOf,
  programOf,
  Scope,
  type SharedScope,
  type Variable,
} from './scope.js';
import { isVariable, merge, ofBigInt, ofCondition, toCondition, type Value } from './value.js';

/** A function of a template, or one that is built in. */
export type Callable = (evaluator: Evaluator, args: readonly Value[]) => Value;

/** A statement's way of saying that the function has returned. */
type Returned = { readonly value: Value } | undefined;

type Holder = Record<string | number, Value>;

/** An assignment under a variable condition, which is undone to evaluate the other arm. */
interface Assignment {
  readonly holder: Holder;
  readonly key: string | number;
  readonly before: Value;
  after?: Value;
}

interface Arm {
  readonly value: Value;
  readonly assignments: readonly Assignment[];
}

/** Walks a template's syntax tree, doing all that can be done before run time. */
export abstract class Evaluator {
  /** The variable conditions under which the current expression is evaluated. */
  readonly conditions: Node[] = [];
  private assignments: Assignment[] | undefined;
  private outsideNamesUsed = 0;

  private readonly prelude: SharedScope;

  constructor(prelude: Library) {
    this.prelude = declarationsOf(prelude);
  }

  /** The value of a name that no source declares. A called name is a function, even if an operand shares it. */
  protected abstract outsideName(name: string, isCalled: boolean): Value;
  protected abstract callNative(native: Native, args: readonly Value[]): Value;

  get path(): Node {
    return this.conditions.reduce(both, TRUE);
  }

  run(template: Library): void {
    this.statements(programOf(template).body as Tree.Statement[], new Scope(undefined, importsOf(template)));
  }

  call(callee: Value, ...args: Value[]): Value {
    if (typeof callee === 'function') return (callee as Callable)(this, args);
    if (callee instanceof Native) return this.callNative(callee, args);
    throw new Error(`${callee} is not a function`);
  }

  private statements(body: readonly Tree.Statement[], scope: Scope): Returned {
    for (const statement of body) {
      const returned = this.statement(statement, scope);
      if (returned) return returned;
    }
    return undefined;
  }

  private statement(node: Tree.Statement, scope: Scope): Returned {
    switch (node.type) {
      case 'ExpressionStatement':
        this.expression(node.expression, scope);
        return undefined;
      case 'VariableDeclaration':
        for (const { id, init } of node.declarations)
          this.bind(id, init ? this.expression(init, scope) : undefined, scope);
        return undefined;
      case 'ReturnStatement':
        return { value: node.argument ? this.expression(node.argument, scope) : undefined };
      case 'BlockStatement':
        return this.statements(node.body, scope.inner());
      case 'IfStatement':
        return this.ifStatement(node, scope);
      case 'ForStatement':
        return this.unroll(node, scope.inner());
      case 'ForOfStatement':
        for (const item of this.expression(node.right, scope) as Value[]) {
          const inner = scope.inner();
          this.bind((node.left as Tree.VariableDeclaration).declarations[0].id, item, inner);
          const returned = this.statement(node.body, inner);
          if (returned) return returned;
        }
        return undefined;
      default:
        throw new Error(`templates have no ${node.type}`);
    }
  }

  private ifStatement({ test, consequent, alternate }: Tree.IfStatement, scope: Scope): Returned {
    const condition = toCondition(this.expression(test, scope));
    const arm = (body: Tree.Statement | null | undefined): Returned => (body ? this.statement(body, scope) : undefined);
    if (condition.isConstant) return arm(condition.value ? consequent : alternate);
    const withoutReturn = (body: Tree.Statement | null | undefined) => (): Value => {
      if (arm(body)) throw new Error('a template cannot return under a variable condition');
      return undefined;
    };
    this.fork(condition, withoutReturn(consequent), withoutReturn(alternate));
    return undefined;
  }

  private unroll({ init, test, update, body }: Tree.ForStatement, scope: Scope): Returned {
    if (init) this.statement(init as Tree.VariableDeclaration, scope);
    for (;;) {
      const goesOn = this.expression(test as Tree.Expression, scope);
      if (isVariable(goesOn)) throw new Error('a loop needs constant bounds');
      if (!goesOn) return undefined;
      const returned = this.statement(body, scope);
      if (returned) return returned;
      if (update) this.expression(update, scope);
    }
  }

  /** Evaluates both arms of a variable condition, merges what they assigned, and gives their values. */
  private fork(condition: Node, whenTrue: () => Value, whenFalse: () => Value): [Value, Value] {
    const outer = this.assignments;
    const first = this.arm(condition, whenTrue);
    const second = this.arm(not(condition), whenFalse);
    this.assignments = outer;
    const merged = first.assignments.concat(second.assignments).map(({ holder, key }) => {
      const outcome = ({ assignments }: Arm): Value =>
        assignments.find((it) => it.holder === holder && it.key === key)?.after ?? holder[key];
      return { holder, key, value: merge(condition, outcome(first), outcome(second)) };
    });
    for (const { holder, key, value } of merged) this.assign(holder, key, value);
    return [first.value, second.value];
  }

  private arm(condition: Node, evaluate: () => Value): Arm {
    const assignments: Assignment[] = [];
    this.assignments = assignments;
    this.conditions.push(condition);
    const value = evaluate();
    this.conditions.pop();
    for (const assignment of assignments) assignment.after = assignment.holder[assignment.key];
    for (const { holder, key, before } of assignments.reverse()) holder[key] = before;
    return { value, assignments };
  }

  private assign(holder: Holder, key: string | number, value: Value): Value {
    this.assignments?.push({ holder, key, before: holder[key] });
    holder[key] = value;
    return value;
  }

  /** Declares the names of a pattern, or with `declares` false assigns to them. */
  private bind(pattern: Tree.Pattern, value: Value, scope: Scope, declares = true): Value {
    if (pattern.type === 'Identifier' && declares) scope.declare(pattern.name, value);
    else if (pattern.type === 'Identifier') this.assign(scope.find(pattern.name) as Variable & Holder, 'value', value);
    else if (pattern.type === 'MemberExpression')
      this.assign(this.expression(pattern.object, scope) as Holder, this.key(pattern, scope), value);
    else if (pattern.type === 'AssignmentPattern')
      this.bind(pattern.left, value ?? this.expression(pattern.right, scope), scope, declares);
    else if (pattern.type === 'ArrayPattern') this.bindList(pattern.elements, value as Value[], scope, declares);
    else if (pattern.type === 'ObjectPattern') {
      for (const { key, value: target } of pattern.properties as Tree.AssignmentProperty[]) {
        this.bind(target, (value as Holder)[(key as Tree.Identifier).name], scope, declares);
      }
    }
    return value;
  }

  private bindList(
    patterns: readonly (Tree.Pattern | null)[],
    values: readonly Value[],
    scope: Scope,
    declares = true,
  ): void {
    for (let index = 0; index < patterns.length; index++) {
      const pattern = patterns[index];
      if (pattern?.type === 'RestElement') this.bind(pattern.argument, values.slice(index), scope, declares);
      else if (pattern) this.bind(pattern, values[index], scope, declares);
    }
  }

  private key({ computed, property }: Tree.MemberExpression, scope: Scope): string | number {
    if (!computed) return (property as Tree.Identifier).name;
    const key = this.expression(property, scope);
    if (isVariable(key)) throw new Error('an index must be a constant');
    return typeof key === 'string' ? key : Number(key);
  }

  private name(name: string, scope: Scope, isCalled: boolean): Value {
    const found = scope.find(name) ?? scope.shared.find(name) ?? this.prelude.find(name);
    if (found) return 'init' in found ? this.declared(found) : found.value;
    this.outsideNamesUsed++;
    return this.outsideName(name, isCalled);
  }

  private declared(declaration: Declaration): Value {
    if (declaration.validFor === this) this.outsideNamesUsed++;
    else if (declaration.validFor !== true) {
      const used = this.outsideNamesUsed;
      declaration.value = this.expression(declaration.init, declaration.scope);
      declaration.validFor = used === this.outsideNamesUsed || this;
    }
    return declaration.value;
  }

  private list(nodes: readonly (Tree.Expression | Tree.SpreadElement | null)[], scope: Scope): Value[] {
    const values: Value[] = [];
    for (const node of nodes) {
      if (node?.type === 'SpreadElement') values.push(...(this.expression(node.argument, scope) as Value[]));
      else values.push(node && this.expression(node, scope));
    }
    return values;
  }

  private expression(node: Tree.Expression | Tree.Super | Tree.PrivateIdentifier, scope: Scope): Value {
    switch (node.type) {
      case 'Identifier':
        return this.name(node.name, scope, false);
      case 'Literal':
        return literal(node);
      case 'CallExpression':
        return this.callExpression(node, scope);
      case 'BinaryExpression':
        return binary(node.operator, this.expression(node.left, scope), this.expression(node.right, scope));
      case 'UnaryExpression':
        return unary(node.operator, this.expression(node.argument, scope));
      case 'LogicalExpression':
        return this.logical(node, scope);
      case 'ConditionalExpression': {
        const condition = toCondition(this.expression(node.test, scope));
        if (condition.isConstant) return this.expression(condition.value ? node.consequent : node.alternate, scope);
        return merge(
          condition,
          ...this.fork(
            condition,
            () => this.expression(node.consequent, scope),
            () => this.expression(node.alternate, scope),
          ),
        );
      }
      case 'MemberExpression':
        return (this.expression(node.object, scope) as Holder)[this.key(node, scope)];
      case 'ArrayExpression':
        return this.list(node.elements, scope);
      case 'ObjectExpression':
        return this.object(node, scope);
      case 'ArrowFunctionExpression':
        return Evaluator.closure(node, scope);
      case 'AssignmentExpression': {
        const value = this.expression(node.right, scope);
        if (node.operator === '=') return this.bind(node.left, value, scope, false);
        const before = this.expression(node.left as Tree.Expression, scope);
        return this.bind(node.left, binary(node.operator.slice(0, -1), before, value), scope, false);
      }
      case 'UpdateExpression': {
        const before = this.expression(node.argument, scope);
        const after = this.bind(node.argument as Tree.Pattern, binary(node.operator[0], before, 1), scope, false);
        return node.prefix ? after : before;
      }
      default:
        throw new Error(`templates have no ${node.type}`);
    }
  }

  private static closure({ params, body }: Tree.ArrowFunctionExpression, outer: Scope): Callable {
    return (evaluator, args) => {
      const scope = outer.inner();
      evaluator.bindList(params, args, scope);
      return body.type === 'BlockStatement'
        ? evaluator.statements(body.body, scope)?.value
        : evaluator.expression(body, scope);
    };
  }

  private object({ properties }: Tree.ObjectExpression, scope: Scope): Value {
    const object: Holder = {};
    for (const property of properties) {
      if (property.type === 'SpreadElement') Object.assign(object, this.expression(property.argument, scope));
      else {
        const { key, computed, value } = property;
        const name = key.type === 'Identifier' && !computed ? key.name : this.expression(key, scope);
        object[name as string] = this.expression(value, scope);
      }
    }
    return object;
  }

  private logical({ operator, left, right }: Tree.LogicalExpression, scope: Scope): Value {
    const first = this.expression(left, scope);
    const second = (): Value => this.expression(right, scope);
    if (operator === '??') return first ?? second();
    if (!isVariable(first)) return Boolean(first) === (operator === '&&') ? second() : first;
    const condition = toCondition(first);
    if (condition.isConstant)
      return Boolean(condition.value) === (operator === '&&') ? second() : ofCondition(condition);
    const [value] = this.fork(operator === '&&' ? condition : not(condition), second, () => undefined);
    return ofCondition((operator === '&&' ? both : either)(condition, toCondition(value)));
  }

  private callExpression({ callee, arguments: nodes }: Tree.CallExpression, scope: Scope): Value {
    if (callee.type === 'Identifier') {
      const target = this.name(callee.name, scope, true);
      const args = this.list(nodes, scope);
      return typeof target === 'function' ? (target as Callable)(this, args) : this.call(target, ...args);
    }
    if (callee.type !== 'MemberExpression')
      return this.call(this.expression(callee, scope), ...this.list(nodes, scope));
    const [object, key, args] = [
      this.expression(callee.object, scope) as Holder,
      this.key(callee, scope),
      this.list(nodes, scope),
    ];
    if (typeof object === 'object' && Object.hasOwn(object, key)) return this.call(object[key], ...args);
    if (typeof object[key] !== 'function') throw new Error(`there is no function ${key}`);
    return this.method(object, key, args);
  }

  /** A method of an array, a string or a set, whose callback is the template's. */
  private method(object: Holder, key: string | number, [first, ...rest]: Value[]): Value {
    const run = object[key] as (...args: Value[]) => Value;
    if (typeof first !== 'function') return first === undefined ? run.call(object) : run.call(object, first, ...rest);
    const callback = (...args: Value[]): Value => this.call(first, ...args);
    if (key !== 'some' && key !== 'every') return run.call(object, callback, ...rest);
    const conditions = (object as unknown as Value[]).map(callback).map(toCondition);
    return ofCondition(key === 'some' ? conditions.reduce(either, not(TRUE)) : conditions.reduce(both, TRUE));
  }
}

function literal({ value, raw = '' }: Tree.Literal): Value {
  if (typeof value === 'bigint') return ofBigInt(value);
  if (typeof value !== 'number') return value;
  if (raw.includes('.')) return realConstant(value);
  return Number.isSafeInteger(value) ? value : BigInt(raw.replaceAll('_', ''));
}
