// Labels, and the demangled C++ names that Compiler Explorer and c++filt put in place of symbols.
import { modifierIn } from './modifiers.js';
import { asSymbol, type Cursor, type Statement, type Token, textOf } from './tokens.js';

/** What no expression has: a scope, a list of parameters after a name, or the words of `vtable for Shape`. */
const DEMANGLED = /^(\(anonymous |\p{L}|_).*?(::|(?<=[\w>\]])\(|\w for \w|\[abi:)|^(.* )?operator\b.*\(|^\(anonymous /u;
const LONGEST_NAME = 4000;

export function demangledName(tokens: readonly Token[]): Token | undefined {
  if (tokens.length < 2) return undefined;
  const text = textOf(tokens);
  return text.length <= LONGEST_NAME && DEMANGLED.test(text) ? { ...tokens[0], kind: 'word', text } : undefined;
}

/** Where the colon is that would end a demangled label, or -1. Those of `, :lo12:` and `[abi:cxx11]` do not. */
function colonAfterName({ tokens, at: start }: Cursor): number {
  for (let at = start + 1, depth = 0; at < tokens.length; at++) {
    const { text, isSpaced } = tokens[at];
    depth += Number(text === '[' || text === '(') - Number(text === ']' || text === ')');
    if (text === ':' && depth === 0) return isSpaced || /[,#=]/.test(tokens[at - 1].text) ? -1 : at;
  }
  return -1;
}

/** Passes the labels that start a statement, and gives their names. */
export function readLabels(cursor: Cursor): Token[] {
  const labels: Token[] = [];
  for (;;) {
    const { token, tokens, at } = cursor;
    const isName = token.kind === 'word' || token.kind === 'string' || /^\d+$/.test(token.text);
    const isPlain = isName && tokens[at + 1].text === ':';
    const colon = isPlain ? at + 1 : colonAfterName(cursor);
    const label = isPlain ? asSymbol(token) : colon > 0 && demangledName(tokens.slice(at, colon));
    if (!label) return labels;
    labels.push(label);
    cursor.at = colon + 1;
  }
}

const TAKES_SYMBOL = /^(bl?|adrp?|\.(xword|quad|8byte|word|long|globa?l|weak|hidden))$/i;
const DEFINES_SYMBOL = /^\.(set|comm)$/i;

/** Where the first comma or `=` is that no kind of bracket holds. */
function outerMark(tokens: Statement, sought: string): number {
  let depth = 0;
  return tokens.findIndex(({ kind, text }) => {
    if (kind === 'mark') for (const mark of text) depth += Number('(<['.includes(mark)) - Number(')>]'.includes(mark));
    return text === sought && depth <= 0;
  });
}

function joined(tokens: Statement, start: number, limit: number): Statement {
  const hasOffset = limit - start > 2 && tokens[limit - 1].kind === 'number' && /^[-+]$/.test(tokens[limit - 2].text);
  const end = hasOffset ? limit - 2 : limit;
  const name = demangledName(tokens.slice(start, end));
  return name ? tokens.toSpliced(start, end - start, name) : tokens;
}

/** A statement with each demangled name, as in `bl f(int)` or `[x0, :lo12:A::b+8]`, as one token. */
export function joinDemangledNames(tokens: Statement): Statement {
  const [{ text: first }, end, modifier] = [tokens[0], tokens.length - 1, modifierIn(tokens)];
  if (modifier >= 0)
    return joined(tokens, modifier + 2, tokens[end - 1].text === ']' && hasAddress(tokens, modifier) ? end - 1 : end);
  if (TAKES_SYMBOL.test(first)) return joined(tokens, /^adr/i.test(first) ? 3 : 1, end);
  const isDirective = DEFINES_SYMBOL.test(first);
  const mark = outerMark(tokens, isDirective ? ',' : '=');
  return mark < 0 ? tokens : joined(joined(tokens, mark + 1, end), Number(isDirective), mark);
}

const hasAddress = (tokens: Statement, before: number): boolean =>
  tokens.slice(0, before).some(({ text }) => text === '[');
