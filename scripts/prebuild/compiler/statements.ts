// Compiles the statements of one function.
import type * as Syntax from 'acorn';
import { block, type Code, code, getLocal, go, ifElse, setLocal } from '../../../jit/backend/wasm/module/code.js';
import { NOTHING } from './builtins.js';
import { type Expressions, type Scope, Variable } from './expressions.js';
import { asKind, asTest, Computed, type Kind, kindOf, TYPES, Unsupported, unary, widest } from './values.js';

/** A variable or the result needs a wider kind than it had, so the function must be compiled again. */
export class Widened extends Error {}

/** The kinds that have been found so far: of variables by their declarations, and of the result by the function. */
export type Kinds = Map<Syntax.Node, Kind>;

export class Statements {
  constructor(
    private readonly expressions: Expressions,
    private readonly kinds: Kinds,
  ) {}

  /** Adds their code, and tells whether control can reach their end. */
  all(nodes: readonly Syntax.AnyNode[], scope: Scope, output: Code[]): boolean {
    return nodes.every((node) => this.one(node, scope, output));
  }

  giveBack(value: unknown, scope: Scope): Code {
    return code('return', [this.fitted(scope.closure.node, value ?? NOTHING)]);
  }

  private one(node: Syntax.AnyNode, scope: Scope, output: Code[]): boolean {
    const { expressions } = this;
    switch (node.type) {
      case 'BlockStatement':
        return this.all(node.body, scope.inner(), output);
      case 'EmptyStatement':
        return true;
      case 'ExpressionStatement':
        expressions.perform(node.expression, scope, output);
        return true;
      case 'VariableDeclaration':
        for (const declarator of node.declarations) this.declare(declarator, node.kind === 'const', scope, output);
        return true;
      case 'ReturnStatement':
        output.push(this.giveBack(node.argument && expressions.value(node.argument, scope), scope));
        return false;
      case 'BreakStatement':
      case 'ContinueStatement':
        output.push(go(node.type === 'BreakStatement' ? 'break' : 'continue'));
        return false;
      case 'IfStatement':
        return this.conditional(node, scope, output);
      case 'ForStatement':
      case 'WhileStatement':
        this.loop(node as Syntax.ForStatement, scope.inner(), output);
        return true;
      case 'SwitchStatement':
        return this.chosenCase(node, scope.inner(), output);
      default:
        throw new Unsupported(`a ${node.type}`);
    }
  }

  private fitted(owner: Syntax.Node, value: unknown): Code {
    const kind = this.kinds.get(owner) ?? 'boolean';
    if (widest(kind, kindOf(value)) === kind) return asKind(kind, value);
    this.kinds.set(owner, kindOf(value));
    throw new Widened();
  }

  private declare(declarator: Syntax.VariableDeclarator, isConstant: boolean, scope: Scope, output: Code[]): void {
    const { expressions, kinds } = this;
    const { id, init } = declarator;
    const value = init ? expressions.value(init, scope) : false;
    if (isConstant) {
      expressions.bind(id, expressions.kept(value, output), scope, output);
      return;
    }
    const kind = widest(kinds.get(declarator) ?? 'boolean', kindOf(value));
    const name = expressions.newLocal(TYPES[kind]);
    const set = (next: unknown): Code => setLocal(name, this.fitted(declarator, next));
    kinds.set(declarator, kind);
    output.push(set(value));
    expressions.bind(id, new Variable({ get: () => new Computed(kind, getLocal(name)), set }), scope, output);
  }

  private conditional({ test, consequent, alternate }: Syntax.IfStatement, scope: Scope, output: Code[]): boolean {
    const value = this.expressions.value(test, scope);
    const arm = (node: Syntax.AnyNode | null | undefined, into: Code[]): boolean =>
      !node || this.one(node, scope, into);
    if (!(value instanceof Computed)) return arm(value ? consequent : alternate, output);
    const [yes, no]: Code[][] = [[], []];
    const goesOn = [arm(consequent, yes), arm(alternate, no)];
    output.push(ifElse(asTest(value), yes, no));
    return goesOn.includes(true);
  }

  private loop({ init, test, update, body }: Syntax.ForStatement, scope: Scope, output: Code[]): void {
    const { expressions } = this;
    if (init?.type === 'VariableDeclaration') this.one(init, scope, output);
    else if (init) expressions.perform(init, scope, output);
    const pass = test ? [go('break', asTest(unary('!', expressions.value(test, scope))))] : [];
    const inner: Code[] = [];
    this.one(body, scope, inner);
    pass.push(block('block', 'continue', inner));
    if (update) expressions.perform(update, scope, pass);
    output.push(block('block', 'break', [block('loop', 'again', [...pass, go('again')])]));
  }

  private chosenCase({ discriminant, cases }: Syntax.SwitchStatement, scope: Scope, output: Code[]): boolean {
    const value = this.expressions.value(discriminant, scope);
    if (value instanceof Computed) throw new Unsupported('a switch on what is not known');
    const first = cases.findIndex(({ test }) => !test || this.expressions.value(test, scope) === value);
    const body: Code[] = [];
    this.all(first < 0 ? [] : cases.slice(first).flatMap(({ consequent }) => consequent), scope, body);
    output.push(block('block', 'break', body));
    return true;
  }
}
