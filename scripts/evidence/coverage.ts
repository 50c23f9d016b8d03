// The text of docs/instructions.md. What it calls translated has been seen to run as generated code.
import { FEATURES, type Feature } from '../../src/core/features.js';
import { STREAMING } from '../../src/core/layout.js';
import { decode } from '../../src/isa/decode.js';
import { instructionText } from '../../src/isa/disassemble.js';
import type { Encoding } from '../../src/isa/format.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { singleCase } from './cases.js';
import { Random } from './random.js';
import { runnerFor, translatedIn } from './runner.js';
import { type Drawn, drawWord, ENCODINGS, nameOf, tryWord } from './words.js';

export const COVERAGE_PATH = 'docs/instructions.md';

interface Entry {
  readonly feature: Feature;
  readonly mnemonic: string;
  readonly isTranslated: boolean;
}

function ownMnemonic(instruction: Instruction): string {
  const text = instructionText({ ...instruction, encoding: { ...instruction.encoding, aliases: [] } });
  return text.split(' ')[0].replace(/\..*/, '.cond');
}

/** Generated code may leave a rare state to the interpreter, so one that it keeps is enough. */
function isTranslated(random: Random, encoding: Encoding): boolean {
  // A literal load must stay within the page of code.
  const drawn = tryWord(random, encoding, { field: ({ width }) => (width > 16 ? 0 : undefined) }) as Drawn;
  for (let attempt = 0; attempt < 64; attempt++) {
    // Some are undefined on short vectors. The length 384 goes with the shortest streaming length.
    const vl = attempt % 4 === 3 ? 256 : encoding.needs & STREAMING ? 384 : 128;
    const each = singleCase(random, drawn, vl);
    each.state.control[1] = 0n;
    if (translatedIn(runnerFor('jit', vl).run(each).tally) > 0) return true;
  }
  return false;
}

/** Fields may decide a row's feature or part of its mnemonic, so one row can make several entries. */
function entriesOf(encoding: Encoding): Entry[] {
  const random = new Random('coverage', nameOf(encoding));
  const hasTranslation = isTranslated(random, encoding);
  const varies = typeof encoding.feature === 'function' || /^\S*[<(]/.test(encoding.syntax);
  const entries = new Map<string, Entry>();
  for (let draw = 0; draw < (varies ? 200 : 1); draw++) {
    const instruction = decode(drawWord(random, encoding).word) as Instruction;
    const [feature, mnemonic] = [instruction.feature, ownMnemonic(instruction)];
    entries.set(feature + mnemonic, { feature, mnemonic, isTranslated: hasTranslation });
  }
  return [...entries.values()];
}

const wrapped = (text: string): string => text.replace(/(.{1,116})(?: |$)/g, '$1\n').trimEnd();

function section(feature: Feature, entries: readonly Entry[]): string {
  const interpreted = new Set(entries.filter((entry) => !entry.isTranslated).map(({ mnemonic }) => mnemonic));
  const mnemonics = [...new Set(entries.map(({ mnemonic }) => mnemonic))].sort();
  return `### ${feature}\n\n${wrapped(mnemonics.map((name) => (interpreted.has(name) ? `${name}†` : name)).join(', '))}`;
}

const COLUMNS = ['Feature'.padEnd(27), 'Mnemonics', 'Encodings', 'Translated'];

/** Padded as the formatter would pad it. */
const tableRow = ([name, ...counts]: readonly string[]): string =>
  `| ${[name.padEnd(COLUMNS[0].length), ...counts.map((count, at) => count.padStart(COLUMNS[at + 1].length))].join(' | ')} |`;

function summary(name: string, entries: readonly Entry[]): string {
  const mnemonics = new Set(entries.map(({ mnemonic }) => mnemonic));
  const translated = entries.filter((entry) => entry.isTranslated);
  return tableRow([name, ...[mnemonics.size, entries.length, translated.length].map(String)]);
}

export function coveragePage(): string {
  const entries = ENCODINGS.flatMap(entriesOf);
  const of = (feature: Feature): Entry[] => entries.filter((entry) => entry.feature === feature);
  const features = FEATURES.filter((feature) => of(feature).length > 0);
  return `<!-- Generated from the instruction table by \`npm run docs\`. -->

# Instructions

The interpreter runs every instruction on this page. Those that are translated also run as generated JavaScript.

[The CPU](cpu.md) says what is absent, and where results differ from QEMU's.

## By feature

Features have LLVM's names. An encoding is one mnemonic with one layout of operands, mostly at several element sizes.

${tableRow(COLUMNS)}
${tableRow(COLUMNS.map(({ length }, at) => (at === 0 ? '-' : ':').padStart(length, '-')))}
${features.map((feature) => summary(`[${feature}](#${feature})`, of(feature))).join('\n')}
${summary('All', entries)}

## By mnemonic

An alias, such as \`mov\` or \`cmp\`, is listed as the instruction that it stands for. † marks a mnemonic that is left to
the interpreter in some or all of its forms.

${features.map((feature) => section(feature, of(feature))).join('\n\n')}
`;
}
