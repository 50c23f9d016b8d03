// Compiles the expressions of one function. What is known is folded, so objects and strings never reach the code.
import type * as Syntax from 'acorn';
import {
  block,
  type Code,
  code,
  getLocal,
  ifElse,
  setLocal,
  type ValueType,
} from '../../../jit/backend/wasm/module/code.js';
import { type Builtin, NOTHING } from './builtins.js';
import { type Callable, type Closure, closureOf } from './closures.js';
import type { Heap, Location } from './heap.js';
import { asKind, asTest, binary, Computed, kindOf, TYPES, Unsupported, unary, widest } from './values.js';

/** What a function's code needs from the compiler round it. */
export interface Surroundings {
  readonly heap: Heap;
  readonly builtins: ReadonlyMap<unknown, Builtin>;
  /** Calls a function of its own, which is made for those of the arguments that are not numbers. */
  call(callable: Callable, self: unknown, args: readonly unknown[]): Computed;
}

/** A name that may be assigned. */
export class Variable {
  constructor(readonly location: Location) {}
}

export class Scope {
  readonly names: Map<string, unknown> = new Map();

  constructor(
    readonly closure: Closure,
    readonly self: unknown,
    private readonly outer?: Scope,
  ) {}

  inner(): Scope {
    return new Scope(this.closure, this.self, this);
  }

  find(name: string): unknown {
    if (this.names.has(name)) return this.names.get(name);
    if (this.outer) return this.outer.find(name);
    return (this.closure.scopes.find((scope) => Object.hasOwn(scope, name)) ?? (globalThis as never))[name];
  }
}

function getterOf(object: object | null, key: PropertyKey): Callable | undefined {
  if (object === null) return undefined;
  const own = Object.getOwnPropertyDescriptor(object, key);
  return own ? own.get : getterOf(Object.getPrototypeOf(object), key);
}

/** The one expression that a function consists of, if it does. Such a function is expanded in place. */
function soleExpression({ body }: Syntax.Function): Syntax.Expression | undefined {
  if (body.type !== 'BlockStatement') return body;
  const [first] = body.body;
  return body.body.length === 1 && first.type === 'ReturnStatement' ? (first.argument ?? undefined) : undefined;
}

export function after(effects: readonly Code[], value: unknown): unknown {
  if (effects.length === 0) return value;
  const kind = kindOf(value ?? NOTHING);
  return new Computed(kind, block('block', undefined, [...effects, asKind(kind, value ?? NOTHING)], TYPES[kind]));
}

export class Expressions {
  readonly locals: Map<string, ValueType> = new Map();
  private assignments = 0;

  constructor(private readonly surroundings: Surroundings) {}

  newLocal(type: ValueType): string {
    const name = `local ${this.locals.size}`;
    this.locals.set(name, type);
    return name;
  }

  /** The same value, in a local if it is computed. The code for that is added to `effects`. */
  kept(value: unknown, effects: Code[]): unknown {
    if (!(value instanceof Computed)) return value;
    const name = this.newLocal(TYPES[value.kind]);
    effects.push(setLocal(name, value.code));
    return new Computed(value.kind, getLocal(name));
  }

  bind(pattern: Syntax.Pattern, value: unknown, scope: Scope, effects: Code[]): void {
    if (pattern.type === 'Identifier') scope.names.set(pattern.name, value);
    else if (pattern.type === 'AssignmentPattern')
      this.bind(pattern.left, value ?? this.kept(this.value(pattern.right, scope), effects), scope, effects);
    else if (pattern.type === 'ObjectPattern') {
      for (const { key, value: inner } of pattern.properties as Syntax.AssignmentProperty[]) {
        const field = this.member(value, (key as Syntax.Identifier).name).get();
        this.bind(inner, this.kept(field, effects), scope, effects);
      }
    } else throw new Unsupported(`a ${pattern.type}`);
  }

  value(node: Syntax.AnyNode, scope: Scope): unknown {
    switch (node.type) {
      case 'Literal':
        return node.value;
      case 'ThisExpression':
        return scope.self;
      case 'Identifier':
      case 'MemberExpression':
        return this.location(node, scope).get();
      case 'UnaryExpression':
        return unary(node.operator, this.value(node.argument, scope));
      case 'BinaryExpression':
        return binary(node.operator, this.value(node.left, scope), this.value(node.right, scope));
      case 'LogicalExpression':
        return this.logical(node.operator, this.value(node.left, scope), () => this.value(node.right, scope));
      case 'ConditionalExpression': {
        const [yes, no] = [node.consequent, node.alternate].map((arm) => () => this.value(arm, scope));
        return this.conditional(this.value(node.test, scope), yes, no);
      }
      case 'AssignmentExpression':
      case 'UpdateExpression': {
        const effects: Code[] = [];
        return after(effects, this.assign(node, scope, effects, true));
      }
      case 'CallExpression':
        return this.call(node, scope);
      default:
        throw new Unsupported(`a ${node.type}`);
    }
  }

