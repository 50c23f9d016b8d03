import { AssemblyError, type Position, quote } from './error.js';

export interface Token extends Position {
  readonly kind: 'word' | 'number' | 'string' | 'character' | 'mark' | 'end';
  readonly text: string;
  /** A space or a comment comes before it. */
  readonly isSpaced: boolean;
}

/** The tokens of one statement. The last is an `end`. */
export type Statement = readonly Token[];

const LEXEME = new RegExp(
  [
    /([^\S\n]+|\/\/[^\n]*)/,
    /(\/\*)/,
    /([\n;]|$)/,
    /((?:\d+\.\d*|\.\d+|\d+(?=[eE][-+]?\d))(?:[eE][-+]?\d+)?(?![\w.$])|\d[\w.$]*)/,
    /([\p{L}_.$][\p{L}\p{M}\w.$]*)/u,
    /(")/,
    /('(?:[^\\\n]|\\[^\n]\w{0,2})')/,
    /(<<|>>|[<>=!]=|<>|&&|\|\||::|[\s\S])/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'uy',
);

/** What each group of `LEXEME` matches. */
const KINDS = ['space', 'comment', 'end', 'number', 'word', 'string', 'character', 'mark'] as const;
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
  for (;;) {
    LEXEME.lastIndex = at;
    const match = LEXEME.exec(text) as RegExpExecArray;
    let group = 1;
    while (match[group] === undefined) group++;
    const kind = KINDS[group - 1];
    let end = at + match[0].length;
    if (kind === 'comment') {
      end = text.indexOf('*/', end) + 2;
      if (end < 2) throw new AssemblyError(token('end', ''), "this comment has no closing '*/'");
    } else if (kind === 'string') {
      end = endOfString(text, at);
      if (end < 0) throw new AssemblyError(token('end', ''), 'this string has no closing quote');
      tokens.push(token(kind, text.slice(at, end)));
    } else if (match[0] === '#' && tokens.length === 0) {
      end = text.indexOf('\n', at) + 1 || text.length;
      const comment = text.slice(at, end);
      if (PREPROCESSOR.test(comment)) {
        throw new AssemblyError(token('end', ''), 'this line needs the C preprocessor, such as cc -E');
      }
      const mark = origin.hasLineMarks && LINE_MARK.exec(comment);
      if (mark) [line, file] = [Number(mark[1]) - 1, mark[2].replace(/\\(.)/g, '$1')];
    } else if (kind !== 'space') tokens.push(token(kind, match[0]));
    isSpaced = kind === 'space' || kind === 'comment';

    if (kind === 'end') {
      if (tokens.length > 1) yield tokens;
      if (end === at) return;
      tokens = [];
    }
    while (at < end) if (text[at++] === '\n') [line, lineStart] = [line + 1, at];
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
    return new TextDecoder().decode(Uint8Array.from(quotedBytes(this.take('string', expected))));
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

  /** Reads the rest of the statement as items with commas between them. */
  list<Item>(item: () => Item): Item[] {
    const items: Item[] = [];
    if (this.isAtEnd) return items;
    do items.push(item());
    while (this.skip(','));
    return items;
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

/** The bytes between a token's quotes, as UTF-8 with C's escapes. */
export function quotedBytes(token: Token): number[] {
  if (token.text.includes('\ufffd')) throw new AssemblyError(token, 'this text is not UTF-8: save the file as UTF-8');
  const pieces = token.text.slice(1, -1).matchAll(/\\([0-7]{1,3})|\\x([\da-fA-F]{1,2})|\\(.)|[^\\]+/gs);
  return [...pieces].flatMap(([plain, octal, hex, letter]) => {
    if (octal || hex) return (octal ? Number.parseInt(octal, 8) : Number.parseInt(hex, 16)) & 255;
    if (!letter) return [...new TextEncoder().encode(plain)];
    if (letter in ESCAPES) return ESCAPES[letter];
    throw new AssemblyError(token, `there is no escape ${quote(plain)}`);
  });
}
