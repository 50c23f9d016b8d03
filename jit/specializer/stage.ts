// Turns template source into JavaScript that builds IR when it runs: `a + b` becomes a call that adds two constants
// or makes a node, and `if` becomes one that takes one arm or merges both.
import { parse } from 'acorn';
import { GENERATOR, type Generator, generate, type State } from 'astring';
import type * as Tree from 'estree';

export interface Staged {
  /** The body of a function of `$` (the other names), `$operands` and `$do` (the operators). */
  readonly code: string;
  /** What a library declares. */
  readonly declared: readonly string[];
  /** What it needs from its imports, the prelude or the intrinsics. */
  readonly wanted: readonly string[];
}

const BINARY: Readonly<Record<string, string>> = {
  '+': 'add',
  '-': 'subtract',
  '*': 'multiply',
  '/': 'divide',
  '%': 'remainder',
  '**': 'raise',
  '&': 'and',
  '|': 'or',
  '^': 'xor',
  '<<': 'shiftLeft',
  '>>': 'shiftRight',
  '===': 'equal',
  '!==': 'unequal',
  '<': 'less',
  '<=': 'atMost',
  '>': 'greater',
  '>=': 'atLeast',
};
const UNARY: Readonly<Record<string, string>> = { '!': 'not', '-': 'negate', '+': 'plus', '~': 'invert' };
const UNSUPPORTED = ['WhileStatement', 'DoWhileStatement', 'SwitchStatement', 'BreakStatement', 'ContinueStatement'];

function operator(table: Readonly<Record<string, string>>, text: string): string {
  if (!table[text]) throw new Error(`templates have no ${text}`);
  return `$do.${table[text]}`;
}

function namesIn(pattern: Tree.Node | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'ObjectPattern':
      return pattern.properties.flatMap(namesIn);
    case 'Property':
      return namesIn(pattern.value);
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    case 'RestElement':
      return namesIn(pattern.argument);
    case 'VariableDeclaration':
      return pattern.declarations.flatMap(({ id }) => namesIn(id));
    default:
      return [];
  }
}

class Stager {
  readonly wanted: Set<string> = new Set();
  /** Whether the declaration being staged may differ from one instruction to the next. */
  dependsOnInstruction = false;
  private readonly scopes: string[][] = [];
  /** For each function being staged, its temporary variables and the `if`s that are open. */
  private readonly functions: { temporaries: number; forks: string[] }[] = [];
  private readonly generator: Generator;

  constructor(private readonly operands: ReadonlySet<string>) {
    const overrides = Object.entries(this.rules()).map(([type, rule]) => [
      type,
      (node: never, state: State) => state.write(rule(node)),
    ]);
    this.generator = { ...GENERATOR, ...Object.fromEntries(overrides) };
  }

  text(node: Tree.Node): string {
    return generate(node, { generator: this.generator });
  }

  /** An arrow function with these parameters and this body. */
  arrow(params: readonly Tree.Pattern[], body: Tree.Expression | Tree.BlockStatement): string {
    const frame = { temporaries: 0, forks: [] };
    this.functions.push(frame);
    const [list, code] = this.scoped(params, () => [
      params.map((param) => this.text(param)).join(', '),
      body.type === 'BlockStatement' ? this.text(body) : `return ${this.text(body)};`,
    ]);
    this.functions.pop();
    const temporaries = Array.from({ length: frame.temporaries }, (_, n) => `$${n}`);
    return `((${list}) => { ${temporaries.length > 0 ? `let ${temporaries}; ` : ''}${code} })`;
  }

  private scoped<Result>(declarations: readonly (Tree.Node | null | undefined)[], action: () => Result): Result {
    this.scopes.push(declarations.flatMap((node) => namesIn(node ?? null)));
    const result = action();
    this.scopes.pop();
    return result;
  }

  private get frame(): Stager['functions'][number] {
    return this.functions[this.functions.length - 1];
  }

