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
const [TAB, NEWLINE, SPACE, COMMA, DOT] = ['\t', '\n', ' ', ',', '.'].map((mark) => mark.charCodeAt(0));

const isDigit = (code: number): boolean => code >= 48 && code <= 57;
const isLetter = (code: number): boolean => (code | 32) >= 97 && (code | 32) <= 122;

type Lexeme = (typeof KINDS)[number];

/** Finds what starts at a place in a text, and where that ends. */
export class Lexer {
  end = 0;

  constructor(private readonly text: string) {}

  read(at: number): Lexeme {
    const kind = this.readPlain(at);
    if (kind) return kind;
    LEXEME.lastIndex = at;
    const match = LEXEME.exec(this.text) as RegExpExecArray;
    let group = 1;
    while (match[group] === undefined) group++;
    this.end = LEXEME.lastIndex;
    return KINDS[group - 1];
  }

  /** Tables are made of only these, and matching each with `LEXEME` would take most of their time. */
  private readPlain(at: number): Lexeme | undefined {
    const { text } = this;
    const first = text.charCodeAt(at);
    this.end = at + 1;
    if (first === SPACE || first === TAB) return 'space';
    if (first === COMMA) return 'mark';
    if (first === NEWLINE) return 'end';
    const isWord = isLetter(first === DOT ? text.charCodeAt(at + 1) : first);
    if (!isWord && !isDigit(first)) return undefined;
    let next = text.charCodeAt(this.end);
    while (isDigit(next) || isLetter(next)) next = text.charCodeAt(++this.end);
    const hasEnded = next === SPACE || next === TAB || next === COMMA || next === NEWLINE;
    return hasEnded ? (isWord ? 'word' : 'number') : undefined;
  }
}
