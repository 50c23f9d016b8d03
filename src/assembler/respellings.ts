// Looser ways to write operands, which the GNU assembler takes. They are tried only if the text matches no syntax as it is.
import { readExpression, type Scope } from './expression.js';
import { ifKnown } from './symbols.js';
import { Cursor, type Statement, statements } from './tokens.js';

/** An instruction's tokens, and the canonical word for each. */
interface Written {
  readonly tokens: Statement;
  readonly words: readonly string[];
  readonly scope: Scope;
}

type Respelling = (written: Written) => Statement | undefined;

/** Tokens with a text in place of those from `start` up to `end`. */
function replaced(tokens: Statement, start: number, end: number, text: string): Statement {
  const [added = []] = statements(text, { place: tokens[start], caller: tokens[start].caller });
  return tokens.toSpliced(start, end - start, ...added.slice(0, -1));
}

/** The integer that the tokens from `start` up to `end` stand for, with or without a `#`. */
function integerBetween({ tokens, scope }: Written, start: number, end: number): bigint | undefined {
  const cursor = new Cursor(tokens, start);
  cursor.skip('#');
  const value = ifKnown(() => readExpression(cursor)(scope));
  return cursor.at === end && typeof value?.number === 'bigint' && !value.origin ? value.number : undefined;
}

/** `[x0, #0]` and `[x0, xzr]` are `[x0]`, even where any other offset needs a `mul vl` or a shift. */
const zeroOffset: Respelling = (written) => {
  const { tokens, words } = written;
  const [comma, end] = [words.lastIndexOf('[') + 2, words.length - 2];
  if (words[comma] !== ',' || words[end] !== ']' || !/^[zp]/.test(words[1] === '{' ? words[2] : words[1]))
    return undefined;
  const isZero =
    (words[comma + 1] === 'xzr' && words[0].startsWith('ldff')) || integerBetween(written, comma + 1, end) === 0n;
  return isZero && words.indexOf(',', comma + 1) < 0 ? replaced(tokens, comma, end, '') : undefined;
};

/** The index of a slice's address is always scaled, so `ld1w {za0h.s[w12, 0]}, p0/z, [x0, x1]` may leave that unsaid. */
const impliedShift: Respelling = ({ tokens, words }) => {
  const end = words.length - 2;
  const isMeant = /^(ld|st)1[hwdq] (\{ )?za.* \[ \w+ , x\w+ \]$/.test(words.slice(0, -1).join(' '));
  return isMeant ? replaced(tokens, end, end, `, lsl ${'bhwdq'.indexOf(words[0][3])}`) : undefined;
};

/** `add x0, x1, x2, sxtw` extends w2. */
const extendedX: Respelling = ({ tokens, words }) => {
  const at = words.findIndex((word) => /^[su]xt[bhw]$/.test(word)) - 2;
  const isMeant =
    /^(adds?|subs?|cm[pn])$/.test(words[0]) && /^(x|sp)/.test(words[1]) && /^x(\d+|zr)$/.test(words[at] ?? '');
  return isMeant ? replaced(tokens, at, at + 1, `w${words[at].slice(1)}`) : undefined;
};

/** `mov x0, x1, lsl #2` is an ORR with the zero register. */
const shiftedMove: Respelling = ({ tokens, words }) => {
  if (words[0] !== 'mov' || !/^[xw](\d+|zr)$/.test(words[3] ?? '') || words[4] !== ',') return undefined;
  return replaced(replaced(tokens, 2, 3, `, ${words[3][0]}zr,`), 0, 1, 'orr');
};

/** `add x0, x1, #-1, lsl #12` subtracts. */
const shiftedNegative: Respelling = (written) => {
  const { tokens, words } = written;
  const [shift, end] = [words.indexOf('lsl'), words.length - 1];
  if (shift < 0 || !/^(adds?|subs?|cm[pn])$/.test(words[0]) || integerBetween(written, shift + 1, end) !== 12n)
    return undefined;
  const start = words.lastIndexOf(',', shift - 2) + 1;
  const value = integerBetween(written, start, shift - 1) ?? 0n;
  return value < 0 && /^(w?sp|[xw])/.test(words[1]) ? replaced(tokens, start, end, `${value << 12n}`) : undefined;
};

/** `movi v0.4s, #-1` has the byte 255. */
const negativeByte: Respelling = (written) => {
  const { tokens, words } = written;
  if (!/^(movi|mvni|orr|bic)$/.test(words[0]) || !/^v\d+\.\d[hs]$/.test(words[1])) return undefined;
  const end = words.includes(',', 3) ? words.indexOf(',', 3) : words.length - 1;
  const value = integerBetween(written, 3, end) ?? 0n;
  return value < 0 && value >= -128 ? replaced(tokens, 3, end, `${value + 256n}`) : undefined;
};

/** `fmov s0, #0x3f800000` gives the bits of its number: those of a double for doubles, and otherwise of a single. */
const floatBits: Respelling = ({ tokens, words }) => {
  const at = words.length - 2;
  if (words[0][0] !== 'f' || !/^0x([\da-f]{8}|[\da-f]{16})$/.test(words[at]) || !/^[#,]$/.test(words[at - 1]))
    return undefined;
  const isDouble = /^d|\.2?d$/.test(words[1]);
  if (words[at].length !== (isDouble ? 18 : 10)) return undefined;
  const { buffer } = BigUint64Array.of(BigInt(words[at]));
  const [number] = isDouble ? new Float64Array(buffer) : new Float32Array(buffer);
  return Number.isFinite(number) ? replaced(tokens, at, at + 1, number.toExponential()) : undefined;
};

const RESPELLINGS = [zeroOffset, impliedShift, extendedX, shiftedMove, shiftedNegative, negativeByte, floatBits];

/** The other texts that an instruction may stand for. */
export const respellings = (written: Written): Statement[] =>
  RESPELLINGS.map((respell) => respell(written)).filter((tokens) => tokens !== undefined);