  private temporary(): string {
    return `$${this.frame.temporaries++}`;
  }

  /** A called name is a function, even if an operand shares it. */
  private name(name: string, isCalled: boolean): string {
    if (name === 'undefined' || this.scopes.some((scope) => scope.includes(name))) return name;
    if (this.functions.length === 1)
      this.dependsOnInstruction ||= isCalled || name !== name.toUpperCase() || name === 'VL';
    if (!isCalled && this.operands.has(name)) return `$operands.${name}`;
    this.wanted.add(name);
    return `$.${name}`;
  }

  /** Under a variable condition, a variable takes its new value only where that condition holds. */
  private assignment(target: Tree.Node, value: string): string {
    if (target.type !== 'Identifier') throw new Error('a template assigns only to a `let`');
    return `(${target.name} = $do.assign(${target.name}, ${value}, ${target.name}$depth))`;
  }

  private declaration(node: Tree.VariableDeclaration): string {
    const parts = node.declarations.map(({ id, init }) => `${this.text(id)} = ${init ? this.text(init) : 'undefined'}`);
    if (node.kind === 'let') parts.push(...namesIn(node).map((name) => `${name}$depth = $do.depth()`));
    return `${node.kind} ${parts.join(', ')};`;
  }

  private rules(): Record<string, (node: never) => string> {
    const text = (node: Tree.Node): string => this.text(node);
    const refuse = ({ type }: Tree.Node): string => {
      throw new Error(`templates have no ${type}`);
    };
    return {
      ...Object.fromEntries(UNSUPPORTED.map((type) => [type, refuse])),
      Identifier: ({ name }: Tree.Identifier) => this.name(name, false),
      Literal: ({ value, raw = '' }: Tree.Literal) => {
        if (typeof value === 'bigint') return `$do.integer(${raw})`;
        if (typeof value !== 'number') return raw;
        return raw.includes('.') ? `$do.real(${raw})` : Number.isSafeInteger(value) ? raw : `${raw}n`;
      },
      BinaryExpression: (node: Tree.BinaryExpression) =>
        `${operator(BINARY, node.operator)}(${text(node.left)}, ${text(node.right)})`,
      UnaryExpression: (node: Tree.UnaryExpression) => `${operator(UNARY, node.operator)}(${text(node.argument)})`,
      AssignmentExpression: ({ left, operator: sign, right }: Tree.AssignmentExpression) =>
        this.assignment(
          left,
          sign === '=' ? text(right) : `${operator(BINARY, sign.slice(0, -1))}(${text(left)}, ${text(right)})`,
        ),
      UpdateExpression: ({ argument, operator: sign }: Tree.UpdateExpression) =>
        this.assignment(argument, `${operator(BINARY, sign[0])}(${text(argument)}, 1)`),
      LogicalExpression: ({ left, operator: sign, right }: Tree.LogicalExpression) => {
        if (sign === '??') return `(${text(left)} ?? ${text(right)})`;
        const [first, fork] = [this.temporary(), this.temporary()];
        const [finish, test] = sign === '&&' ? ['both', first] : ['either', `$do.not(${first})`];
        return `$do.${finish}(${first} = ${text(left)}, ${fork} = $do.enter(${test}), ${fork} ? ${text(right)} : undefined)`;
      },
      ConditionalExpression: ({ test, consequent, alternate }: Tree.ConditionalExpression) => {
        const fork = this.temporary();
        const arms = `${fork} ? ${text(consequent)} : undefined, $do.otherwise(${fork}) ? ${text(alternate)} : undefined`;
        return `$do.merge(${fork} = $do.enter(${text(test)}), ${arms})`;
      },
      IfStatement: ({ test, consequent, alternate }: Tree.IfStatement) => {
        const fork = this.temporary();
        this.frame.forks.push(fork);
        const arms = `if (${fork}) ${text(consequent)} ${alternate ? `if ($do.otherwise(${fork})) ${text(alternate)}` : ''}`;
        this.frame.forks.pop();
        return `{ ${fork} = $do.enter(${text(test)}); ${arms} $do.merge(${fork}); }`;
      },
      ReturnStatement: ({ argument }: Tree.ReturnStatement) =>
        `{ ${this.frame.forks.map((fork) => `$do.mayReturn(${fork});`).join('')} return ${argument ? text(argument) : ''}; }`,
      ForStatement: ({ init, test, update, body }: Tree.ForStatement) =>
        this.scoped(
          [init],
          () =>
            `for (${init ? text(init) : ';'} $do.bound(${test && text(test)}); ${update ? text(update) : ''}) ${text(body)}`,
        ),
      ForOfStatement: ({ left, right, body }: Tree.ForOfStatement) => {
        const [{ id }] = (left as Tree.VariableDeclaration).declarations;
        return this.scoped([left], () => `for (const ${text(id)} of ${text(right)}) ${text(body)}`);
      },
      BlockStatement: ({ body }: Tree.BlockStatement) => this.scoped(body, () => `{ ${body.map(text).join('\n')} }`),
      ExpressionStatement: ({ expression }: Tree.ExpressionStatement) => `(${text(expression)});`,
      VariableDeclaration: (node: Tree.VariableDeclaration) => this.declaration(node),
      ArrowFunctionExpression: ({ params, body }: Tree.ArrowFunctionExpression) => this.arrow(params, body),
      Property: ({ key, computed, value }: Tree.Property) =>
        `${computed ? `[$do.key(${text(key)})]` : key.type === 'Identifier' ? key.name : text(key)}: ${text(value)}`,
      MemberExpression: ({ object, computed, property }: Tree.MemberExpression) =>
        `(${text(object)})${computed ? `[$do.key(${text(property)})]` : `.${(property as Tree.Identifier).name}`}`,
      CallExpression: ({ callee, arguments: args }: Tree.CallExpression) => {
        const method =
          callee.type === 'MemberExpression' && !callee.computed && (callee.property as Tree.Identifier).name;
        if (callee.type === 'MemberExpression' && (method === 'some' || method === 'every'))
          return `$do.${method}(${text(callee.object)}, ${text(args[0])})`;
        return `${callee.type === 'Identifier' ? this.name(callee.name, true) : text(callee)}(${args.map(text).join(', ')})`;
      },
    };
  }
}

