// What the compiler needs to know of a live function: its syntax, and the values of the variables that it has captured.
import { Session } from 'node:inspector';
import { type Function as FunctionNode, type ObjectExpression, type Property, parseExpressionAt } from 'acorn';
import { Unsupported } from './values.js';

export type Callable = (...args: never[]) => unknown;

export interface Closure {
  readonly node: FunctionNode;
  readonly source: string;
  /** From the innermost scope out. */
  readonly scopes: readonly Record<string, unknown>[];
}

const session = new Session();
session.connect();

/** A session with its own thread is answered at once. */
function post<Result>(method: string, parameters: object): Result {
  let result: object | undefined;
  session.post(method, parameters, (error, answer) => {
    if (error) throw error;
    result = answer;
  });
  return result as Result;
}

/** Only a debugger can see into a closure. Values pass to and from it through a global variable. */
function scopesOf(callable: Callable): Record<string, unknown>[] {
  type Remote = { objectId: string };
  Reflect.set(globalThis, 'inspected', callable);
  const { result } = post<{ result: Remote }>('Runtime.evaluate', { expression: 'inspected' });
  const { internalProperties } = post<{ internalProperties: { name: string; value: Remote }[] }>(
    'Runtime.getProperties',
    { objectId: result.objectId, ownProperties: true },
  );
  post('Runtime.callFunctionOn', {
    objectId: internalProperties.find(({ name }) => name === '[[Scopes]]')?.value.objectId,
    functionDeclaration: 'function () { inspected = Array.from(this, (scope) => scope.object); }',
  });
  return Reflect.get(globalThis, 'inspected');
}

const known = new Map<Callable, Closure>();

export function closureOf(callable: Callable): Closure {
  if (!known.has(callable)) {
    const text = String(callable);
    if (text.includes('[native code]')) throw new Unsupported(`the host's ${callable.name}`);
    const isMethod = /^(get )?(?!function\b)\w+\(/.test(text);
    const source = isMethod ? `{${text}}` : text;
    const parsed = parseExpressionAt(source, 0, { ecmaVersion: 'latest' });
    const node = isMethod ? ((parsed as ObjectExpression).properties[0] as Property).value : parsed;
    known.set(callable, { node: node as FunctionNode, source, scopes: scopesOf(callable) });
  }
  return known.get(callable) as Closure;
}
