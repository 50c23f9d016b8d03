import { AssemblyError, type Position, quote } from './error.js';
import { Lexer } from './lexer.js';

export interface Token extends Position {
  readonly kind: 'word' | 'number' | 'string' | 'character' | 'mark' | 'end';
  readonly text: string;
  /** A space or a comment comes before it. */
  readonly isSpaced: boolean;
}

/** The tokens of one statement. The last is an `end`. */
export type Statement = readonly Token[];

/** The directives that mean the same if their values are shared out among several statements. */
const LIST = /^\.([248]?byte|[hxd]?word|short|long|int|quad|octa|b?float(16)?|single|double)$/i;
/** A long table is handed on in statements of about this many tokens, so that it is never held whole. */
const LIST_TOKENS = 1024;
const PREPROCESSOR = /^#\s*(include\s*["<]|define\s+\w|undef\s+\w+\s*$|ifn?def\s+\w+\s*$|if\s+(!|\d|defined)|endif\b)/;
/** How the C preprocessor says where the next line came from. */
const LINE_MARK = /^# (\d+) "((?:[^"\\]|\\.)*)"/;

/** Where the string that opens at `start` ends, or -1 if its line ends first. */
function endOfString(text: string, start: number): number {
  for (let at = start + 1; at < text.length && text[at] !== '\n'; at++) {
    if (text[at] === '"') return at + 1;
    if (text[at] === '\\' && text[at + 1] !== '\n') at++;
  }
  return -1;
}

/** The first token after a statement's labels, if that is a directive with a list of values. */
function listDirective(tokens: readonly Token[]): Token | undefined {
  const first = tokens.find((_, at) => at % 2 === 0 && tokens[at + 1]?.text !== ':');
  return first && LIST.test(first.text) ? first : undefined;
}

/** Where a text comes from. */
export interface TextOrigin extends Pick<Position, 'file' | 'caller'> {
  /** It is the C preprocessor's output, so places are those that its line marks give. */
  readonly hasLineMarks?: boolean;
  /** It is what a macro made of the statement at this place, which all its tokens then have. */
  readonly place?: Position;
}

/** The statements of a text, without its comments. */
export function* statements(text: string, origin: TextOrigin = {}): Generator<Statement> {
  const { caller, place } = origin;
  let tokens: Token[] = [];
  let [at, line, lineStart, file, isSpaced] = [0, 1, 0, origin.file, false];
  const token = (kind: Token['kind'], text: string): Token =>
    place
      ? { kind, text, isSpaced, line: place.line, column: place.column, file: place.file, caller }
      : { kind, text, isSpaced, line, column: at - lineStart + 1, file, caller };
  const lexer = new Lexer(text);
  for (let longest = LIST_TOKENS; ; ) {
    const kind = lexer.read(at);
    let { end } = lexer;
    if (kind === 'comment') {
      end = text.indexOf('*/', end) + 2;
      if (end < 2) throw new AssemblyError(token('end', ''), "this comment has no closing '*/'");
    } else if (kind === 'string') {
      end = endOfString(text, at);
      if (end < 0) throw new AssemblyError(token('end', ''), 'this string has no closing quote');
      tokens.push(token(kind, text.slice(at, end)));
    } else if (text[at] === '#' && tokens.length === 0) {
      end = text.indexOf('\n', at) + 1 || text.length;
      const comment = text.slice(at, end);
      if (PREPROCESSOR.test(comment)) {
        throw new AssemblyError(token('end', ''), 'this line needs the C preprocessor, such as cc -E');
      }
      const mark = origin.hasLineMarks && LINE_MARK.exec(comment);
      if (mark) [line, file] = [Number(mark[1]) - 1, mark[2].replace(/\\(.)/g, '$1')];
    } else if (text[at] === '#' && tokens.length === 2 && tokens[1].text === ':') {
      while (end < text.length && text[end] !== '\n') end++;
    } else if (tokens.length > longest && text[at] === ',') {
      const directive = listDirective(tokens);
      tokens.push(directive ? token('end', '') : token('mark', ','));
      if (directive) {
        yield tokens;
        tokens = [directive];
      } else longest = Infinity;
    } else if (kind !== 'space') tokens.push(token(kind, text.slice(at, end)));
    isSpaced = kind === 'space' || kind === 'comment';

    if (kind === 'end') {
      if (tokens.length > 1) yield tokens;
      if (end === at) return;
      tokens = [];
      longest = LIST_TOKENS;
    }
    for (; at < end; at++) {
      if (text[at] !== '\n') continue;
      line++;
      lineStart = at + 1;
    }
  }
}

