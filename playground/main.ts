import type { Entry } from './catalogue/entry.js';
import { type Lesson, lessonsOn, writtenLesson } from './catalogue/lessons.js';
import { DEFAULT_SVL, fromFragment, type Shared, STREAMING_LENGTHS, toFragment, VECTOR_LENGTHS } from './link.js';
import { isSameProgram, Shelf } from './shelf.js';
import { byId } from './views/dom.js';
import { Finder } from './views/finder.js';
import { ProgramMenu } from './views/program-menu.js';
import { expireNotice, showNotice } from './views/status.js';
import { Workbench } from './workbench.js';

/** The build puts these here: the files in examples/, and every instruction of the table. */
declare const EXAMPLES: readonly string[];
declare const CATALOGUE: readonly Entry[];

const DEFAULT_VL = 256;

const written = EXAMPLES.map(writtenLesson);
/** The examples in the menu, by their headings. */
let lessons = new Map([['Examples', written]]);
for (const [id, lengths] of Object.entries({ vl: VECTOR_LENGTHS, svl: STREAMING_LENGTHS }))
  byId(id).append(...lengths.map((bits) => new Option(`${bits} bits`, String(bits))));

const menu = new ProgramMenu({ onLesson: openLesson, onProgram: open });
const shelf = new Shelf(() =>
  showNotice('This browser is not saving your programs. Copy a link to keep one after you close the page.', {
    isLasting: true,
  }),
);
const workbench = new Workbench(CATALOGUE, {
  onStop: save,
  onChange(isNew) {
    if (isNew) shelf.open();
    forgetLink();
    save();
  },
});

function showMenu(): void {
  menu.show(workbench.contents, shelf.programs, lessons);
}

function save(): void {
  shelf.save(workbench.contents);
  showMenu();
}

/** A link in the address bar, and what was said of it, no longer fit the page. */
function forgetLink(): void {
  if (location.hash) history.replaceState(null, '', location.pathname + location.search);
  expireNotice();
}

/** Opens a program in place of the editor's, and offers the way back to that if it is the user's own. */
function open(program: Shared): void {
  workbench.inspector.finishEditing();
  save();
  const { own } = shelf;
  forgetLink();
  shelf.open(program);
  workbench.open(program);
  save();
  if (own && !isSameProgram(own, program))
    showNotice('The program that you had is kept in the Program menu.', { back: () => open(own) });
}

function openLesson({ source }: Lesson): void {
  // The first example is a loop, to be stepped from its start.
  open({ ...workbench.contents, source, inputs: [], count: source === EXAMPLES[0] ? 0 : Infinity });
}

new Finder(CATALOGUE, (entry) => {
  const found = lessonsOn(entry, written);
  lessons = new Map([
    [entry.mnemonic.toUpperCase(), found],
    ['Examples', written],
  ]);
  openLesson(found[0]);
});

async function followLink(): Promise<void> {
  const { hash } = location;
  if (!hash) return;
  try {
    open(await fromFragment(hash));
    history.replaceState(null, '', hash);
  } catch (error) {
    showNotice(`${(error as Error).message} The program in the editor is unchanged.`);
  }
}

async function copyLink(): Promise<void> {
  try {
    history.replaceState(null, '', await toFragment(workbench.contents));
  } catch (error) {
    return showNotice((error as Error).message);
  }
  const { href } = location;
  const isCopied = await navigator.clipboard?.writeText(href).then(
    () => true,
    () => false,
  );
  const lead = isCopied ? 'Copied a link' : 'The address bar has a link';
  if (location.href === href) showNotice(`${lead} that holds this program, its inputs and its vector length.`);
}

const commands: Readonly<Record<string, () => unknown>> = {
  run: () => workbench.runOrStop(),
  step: () => workbench.step(),
  back: () => workbench.stepBack(),
  reset: () => workbench.reset(),
  break: () => workbench.editor.toggleBreakpoint(),
  clear: () => workbench.setInputs([]),
  search: () => byId('search').focus(),
  share: copyLink,
  dismiss: () => showNotice(''),
};

function commandOf({ key, ctrlKey, metaKey, shiftKey, altKey }: KeyboardEvent): string | undefined {
  if (key === 'Enter' && (ctrlKey || metaKey)) return shiftKey ? 'reset' : 'run';
  if (key === 'k' && (ctrlKey || metaKey)) return 'search';
  return ctrlKey || metaKey || shiftKey || altKey ? undefined : { F8: 'back', F9: 'break', F10: 'step' }[key];
}

for (const [id, command] of Object.entries(commands)) byId(id).addEventListener('click', command);
addEventListener(
  'keydown',
  (event) => {
    const command = commandOf(event);
    if (!command) return;
    event.preventDefault();
    event.stopPropagation();
    workbench.inspector.finishEditing();
    commands[command]();
  },
  { capture: true },
);
addEventListener('hashchange', followLink);
addEventListener('storage', showMenu);

workbench.open(shelf.resume({ source: EXAMPLES[0], vl: DEFAULT_VL, svl: DEFAULT_SVL, inputs: [], count: 0 }));
followLink();
