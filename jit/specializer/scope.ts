import { type Expression, type Program, parse } from 'acorn';
import { Library } from '../templates/template.js';
import type { Value } from './value.js';

export interface Variable {
  readonly name: string;
  value: Value;
}

/** A library's declaration, evaluated when it is first named. */
export interface Declaration {
  readonly init: Expression;
  readonly scope: Scope;
  value?: Value;
  /** The evaluation that `value` belongs to, or true if it used nothing of one and so serves all. */
  validFor?: object | true;
}

export type Binding = Variable | Declaration;

/** The names of a library, or those that it imports. */
export class SharedScope {
  readonly names: Map<string, Binding> = new Map();

  constructor(private readonly parent: SharedScope | undefined) {}

  find(name: string): Binding | undefined {
    return this.names.get(name) ?? this.parent?.find(name);
  }
}

/** The variables of a call or a block. There are few, and many scopes are made, so a list beats a map. */
export class Scope {
  private readonly variables: Variable[] = [];

  constructor(
    private readonly parent: Scope | undefined,
    readonly shared: SharedScope,
  ) {}

  inner(): Scope {
    return new Scope(this, this.shared);
  }

  declare(name: string, value: Value): void {
    this.variables.push({ name, value });
  }

  find(name: string): Variable | undefined {
    for (let scope: Scope | undefined = this; scope; scope = scope.parent) {
      const { variables } = scope;
      for (let index = 0; index < variables.length; index++)
        if (variables[index].name === name) return variables[index];
    }
    return undefined;
  }
}

const programs = new Map<Library, Program>();
const importScopes = new Map<Library, SharedScope>();
const declarationScopes = new Map<Library, SharedScope>();

function remembered<Result>(known: Map<Library, Result>, library: Library, make: () => Result): Result {
  const result = known.get(library) ?? make();
  known.set(library, result);
  return result;
}

export const programOf = (library: Library): Program =>
  remembered(programs, library, () => parse(library.source, { ecmaVersion: 2022, allowReturnOutsideFunction: true }));

/** The names that a library or template imports. */
export const importsOf = (library: Library): SharedScope =>
  remembered(importScopes, library, () => {
    const scope = new SharedScope(undefined);
    for (const imported of library.imports) {
      if (imported instanceof Library)
        for (const [name, found] of declarationsOf(imported).names) scope.names.set(name, found);
      else for (const [name, value] of Object.entries(imported)) scope.names.set(name, { name, value });
    }
    return scope;
  });

export const declarationsOf = (library: Library): SharedScope =>
  remembered(declarationScopes, library, () => {
    const scope = new SharedScope(importsOf(library));
    for (const statement of programOf(library).body) {
      if (statement.type !== 'VariableDeclaration') throw new Error('a library holds only const declarations');
      for (const { id, init } of statement.declarations) {
        if (id.type !== 'Identifier' || !init) throw new Error('a library declares one name at a time');
        scope.names.set(id.name, { init, scope: new Scope(undefined, scope) });
      }
    }
    return scope;
  });