  perform(node: Syntax.Expression, scope: Scope, effects: Code[]): void {
    if (node.type === 'AssignmentExpression' || node.type === 'UpdateExpression') this.assign(node, scope, effects);
    else if (node.type === 'SequenceExpression')
      for (const each of node.expressions) this.perform(each, scope, effects);
    else {
      const value = this.value(node, scope);
      if (value instanceof Computed) effects.push(code('drop', [value.code]));
    }
  }

  private conditional(test: unknown, yes: () => unknown, no: () => unknown): unknown {
    if (!(test instanceof Computed)) return test ? yes() : no();
    const arms = [yes(), no()];
    const kind = widest(...arms.map(kindOf));
    return new Computed(kind, ifElse(asTest(test), [asKind(kind, arms[0])], [asKind(kind, arms[1])], TYPES[kind]));
  }

  private logical(operator: string, first: unknown, right: () => unknown): unknown {
    if (operator === '??') return first ?? right();
    const effects: Code[] = [];
    const isBoolean = first instanceof Computed && first.kind === 'boolean';
    const test = isBoolean ? first : this.kept(first, effects);
    const left = (): unknown => (isBoolean ? operator === '||' : test);
    return after(
      effects,
      operator === '||' ? this.conditional(test, left, right) : this.conditional(test, right, left),
    );
  }

  private member(object: unknown, key: unknown): Location {
    const { heap } = this.surroundings;
    if (ArrayBuffer.isView(object) && typeof key !== 'string') return heap.element(object, key);
    if (object instanceof Computed || key instanceof Computed) throw new Unsupported('a field that is not known');
    const getter = ArrayBuffer.isView(object) ? undefined : getterOf(object as object, key as string);
    const field = heap.field(object as object, key as string, getter !== undefined);
    return getter ? { ...field, get: () => this.invoke(getter, object, [], []) } : field;
  }

  /** With `effects`, it may be used twice. */
  private location(node: Syntax.AnyNode, scope: Scope, effects?: Code[]): Location {
    if (node.type === 'MemberExpression') {
      const object = this.value(node.object, scope);
      const key = node.computed ? this.value(node.property, scope) : (node.property as Syntax.Identifier).name;
      return this.member(object, effects ? this.kept(key, effects) : key);
    }
    if (node.type !== 'Identifier') throw new Unsupported(`an assignment to a ${node.type}`);
    const found = scope.find(node.name);
    const set = (): never => {
      throw new Unsupported(`an assignment to ${node.name}`);
    };
    return found instanceof Variable ? found.location : { get: () => found, set };
  }

  private assign(
    node: Syntax.AssignmentExpression | Syntax.UpdateExpression,
    scope: Scope,
    effects: Code[],
    isUsed = false,
  ): unknown {
    const isUpdate = node.type === 'UpdateExpression';
    const operator = node.operator.slice(0, -1);
    const location = this.location(
      isUpdate ? node.argument : node.left,
      scope,
      operator || isUsed ? effects : undefined,
    );
    const right = (): unknown => (isUpdate ? 1 : this.value(node.right, scope));
    const old = operator && (isUsed ? this.kept(location.get(), effects) : location.get());
    const isLogical = operator === '||' || operator === '&&';
    const value = isLogical ? this.logical(operator, old, right) : operator ? binary(operator, old, right()) : right();
    const result = isUsed ? this.kept(value, effects) : value;
    effects.push(location.set(result));
    this.assignments++;
    return isUpdate && !node.prefix ? old : result;
  }

  private call({ callee, arguments: nodes }: Syntax.CallExpression, scope: Scope): unknown {
    const isMethod = callee.type === 'MemberExpression' && !callee.computed;
    const self = isMethod ? this.value(callee.object, scope) : undefined;
    const callable = isMethod
      ? this.member(self, (callee.property as Syntax.Identifier).name).get()
      : this.value(callee, scope);
    if (typeof callable !== 'function') throw new Unsupported('a call of what is not known');
    const { assignments } = this;
    const args = nodes.map((node) => this.value(node, scope));
    // A local stands for itself, unless a later argument has changed it.
    const isSteady = (arg: unknown): boolean =>
      arg instanceof Computed && arg.code.name === 'local.get' && this.assignments === assignments;
    return this.invoke(callable as Callable, self, args, args.map(isSteady));
  }

  private invoke(callable: Callable, self: unknown, given: readonly unknown[], isSteady: readonly boolean[]): unknown {
    const { builtins, heap } = this.surroundings;
    const builtin = builtins.get(callable);
    if ((self === Math || self === Number) && !given.some((arg) => arg instanceof Computed))
      return Reflect.apply(callable, self, given);
    const expression = builtin ? undefined : soleExpression(closureOf(callable).node);
    if (!builtin && !expression) return this.surroundings.call(callable, self, given);
    const effects: Code[] = [];
    const args = given.map((arg, index) => (isSteady[index] ? arg : this.kept(arg, effects)));
    if (builtin) {
      const result = builtin({ self, args, placeIn: heap.placeIn });
      return Array.isArray(result) ? after([...effects, ...result], NOTHING) : after(effects, result);
    }
    const scope = new Scope(closureOf(callable), self);
    for (const [index, pattern] of scope.closure.node.params.entries()) this.bind(pattern, args[index], scope, effects);
    return after(effects, this.value(expression as Syntax.Expression, scope));
  }
}
