// Lists every instruction with a sample of each of its forms. The build runs this, so the page never sees the table.
import { type Field, placeField } from '../../src/isa/bit-pattern.js';
import { decode } from '../../src/isa/decode.js';
import { instructionText } from '../../src/isa/disassemble.js';
import type { Encoding } from '../../src/isa/format.js';
import { FORMATS } from '../../src/isa/table.js';
import { randomNumbers } from '../random.js';
import { type Entry, type Form, isScalable, isSme } from './entry.js';
import { summaryOf } from './summaries.js';

type Registers = Readonly<Record<string, number>>;

const CLOSE: Registers = { d: 0, n: 1, m: 2, a: 3, d2: 4, s: 6, g: 0 };
/** Lists and pairs need room, and a predicate that is written should not also govern. */
const APART: Registers = { d: 0, n: 4, m: 8, a: 12, d2: 1, s: 6, g: 3 };
/** What makes an instruction print under another name, such as MOV or CMP. */
const ALIASING: readonly Registers[] = [{ d: 31 }, { n: 31 }, { a: 31 }, { m: 1 }, { m: 0 }, { n: 31, m: 31 }];
const MOST_SAMPLES = 256;
/** SME has many rows, each with few shapes. */
const MOST_SME_SAMPLES = 32;
const forms = (feature: string, ...texts: string[]): Form[] => texts.map((text) => ({ text, feature }));
/** Most system registers are out of a program's reach, so a sample would not run. SME's switches have only one shape. */
const CHOSEN: Readonly<Record<string, readonly Form[]>> = {
  mrs: forms('base', 'mrs x0, MIDR_EL1'),
  msr: forms('base', 'msr TPIDR_EL0, x1'),
  dc: forms('base', 'dc zva, x1'),
  ic: forms('base', 'ic ivau, x1'),
  smstart: forms('sme', 'smstart', 'smstart sm', 'smstart za'),
  smstop: forms('sme', 'smstop', 'smstop sm', 'smstop za'),
};

const count = (length: number): number[] => Array.from({ length }, (_, index) => index);

/** All of a narrow field's values. A wide one often holds a size in its top set bit, and a small number below that. */
function valuesOf({ name, width }: Field): number[] {
  // The first W register that can select a part of ZA is one that no example needs for anything else.
  if (name === 'select') return [0];
  return width <= 7
    ? count(2 ** width)
    : [0, 1, 2, 3, 8, 0x70, ...count(width).map((bit) => 2 ** bit + 2), 2 ** width - 2];
}

/** Every choice of the fields that are not registers, or a fixed sample if there are too many. */
function* wordsOf({ value, shouldBeOne, fields }: Encoding, registers: Registers, most: number): Generator<number> {
  const choices = fields.map((field) =>
    field.name in registers && field.width > 2 ? [registers[field.name] % 2 ** field.width] : valuesOf(field),
  );
  const total = choices.reduce((product, { length }) => product * length, 1);
  const random = randomNumbers(value);
  for (let sample = 0; sample < Math.min(total, most); sample++) {
    let [word, rest] = [value | shouldBeOne, sample];
    for (const [at, values] of choices.entries()) {
      // Half of the wide fields' values are small, or the largest, which is the pattern ALL.
      const likely = values.length > 8 && random() % 2 ? [-1, 0, 2][random() % 3] : random();
      word |= placeField(fields[at], values.at((total <= most ? rest : likely) % values.length) as number);
      rest = Math.floor(rest / values.length);
    }
    yield word >>> 0;
  }
}

