import type { Entry } from './catalogue/entry.js';
import { type Lesson, lessonsOn, writtenLesson } from './catalogue/lessons.js';
import { loadDraft, saveDraft } from './draft.js';
import { fromFragment, toFragment, VECTOR_LENGTHS } from './link.js';
import { byId } from './views/dom.js';
import { Finder } from './views/finder.js';
import { showNotice } from './views/status.js';
import { Workbench } from './workbench.js';

/** The build puts these here: the files in examples/, and every instruction of the table. */
declare const EXAMPLES: readonly string[];
declare const CATALOGUE: readonly Entry[];

const DEFAULT_VL = 256;

const examples = byId<HTMLSelectElement>('examples');
const written = EXAMPLES.map(writtenLesson);
/** What the menu of examples offers: the forms of the instruction that was last chosen, and all that are written. */
let lessons: readonly Lesson[] = [];
offer(written);
byId('vl').append(...VECTOR_LENGTHS.map((vl) => new Option(`${vl} bits`, String(vl))));

const workbench = new Workbench(loadDraft() ?? { source: EXAMPLES[0], vl: DEFAULT_VL }, CATALOGUE, () => {
  saveDraft(workbench.contents);
  nameExample();
  // A link in the address bar no longer holds what the page does.
  if (location.hash) history.replaceState(null, '', location.pathname + location.search);
});

function offer(...groups: readonly (readonly Lesson[])[]): void {
  lessons = groups.flat();
  const options = groups.flatMap((group) => [
    document.createElement('hr'),
    ...group.map(({ title }) => new Option(title)),
  ]);
  examples.replaceChildren(examples.options[0], ...options);
}

/** The menu's first entry stands for any other program. */
function nameExample(): void {
  const { source } = workbench.editor;
  examples.selectedIndex = lessons.findIndex((lesson) => lesson.source === source) + 1;
}

function openLesson({ source }: Lesson): void {
  workbench.open({ ...workbench.contents, source });
  // The first example is a loop, to be stepped from its start.
  if (source !== EXAMPLES[0]) workbench.stepToEnd();
}

new Finder(CATALOGUE, (entry) => {
  offer(lessonsOn(entry, written), written);
  openLesson(lessons[0]);
});

async function followLink(): Promise<void> {
  const { hash } = location;
  if (!hash) return;
  try {
    workbench.open(await fromFragment(hash));
    history.replaceState(null, '', hash);
    showNotice('');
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
  try {
    await navigator.clipboard.writeText(location.href);
    showNotice('Copied a link that holds this program and its vector length.');
  } catch {
    showNotice('The link is in the address bar. It holds this program and its vector length.');
  }
}

const commands: Readonly<Record<string, () => unknown>> = {
  run: () => workbench.runOrStop(),
  step: () => workbench.step(),
  back: () => workbench.stepBack(),
  reset: () => workbench.reset(),
  break: () => workbench.editor.toggleBreakpoint(),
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
    commands[command]();
  },
  { capture: true },
);
examples.addEventListener('change', () => openLesson(lessons[examples.selectedIndex - 1]));
addEventListener('hashchange', followLink);
nameExample();
followLink();
