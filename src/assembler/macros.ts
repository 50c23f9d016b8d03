// Macros work on text, by the rules of the GNU assembler.
import { AssemblyError, type Position, quote } from './error.js';
import { type Cursor, type Token, unexpected } from './tokens.js';

export interface Parameter {
  readonly name: string;
  readonly fallback: string;
  readonly isRequired: boolean;
  /** It takes the rest of the arguments, commas and all. */
  readonly isVararg: boolean;
}

/** Text by the name of its parameter. */
export type Bindings = ReadonlyMap<string, string>;

/** A space counts only between names, numbers and strings. So `a b` is two arguments, and `a + b` is one. */
const followsSpace = (tokens: readonly Token[], at: number): boolean =>
  at > 0 &&
  tokens[at].isSpaced &&
  tokens[at - 1].kind !== 'mark' &&
  (tokens[at].kind !== 'mark' || tokens[at].text === '\\');

/** Tokens with only the spaces that count. */
export const squeezed = (tokens: readonly Token[]): string =>
  tokens.map(({ text }, at) => (followsSpace(tokens, at) ? ` ${text}` : text)).join('');

/** One argument. It ends at a comma, or at a space outside brackets. Quotes round it hide both, and are dropped. */
function readArgument(cursor: Cursor): string {
  const { tokens, at: start } = cursor;
  if (cursor.token.kind === 'string') return cursor.next().text.slice(1, -1);
  for (let depth = 0; !cursor.isAtEnd && cursor.token.text !== ','; ) {
    if (depth <= 0 && cursor.at > start && followsSpace(tokens, cursor.at)) break;
    const { text } = cursor.next();
    depth += Number(text === '(' || text === '[') - Number(text === ')' || text === ']');
  }
  return squeezed(tokens.slice(start, cursor.at));
}

/** The rest of a statement as arguments. */
export function readArguments(cursor: Cursor): string[] {
  const values: string[] = [];
  while (!cursor.isAtEnd) {
    values.push(readArgument(cursor));
    cursor.skip(',');
  }
  return values;
}

/** What follows a macro's name where it is defined. */
export function readParameters(cursor: Cursor): Parameter[] {
  const parameters = new Map<string, Parameter>();
  for (cursor.skip(','); !cursor.isAtEnd; cursor.skip(',')) {
    const token = cursor.take('word', "a parameter's name");
    const name = token.text;
    if (parameters.has(name)) throw new AssemblyError(token, `there is already a parameter ${quote(name)}`);
    const qualifier = cursor.skip(':') ? cursor.next() : undefined;
    const [isRequired, isVararg] = [qualifier?.text === 'req', qualifier?.text === 'vararg'];
    if (qualifier && !isRequired && !isVararg) throw unexpected(qualifier, 'req or vararg');
    parameters.set(name, { name, isRequired, isVararg, fallback: cursor.skip('=') ? readArgument(cursor) : '' });
    if (isVararg && !cursor.isAtEnd) throw new AssemblyError(token, 'a vararg parameter must be the last');
  }
  return [...parameters.values()];
}

/** Matches the arguments of a call to a macro's parameters, by position or by name. */
export function bindArguments(cursor: Cursor, parameters: readonly Parameter[], call: Token): Bindings {
  const mistake = (place: Position, what: string): AssemblyError =>
    new AssemblyError(place, `the macro ${quote(call.text)} ${what}`);
  const given = new Map<string, string>();
  for (let position = 0; !cursor.isAtEnd; cursor.skip(',')) {
    const { token } = cursor;
    const isNamed = token.kind === 'word' && cursor.tokens[cursor.at + 1].text === '=';
    const parameter = isNamed ? parameters.find(({ name }) => name === token.text) : parameters[position++];
    if (!parameter && isNamed) throw mistake(token, `has no parameter ${quote(token.text)}`);
    if (!parameter) throw mistake(token, `takes ${parameters.length} argument${parameters.length === 1 ? '' : 's'}`);
    if (given.get(parameter.name)) throw mistake(token, `is given ${quote(parameter.name)} twice`);
    if (isNamed) cursor.at += 2;
    given.set(parameter.name, parameter.isVararg && !isNamed ? squeezed(cursor.rest()) : readArgument(cursor));
  }
  for (const { name, fallback, isRequired } of parameters) {
    if (given.get(name)) continue;
    if (isRequired) throw mistake(call, `needs a value for ${quote(name)}`);
    given.set(name, fallback);
  }
  return given;
}

const REFERENCE = /\\(\(\)|@|[\p{L}_.$][\p{L}\p{M}\w.$]*)/u;

/** A statement cut at each `\name`, `\@` and `\()`. What follows each backslash is at an odd index. */
export const splitAtReferences = (text: string): string[] => text.split(REFERENCE);

/** The pieces of a statement with its references filled in. Those of an inner macro stay as they are. */
export const substitute = (pieces: readonly string[], bindings: Bindings, callNumber: number): string[] =>
  pieces.map((piece, at) => {
    if (at % 2 === 0) return piece;
    if (piece === '()') return '';
    return piece === '@' ? String(callNumber) : (bindings.get(piece) ?? `\\${piece}`);
  });