/** Texts of one shape differ only in their numbers, sizes and named choices. */
const shapeOf = ({ text, feature }: Form): string =>
  feature +
  text
    .replace(/(?<= .*)\.\d*[bhsdq]\b/g, '')
    .replace(/, (lsl|lsr|asr|ror|msl|[su]xt[bhwx])\b( #\d+)?|, #-?\w+, mul vl|, mul #\d+|, #-?\w+(?=\]$)/g, '')
    .replace(/#-?[\w.+-]+/g, '#')
    .replace(/(?<=[ [])(?:[bhsdq](\d+)|([xw])(\d+|zr)|w?sp)\b/g, (_, scalar) => (scalar ? 'v' : 'r'))
    .replace(/(?<=[ [])(?![rvzp]\b|[vz]\d|pn?\d)[a-z]\w*(?=,|$)/g, '')
    .replace(/(?<= .*)\d+|,? +(?=,|$)/g, '');

/** Lower for a text that is easier to learn from: 32-bit lanes unless they saturate, small constants, and no register used twice. */
function awkwardness(text: string): number {
  const operands = text.slice(text.indexOf(' '));
  const occurrences = (pattern: RegExp): number => operands.match(pattern)?.length ?? 0;
  const isComplex = /^\w*(cmla|cadd|cdot)/.test(text);
  const constants = [...operands.replace(/#\w+$/, isComplex ? '#1' : '$&').matchAll(/[#[](-?(?:0x[\da-f]+|[\d.]+))/g)];
  const oddness = (number: number): number => (number > 0 ? Math.abs(Math.log2(number) - 0.9) : number ? 12 : 3);
  const registers = operands.match(/(?<=\b[zvp])\d+|(?<=\b[xw])\d+/g) ?? [];
  const isReused = /[}-]/.test(operands) && /\b([zv]\d+)\b.*\b\1\b|- z\d+.*\bz[1-3]\b/.test(operands);
  const isLowCounter = /pn[0-7]\b/.test(operands);
  const isSelfGoverned = /^ p0\.\w, p0\b/.test(operands);
  return (
    constants.reduce((sum, [, digits]) => sum + oddness(Number(digits.replace('-0x', '-1'))), 0) +
    occurrences(/\.\d*d\b|\bd\d/g) * 1.7 +
    occurrences(/\.\d*h\b|\bh\d/g) * 0.4 +
    occurrences(/\.\d*[bq]\b|\bb\d|\.(2s|4h|8b|1d)/g) * 0.8 +
    occurrences(/lsl|lsr|asr|ror|msl|xt[bhwx]|mul |\b(vl\d+|pow2|mul[34])\b|, #\w+\]$/g) * 4 +
    occurrences(/zr\b|sp\b/g) * 6 +
    (/^(sq|uq|suq|usq)|mulh|hn[bt2]? /.test(text) ? occurrences(/\.\d*[sd]\b/g) * 3 : 0) +
    (isComplex && !/#90$/.test(text) ? 1 : 0) +
    (isReused || isSelfGoverned || isLowCounter || operands === ' {}' ? 50 : 0) +
    Math.max(0, ...registers.map(Number)) / 100
  );
}

/** A word's text as it prints, and under its row's own name if that is another. */
function formsOf(word: number, encoding: Encoding): Form[] {
  const instruction = decode(word);
  if (instruction?.encoding !== encoding) return [];
  const unaliased = Object.assign(Object.create(instruction), { encoding: { ...encoding, aliases: [] } });
  const texts = [instructionText(instruction), ...(encoding.aliases.length > 0 ? [instructionText(unaliased)] : [])];
  const label = encoding.flow === 'none' ? 'data' : 'target';
  const hasLabel = /<(Label|Page)/.test(encoding.syntax);
  // Other features have forms that only SME2 can run.
  const feature = encoding.needs && !instruction.feature.startsWith('sme') ? 'sme2' : instruction.feature;
  return texts.map((text) => ({ text: hasLabel ? text.replace(/#?-?\w+$/, label) : text, feature }));
}

const mnemonicOf = ({ text }: Form): string => text.split(' ', 1)[0];

/** The best text of each shape that a row takes. */
function samplesOf(encoding: Encoding): Map<string, Form> {
  const draw = (registers: Registers, most: number): Form[] =>
    [...wordsOf(encoding, registers, most)].flatMap((word) => formsOf(word, encoding));
  const plain = [CLOSE, APART].flatMap((registers) =>
    draw(registers, encoding.needs ? MOST_SME_SAMPLES : MOST_SAMPLES),
  );
  const names = new Set(plain.map(mnemonicOf));
  const aliased = (encoding.aliases.length > 0 ? ALIASING : [])
    .flatMap((registers) => draw({ ...CLOSE, ...registers }, MOST_SAMPLES / 4))
    .filter((form) => !names.has(mnemonicOf(form)));
  const byText = new Map([...plain, ...aliased].map((form) => [form.text, form]));
  const ranked = [...byText.values()].map((form) => ({ form, rank: awkwardness(form.text) }));
  const best = new Map<string, Form>();
  for (const { form } of ranked.sort((a, b) => a.rank - b.rank)) {
    if (!best.has(shapeOf(form))) best.set(shapeOf(form), form);
  }
  return best;
}

export function catalogueFromTable(): Entry[] {
  const found = new Map<string, { family: string; shapes: Map<string, Form> }>();
  for (const encoding of FORMATS.flatMap(({ encodings }) => encodings)) {
    for (const [shape, form] of samplesOf(encoding)) {
      const entry = found.get(mnemonicOf(form)) ?? { family: encoding.family, shapes: new Map() };
      const known = entry.shapes.get(shape);
      if (!known || awkwardness(form.text) < awkwardness(known.text)) entry.shapes.set(shape, form);
      found.set(mnemonicOf(form), entry);
    }
  }
  const order = ({ text, feature }: Form): number =>
    isSme({ text, feature })
      ? 8 + Number(feature !== 'sme') + awkwardness(text) / 10
      : (isScalable({ text, feature }) ? 0 : 4) +
        3 * Number(/^fp?8/.test(feature)) +
        Number(!/\bz\d/.test(text)) / 2 +
        2 * Number(/p\d$/.test(feature)) +
        Number(/\d\]$|#-?[\w.]+$|\[z|, z\d+\.\w(, \w+( #\d)?)?\]|pn\d/.test(text));
  return [...found]
    .map(([mnemonic, { family, shapes }]) => ({
      mnemonic,
      summary: summaryOf(mnemonic) ?? `One of the instructions for ${family.replace(/[A-Z]/g, ' $&').toLowerCase()}`,
      forms: CHOSEN[mnemonic] ?? [...shapes.values()].sort((a, b) => order(a) - order(b)),
    }))
    .sort((a, b) => (a.mnemonic < b.mnemonic ? -1 : 1));
}
