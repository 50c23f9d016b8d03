// What the editor knows of instructions and registers: completion, hover help, and a line for the cursor's instruction.
import {
  autocompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete';
import type { Extension } from '@codemirror/state';
import { EditorView, hoverTooltip, type Tooltip } from '@codemirror/view';
import { type Entry, isScalable } from './catalogue/entry.js';
import { usualName } from './catalogue/search.js';
import { range } from './lanes.js';
import { mentionsIn } from './operands.js';
import { byId, element } from './views/dom.js';

const MOST_FORMS = 6;
/** What may come before a mnemonic: earlier statements, and labels. */
const LEAD = String.raw`^(?:[^/]*;)?\s*(?:[\w.$]+:\s*)*`;
const AT_MNEMONIC = new RegExp(`${LEAD}$`);
const MNEMONIC = new RegExp(`${LEAD}([a-z][\\w.]*)(?![\\w.:])`, 'i');

const REGISTERS: readonly Completion[] = Object.entries({ z: 32, p: 16, x: 31, w: 31, v: 32 }).flatMap(
  ([bank, count]) => range(count).map((number) => ({ label: bank + number, boost: -number })),
);
const SUFFIXES: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  '.': { b: '8-bit lanes', h: '16-bit lanes', s: '32-bit lanes', d: '64-bit lanes' },
  '/': { m: 'inactive lanes keep their values', z: 'inactive lanes become zero' },
};

const formsOf = ({ forms }: Entry): HTMLElement =>
  element(
    'pre',
    '',
    forms
      .slice(0, MOST_FORMS)
      .map(({ text }) => text)
      .join('\n'),
  );

function operandOptions(word: string, source: string): readonly Completion[] {
  const [, register, mark] = /^([zp]\d+)([./])/i.exec(word) ?? [];
  if (mark)
    return Object.entries(SUFFIXES[mark]).map(([letter, detail]) => ({ label: register + mark + letter, detail }));
  const labels = source.match(/(?<=^[ \t]*)[a-z_.][\w.$]*(?=:)/gim) ?? [];
  return [...REGISTERS, ...labels.map((label) => ({ label, detail: 'a label' }))];
}

/** `describe` gives the present value of a register such as `z1`, if there is one. */
export function editorHelp(catalogue: readonly Entry[], describe: (register: string) => string | undefined): Extension {
  const entries = new Map(catalogue.map((entry) => [entry.mnemonic, entry]));
  const entryOf = (word = ''): Entry | undefined => entries.get(usualName(word.toLowerCase()));
  const mnemonics = catalogue.map((entry) => ({
    label: entry.mnemonic,
    boost: Number(isScalable(entry.forms[0])),
    info: () => element('div', 'help', entry.summary, formsOf(entry)),
  }));

  function complete(context: CompletionContext): CompletionResult | null {
    const { doc } = context.state;
    const word = context.matchBefore(/[\w./]*/) as { from: number; text: string };
    const before = doc.sliceString(doc.lineAt(word.from).from, word.from);
    if (/\/[/*]|"|#$/.test(before) || !(word.text ? /^[a-z_]/i.test(word.text) : context.explicit)) return null;
    return {
      from: word.from,
      options: AT_MNEMONIC.test(before) ? mnemonics : operandOptions(word.text, doc.toString()),
    };
  }

  function hover({ state }: EditorView, position: number): Tooltip | null {
    const line = state.doc.lineAt(position);
    const words = [...line.text.replace(/\/\/.*/, '').matchAll(/[\w.]+/g)];
    const word = words.find(
      ({ index, 0: text }) => position >= line.from + index && position <= line.from + index + text.length,
    );
    if (!word) return null;
    const entry = AT_MNEMONIC.test(line.text.slice(0, word.index)) ? entryOf(word[0]) : undefined;
    const [mention] = mentionsIn(word[0].toLowerCase());
    const value = mention && describe(mention.name);
    const parts = entry ? [entry.summary, formsOf(entry)] : value ? [element('code', '', value)] : undefined;
    const pos = line.from + word.index;
    return parts ? { pos, end: pos + word[0].length, create: () => ({ dom: element('div', 'help', ...parts) }) } : null;
  }

  // Neither a keyboard nor a finger can hover.
  const cursorHelp = EditorView.updateListener.of(({ state }) => {
    const entry = entryOf(MNEMONIC.exec(state.doc.lineAt(state.selection.main.head).text)?.[1]);
    byId('cursor-help').textContent = entry ? `${entry.summary}.` : 'Put the cursor on an instruction for help.';
  });

  // With nothing selected at first, Enter after `ret` is still a new line.
  return [autocompletion({ override: [complete], selectOnOpen: false, icons: false }), hoverTooltip(hover), cursorHelp];
}
