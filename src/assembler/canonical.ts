// What people type and what rows spell are brought to one form before they are compared: lower case, no `#`, a
// space only between two words, lists written out, and no braces round a single register or slice.

import { CONDITIONS } from '../isa/spellers.js';
import { OPENING_MARKS } from './expression.js';
import { readTiles } from './tiles.js';
import { Cursor, type Token, unexpected } from './tokens.js';

const SYNONYMS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    ...{ ip0: 'x16', ip1: 'x17', fp: 'x29', lr: 'x30', cs: 'hs', cc: 'lo' },
    ...{ none: 'eq', any: 'ne', nlast: 'hs', last: 'lo', first: 'mi', nfrst: 'pl' },
    ...{ pmore: 'hi', plast: 'ls', tcont: 'ge', tstop: 'lt' },
  }),
);

const ARRANGEMENT = /^\.((8|16)b|[48]h|[24]s|[12]d)$/;

export const isRegister = (word: string): boolean =>
  /^(([xwbhsdqvzp]|pn)\d{1,2}(\.\w+)?|za(\d{1,2}[hv]?)?\.[bhsdq]|[xw]zr|w?sp|ip[01]|fp|lr)$/i.test(word);

/** The registers from one to another, which may wrap round, or nothing if they make no range. */
function registerRange(first: string, last: string): string[] | undefined {
  const [from, to] = [first, last].map((name) => /^([vzp])(\d\d?)(\.\w+|)$/.exec(name));
  if (!from || !to || from[1] !== to[1] || from[3] !== to[3]) return undefined;
  const bankSize = from[1] === 'p' ? 16 : 32;
  const [start, end] = [Number(from[2]), Number(to[2])];
  if (start >= bankSize || end >= bankSize) return undefined;
  const length = ((end - start + bankSize) % bankSize) + 1;
  return Array.from({ length }, (_, i) => `${from[1]}${(start + i) % bankSize}${from[3]}`);
}

/** The canonical form of what a speller returns. */
export function canonical(spelled: string): string {
  if (/^[a-z\d._]*$/.test(spelled)) return spelled;
  return spelled
    .toLowerCase()
    .replace(/#| (?![\w#])|(?<!\w) /g, '')
    .replace(/([\w.]+)-([\w.]+)/, (range, first, last) => registerRange(first, last)?.join() ?? range)
    .replace(/\{([^,]+)\}/, '$1');
}

/** `bne`, `b.cs`, `bc.cs` and `b.any` are all conditional branches. */
function canonicalMnemonic(word: string): string {
  const [, stem = 'b', dot, name] = /^(?:(bc)(?=\.)|b)(\.?)(\w+)$/.exec(word) ?? [];
  const condition = SYNONYMS.get(name) ?? name;
  return CONDITIONS.includes(condition) && (dot || name.length === 2) ? `${stem}.${condition}` : word;
}

/** One instruction in canonical form, and how that lines up with its tokens. */
export class CanonicalText {
  text = '';
  /** The index of the token that starts at a place in the text. */
  readonly tokenAt = new Map<number, number>();
  /** Where each token ends in the text. */
  readonly endOf: number[] = [];
  private last = '';

  constructor(
    readonly tokens: readonly Token[],
    private readonly registerNames: ReadonlyMap<string, string> | undefined,
  ) {
    this.append(0, canonicalMnemonic(tokens[0].text.toLowerCase()));
    [this.text, this.last] = [`${this.text} `, ' '];
    for (let at = 1; at < tokens.length; at++) {
      if (tokens[at].text === '{') at = this.appendList(at);
      else this.appendToken(at);
    }
  }

  get mnemonic(): string {
    return this.text.slice(0, this.endOf[0]);
  }

  /** The index of the token in which a place in the text lies. */
  tokenAround(position: number): number {
    let start = position;
    while (!this.tokenAt.has(start)) start--;
    return this.tokenAt.get(start) as number;
  }

  /** The text of a token, or of the whole list that it opens. */
  textOfToken(index: number): string {
    const [start] = [...this.tokenAt].findLast(([, token]) => token === index) ?? [];
    return this.text.slice(start, this.endOf[index]);
  }

  private isBeforeNumber(at: number): boolean {
    const { kind, text } = this.tokens[at + 1];
    return kind === 'mark' ? OPENING_MARKS.includes(text) : kind !== 'end';
  }

  /** A token in lower case, with any other name of a register replaced. */
  word(at: number): string {
    const word = this.tokens[at].text.toLowerCase();
    // After a `#`, a symbol with a register's name must not be taken for the register.
    if (this.tokens[at - 1].text === '#' && this.tokens[at].kind === 'word') return `$${word}`;
    const [name] = word.split('.', 1);
    const suffix = word.slice(name.length);
    // A lane may be named on a whole arrangement: `v1.2d[1]` is `v1.d[1]`.
    const element = this.tokens[at + 1]?.text === '[' ? ARRANGEMENT.test(suffix) && `.${suffix.at(-1)}` : '';
    return (this.registerNames?.get(name) ?? SYNONYMS.get(name) ?? name) + (element || suffix);
  }

  private append(index: number, text: string): void {
    if (/^[\w.$]/.test(text) && /[\w.$]/.test(this.last)) this.text += ' ';
    this.tokenAt.set(this.text.length, index);
    this.text += text;
    this.last = text.slice(-1);
    this.endOf[index] = this.text.length;
  }

  private appendToken(at: number): void {
    const { kind, text } = this.tokens[at];
    if (text !== '#' || !this.isBeforeNumber(at)) this.append(at, kind === 'end' ? '' : this.word(at));
  }

  /** Appends the list that opens at a token, and returns where it closes. */
  private appendList(open: number): number {
    const first = this.tokens[open + 1].text;
    if (/^za/i.test(first) && this.tokens[open + 2].text === '[') return this.appendSlice(open);
    if (this.mnemonic !== 'zero' || /^zt/i.test(first)) return this.appendRegisters(open);
    const cursor = new Cursor(this.tokens, open + 1);
    this.append(open, canonical(readTiles(cursor)));
    return cursor.at;
  }

  private appendSlice(open: number): number {
    const { tokens } = this;
    let at = open + 1;
    while (tokens[at - 1].text !== ']' && tokens[at].text !== '}' && tokens[at].kind !== 'end') this.appendToken(at++);
    if (tokens[at].text !== '}') throw unexpected(tokens[at], "'}'");
    return at;
  }

  /** They count as one token. */
  private appendRegisters(open: number): number {
    const { tokens } = this;
    const registers: string[] = [];
    let at = open;
    do {
      if (tokens[++at].kind !== 'word') throw unexpected(tokens[at], 'a register');
      const isRange = tokens[at - 1].text === '-';
      const names = isRange ? registerRange(registers.pop() as string, this.word(at)) : [this.word(at)];
      if (!names) throw unexpected(tokens[at], 'another register of the same kind and element size');
      if (!/^([vzp]|zt)\d/.test(names[0])) throw unexpected(tokens[at], 'a vector or predicate register');
      registers.push(...names);
    } while ([',', '-'].includes(tokens[++at].text));
    if (tokens[at].text !== '}') throw unexpected(tokens[at], "'}'");
    this.append(open, registers.length > 1 ? `{${registers.join()}}` : registers[0]);
    return at;
  }
}
