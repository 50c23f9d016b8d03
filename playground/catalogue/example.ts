// Writes a program round one instruction.
import { type Entry, type Form, isScalable, isSme } from './entry.js';
import { Setup } from './setup.js';

const DIRECTIVES: Readonly<Record<number, string>> = { 1: '.byte', 2: '.hword', 4: '.word', 8: '.xword' };
const DATA_NUMBERS = 256;
const COMMENT_WIDTH = 50;

const indented = (line: string): string =>
  line.replace(/^(\w+: )?(\S+) ?/, (_, label = '', first) => `${label.padEnd(8)}${first.padEnd(7)} `).trimEnd();

const asComment = (text: string): string[] =>
  (text.match(new RegExp(`\\S.{0,${COMMENT_WIDTH}}(?= |$)|\\S+`, 'g')) ?? []).map((line) => `// ${line}`);

/** Numbers that count up from 1. */
const dataSection = (bytes: number): string[] => [
  indented('.data'),
  indented('.balign 16'),
  '        n = 1',
  indented(`data: .rept ${DATA_NUMBERS}`),
  indented(`${DIRECTIVES[bytes]} ${bytes === 1 ? 'n & 127' : 'n'}`),
  '        n = n + 1',
  indented('.endr'),
];

/** The instruction, with any that must go with it. */
function sequenceOf(text: string): string[] {
  const [, start, end] = /^(cpyf?|set)[pme](\w* \[.*)/.exec(text) ?? [];
  if (start) return [...'pme'].map((stage) => start + stage + end);
  if (!text.startsWith('movprfx')) return [text];
  return [text, text.includes('p0') ? 'add z0.s, p0/m, z0.s, z1.s' : 'add z0.s, z0.s, #10'];
}

export function exampleOf({ mnemonic, summary }: Entry, form: Form): string {
  const { lines, dataBytes } = new Setup(form.text);
  const isBranch = /target/.test(form.text + lines.join());
  const landing = isBranch ? [indented('mov x20, #1'), indented('target: mov x21, #2')] : [];
  const note = isSme(form) ? ' (an SME form)' : isScalable(form) ? '' : ' (not an SVE form)';
  const parts = [
    asComment(`${mnemonic.toUpperCase()}${note}: ${summary}.`),
    lines.map(indented),
    [...sequenceOf(form.text).map(indented), ...landing],
    dataBytes ? dataSection(dataBytes) : [],
  ];
  const paragraphs = parts.filter(({ length }) => length > 0).map((part) => part.join('\n'));
  return `${paragraphs.join('\n\n')}\n`;
}