/** Tokens as they were written, but with single spaces. */
export function textOf(tokens: readonly Token[]): string {
  let result = '';
  for (const { kind, text, isSpaced } of tokens) if (kind !== 'end') result += isSpaced && result ? ` ${text}` : text;
  return result;
}

/** A symbol's name may be written in quotes, and may then hold anything. */
export const asSymbol = (token: Token): Token =>
  token.kind === 'string' ? { ...token, kind: 'word', text: token.text.slice(1, -1).replace(/\\(.)/g, '$1') } : token;

export const describe = ({ kind, text }: Token): string => (kind === 'end' ? 'the end of the line' : quote(text));

export const unexpected = (token: Token, expected: string): AssemblyError =>
  new AssemblyError(token, `expected ${expected}, but found ${describe(token)}`);

/** Reads through one statement, and never past its end. */
export class Cursor {
  constructor(
    readonly tokens: readonly Token[],
    public at = 0,
  ) {}

  get token(): Token {
    return this.tokens[this.at];
  }

  get isAtEnd(): boolean {
    return this.token.kind === 'end';
  }

  next(): Token {
    return this.isAtEnd ? this.token : this.tokens[this.at++];
  }

  /** Passes a mark if it comes next. */
  skip(mark: string): boolean {
    const isNext = this.token.text === mark;
    if (isNext) this.at++;
    return isNext;
  }

  expect(mark: string): void {
    if (!this.skip(mark)) throw unexpected(this.token, `'${mark}'`);
  }

  take(kind: Token['kind'], expected: string): Token {
    if (this.token.kind !== kind) throw unexpected(this.token, expected);
    return this.next();
  }

  symbol(): Token {
    return this.token.kind === 'string' ? asSymbol(this.next()) : this.take('word', 'a symbol');
  }

  /** The text between the quotes of the next token. */
  string(expected: string): string {
    return new TextDecoder().decode(quotedBytes(this.take('string', expected)));
  }

  expectEnd(): void {
    if (!this.isAtEnd) throw unexpected(this.token, 'the end of the line');
  }

  /** Passes the rest of the statement, and gives it without its end. */
  rest(): Token[] {
    const rest = this.tokens.slice(this.at, -1);
    this.skipRest();
    return rest;
  }

  /** Passes the tokens up to the next comma, and gives them. */
  item(): Token[] {
    const start = this.at;
    while (!this.isAtEnd && this.token.text !== ',') this.at++;
    return this.tokens.slice(start, this.at);
  }

  /** Reads the rest of the statement as items with commas between them. */
  list(item: () => unknown): void {
    if (this.isAtEnd) return;
    do item();
    while (this.skip(','));
  }

  skipRest(): void {
    this.at = this.tokens.length - 1;
  }
}

const ESCAPES: Readonly<Record<string, number>> = {
  a: 7,
  b: 8,
  t: 9,
  n: 10,
  v: 11,
  f: 12,
  r: 13,
  '"': 34,
  "'": 39,
  '\\': 92,
};

const ENCODER = new TextEncoder();

/** The bytes between a token's quotes, as UTF-8 with C's escapes. */
export function quotedBytes(token: Token): Uint8Array {
  if (token.text.includes('\ufffd')) throw new AssemblyError(token, 'this text is not UTF-8: save the file as UTF-8');
  const text = token.text.slice(1, -1);
  // No escape is shorter than its byte, so this has room.
  const bytes = ENCODER.encode(text);
  let [at, length] = [0, 0];
  const copyUpTo = (end: number): void => {
    if (end > at) length += ENCODER.encodeInto(text.slice(at, end), bytes.subarray(length)).written;
  };
  for (const { 0: whole, 1: octal, 2: hex, 3: letter, index } of text.matchAll(
    /\\(?:([0-7]{1,3})|x([\da-fA-F]+)|(.))/gsu,
  )) {
    if (letter && !(letter in ESCAPES)) throw new AssemblyError(token, `there is no escape ${quote(whole)}`);
    copyUpTo(index);
    bytes[length++] = letter ? ESCAPES[letter] : octal ? Number.parseInt(octal, 8) : Number.parseInt(hex.slice(-2), 16);
    at = index + whole.length;
  }
  copyUpTo(text.length);
  return bytes.subarray(0, length);
}
