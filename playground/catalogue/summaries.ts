// Mnemonics are built from parts, and so are the lines that say what they do.
import { MATRIX_SUMMARIES } from './matrix-summaries.js';
import { SCALAR_SUMMARIES } from './scalar-summaries.js';
import { VECTOR_SUMMARIES } from './vector-summaries.js';

/** What `{name}` stands for: letters in a mnemonic, and words in its summary. */
const PARTS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  sign: { s: 'signed', u: 'unsigned' },
  signs: { s: 'signed', u: 'unsigned', us: 'unsigned by signed', su: 'signed by unsigned' },
  float: { f: 'floating-point', bf: 'bfloat16' },
  factors: {
    ...{ f: 'floating-point', bf: 'bfloat16', s: 'signed', u: 'unsigned' },
    ...{ us: 'unsigned by signed', su: 'signed by unsigned' },
  },
  kind: { '': 'integer', s: 'signed', u: 'unsigned', f: 'floating-point', bf: 'bfloat16' },
  op: { add: 'add', sub: 'subtract', mul: 'multiply', div: 'divide', abd: 'take the absolute difference of' },
  sum: { add: 'add', sub: 'subtract' },
  extreme: { max: 'maximum', min: 'minimum' },
  nm: { '': '', nm: ', preferring a number to a quiet NaN' },
  logic: { and: 'AND', orr: 'OR', or: 'OR', eor: 'XOR', bic: 'AND NOT', orn: 'OR NOT', eon: 'XOR NOT' },
  accumulate: { a: 'add to', s: 'subtract from' },
  reversed: { '': '', r: ', with the operands swapped' },
  rounding: { '': '', r: ', rounding to nearest' },
  flags: { '': '', s: ', and set the flags' },
  from: { '': 'low-half', 2: 'high-half', b: 'even (bottom)', t: 'odd (top)' },
  into: { '': 'the low half', 2: 'the high half', b: 'the even (bottom) lanes', t: 'the odd (top) lanes' },
  clamp: { '': '', sq: ', saturating as signed', uq: ', saturating as unsigned' },
  half: { 1: 'low', 2: 'high', lo: 'low', hi: 'high' },
  parity: { 1: 'even', 2: 'odd' },
  within: { '': '', q: ', within each 128-bit segment' },
  unit: { b: 'bytes', h: '16-bit halfwords', w: '32-bit words', d: '64-bit doublewords', q: '128-bit quadwords' },
  loaded: {
    ...{ b: 'bytes', h: 'halfwords', w: 'words', d: 'doublewords', q: 'quadwords' },
    ...{ sb: 'sign-extended bytes', sh: 'sign-extended halfwords', sw: 'sign-extended words' },
  },
  size: {
    ...{ '': 'a register', b: 'a byte', h: 'a halfword' },
    ...{ sb: 'a sign-extended byte', sh: 'a sign-extended halfword', sw: 'a sign-extended word' },
  },
  members: { 2: 'pairs', 3: 'triples', 4: 'quadruples' },
  move: { ld: 'load', st: 'store' },
  step: { inc: 'add to', dec: 'subtract from' },
  order: { '': '', a: ', with acquire ordering', l: ', with release ordering', al: ', with acquire and release' },
  atomic: {
    ...{ add: 'add to', clr: 'clear bits of', eor: 'flip bits of', set: 'set bits of' },
    ...{ smax: 'take the signed maximum with', smin: 'take the signed minimum with' },
    ...{ umax: 'take the unsigned maximum with', umin: 'take the unsigned minimum with' },
  },
  mode: {
    ...{ n: 'to nearest, ties to even', a: 'to nearest, ties away from zero', p: 'up (ceiling)', m: 'down (floor)' },
    ...{ z: 'toward zero (truncate)', i: "by FPCR's mode", x: "by FPCR's mode, flagging an inexact result" },
  },
  test: {
    ...{ eq: 'equal', ne: 'not equal', gt: 'greater', ge: 'greater or equal', lt: 'less', le: 'less or equal' },
    ...{ hi: 'higher (unsigned)', hs: 'higher or the same (unsigned)' },
    ...{ lo: 'lower (unsigned)', ls: 'lower or the same (unsigned)' },
  },
  stage: { p: 'the first step', m: 'the main step', e: 'the last step' },
};

const PART = /\{(\w+)\}/g;

const rules = [...MATRIX_SUMMARIES, ...VECTOR_SUMMARIES, ...SCALAR_SUMMARIES].map(([mnemonics, sentence]) => {
  const source = mnemonics.replace(PART, (_, part) => `(?<${part}>${Object.keys(PARTS[part]).join('|')})`);
  return { pattern: new RegExp(`^(?:${source})$`), sentence };
});

/** A line on what an instruction does, by the first rule that fits its name. */
export function summaryOf(mnemonic: string): string | undefined {
  const rule = rules.find(({ pattern }) => pattern.test(mnemonic));
  const letters = rule?.pattern.exec(mnemonic)?.groups ?? {};
  return rule?.sentence.replace(PART, (_, part) => PARTS[part][letters[part]]).replace(/^./, (c) => c.toUpperCase());
}