function statementsOf(source: string): Tree.Statement[] {
  return parse(source, { ecmaVersion: 2022, allowReturnOutsideFunction: true }).body as Tree.Statement[];
}

/** The code returns the template as a function. `operands` are the names that an instruction gives values to. */
export function stageTemplate(source: string, operands: ReadonlySet<string>): Staged {
  const stager = new Stager(operands);
  const code = `return ${stager.arrow([], { type: 'BlockStatement', body: statementsOf(source) })};`;
  return { code, declared: [], wanted: [...stager.wanted] };
}

/** The code returns, for each declaration, a function that gives its value, and whether instructions share that. */
export function stageLibrary(source: string, operands: ReadonlySet<string>): Staged {
  const stager = new Stager(operands);
  const declared: string[] = [];
  const values = statementsOf(source).flatMap((statement) => {
    if (statement.type !== 'VariableDeclaration') throw new Error('a library holds only const declarations');
    return statement.declarations.map(({ id, init }) => {
      if (id.type !== 'Identifier' || !init) throw new Error('a library declares one name at a time');
      if (operands.has(id.name)) throw new Error(`a library cannot declare the operand ${id.name}`);
      declared.push(id.name);
      stager.dependsOnInstruction = false;
      const value = stager.arrow([], init);
      return `[${value}, ${!stager.dependsOnInstruction}]`;
    });
  });
  return { code: `return [${values.join(',\n')}];`, declared, wanted: [...stager.wanted] };
}
