// Compiles live JavaScript functions to WebAssembly, which is quick from its first call. See docs/architecture.md.
import { type Code, code, getLocal, type Module } from '../../../jit/backend/wasm/module/code.js';
import type { Cpu } from '../../../src/core/cpu.js';
import { BUILTINS, type Builtin } from './builtins.js';
import { type Callable, closureOf } from './closures.js';
import { Expressions, Scope } from './expressions.js';
import { Heap } from './heap.js';
import { type Kinds, Statements, Widened } from './statements.js';
import { asKind, asWord, Computed, isScalar, type Kind, kindOf, ofWord, TYPES, Unsupported } from './values.js';

/** A function as it is made for some objects and for the kinds of its numbers. */
interface Version {
  readonly callable: Callable;
  /** `this`, and then for each argument its value, or its kind if it is a number. */
  readonly key: readonly unknown[];
  readonly kinds: Kinds;
  readonly module: Module;
}

export class Compiler {
  /** Functions that are not compiled from their source. More may be added. */
  readonly builtins: Map<unknown, Builtin> = new Map(BUILTINS);
  private readonly heap: Heap;
  private readonly versions: Version[] = [];

  /** Views of this CPU's buffer stand for those of the machine that the code will run on. */
  constructor(cpu: Cpu) {
    this.heap = new Heap(cpu);
  }

  /** A function whose arguments and result are int32. It throws `Unsupported` if the source is not in the subset. */
  entry(name: string, callable: Callable, self?: unknown): Module {
    const names = Array.from({ length: callable.length }, (_, index) => `argument ${index}`);
    const helpers: Module[] = [];
    const { length } = this.versions;
    try {
      const args = names.map((local) => ofWord(getLocal(local)));
      return {
        name,
        locals: new Map(names.map((local) => [local, 'i32'])),
        body: [asWord(this.call(callable, self, args, helpers))],
        imports: [],
        signature: { parameters: names.length, result: 'i32' },
        helpers,
      };
    } catch (error) {
      this.versions.length = length;
      throw error;
    }
  }

  private call(callable: Callable, self: unknown, args: readonly unknown[], helpers: Module[]): Computed {
    const key = [self, ...args.map((arg) => (isScalar(arg) ? Symbol.for(kindOf(arg)) : arg))];
    const isSame = (other: Version): boolean =>
      other.callable === callable && other.key.length === key.length && other.key.every((each, at) => each === key[at]);
    const { module, kinds } = this.versions.find(isSame) ?? this.compile(callable, key, args);
    if (!helpers.includes(module)) helpers.push(module);
    const passed = args.filter(isScalar).map((arg) => asKind(kindOf(arg), arg));
    return new Computed(kinds.get(closureOf(callable).node) ?? 'boolean', code('call', passed, module.name));
  }

  private compile(callable: Callable, key: readonly unknown[], args: readonly unknown[]): Version {
    // It is known before its body is, since it may call itself.
    const module = { name: `${callable.name} ${this.versions.length}`, imports: [] } as unknown as Module;
    const version = { callable, key, kinds: new Map(), module };
    this.versions.push(version);
    for (;;) {
      try {
        Object.assign(module, this.define(version, args));
        return version;
      } catch (error) {
        if (error instanceof Unsupported) error.message += `, in ${callable.name || 'a function'}`;
        if (!(error instanceof Widened)) throw error;
      }
    }
  }

  private define({ callable, key, kinds }: Version, args: readonly unknown[]): Partial<Module> {
    const { heap, builtins } = this;
    const helpers: Module[] = [];
    const expressions = new Expressions({ heap, builtins, call: (...call) => this.call(...call, helpers) });
    const statements = new Statements(expressions, kinds);
    const scope = new Scope(closureOf(callable), key[0]);
    const { node } = scope.closure;
    const parameterOf = (kind: Kind): Computed => new Computed(kind, getLocal(expressions.newLocal(TYPES[kind])));
    const values = args.map((arg) => (isScalar(arg) ? parameterOf(kindOf(arg)) : arg));
    const parameters = expressions.locals.size;
    const body: Code[] = [];
    for (const [index, pattern] of node.params.entries()) expressions.bind(pattern, values[index], scope, body);
    if (node.body.type !== 'BlockStatement') body.push(statements.giveBack(expressions.value(node.body, scope), scope));
    else {
      statements.all(node.body.body, scope, body);
      body.push(statements.giveBack(undefined, scope));
    }
    const signature = { parameters, result: TYPES[kinds.get(node) ?? 'boolean'] };
    return { locals: expressions.locals, body, signature, helpers };
  }
}
