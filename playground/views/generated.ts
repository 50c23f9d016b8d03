import { EditorState } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { currentLine, setCurrentLine } from '../current-line.js';
import { javaScriptLanguage } from '../highlight.js';
import type { Session } from '../session.js';
import { byId } from './dom.js';

const view = new EditorView({
  parent: byId('generated'),
  extensions: [
    javaScriptLanguage,
    currentLine,
    EditorView.lineWrapping,
    EditorState.readOnly.of(true),
    EditorView.contentAttributes.of({ 'aria-label': 'Generated JavaScript' }),
  ],
});

function noteOn({ generated, machine }: Session): string {
  if (generated.isPreview) return `A preview at ${machine.vl} bits. Run the program to see the code of the whole run.`;
  const { wasm, instructions } = machine.stats;
  const share = Math.floor((100 * wasm) / instructions);
  const way = wasm > 0 ? `${share}% of the instructions ran as the same code in WebAssembly.` : '';
  return `The JavaScript of this run, at ${machine.vl} bits. ${way}`;
}

/** Changes only the text that differs, so that the reader keeps their place. */
export function showGenerated(session: Session): void {
  const old = view.state.doc.toString();
  const text = session.generated.code.text || '// Nothing here is translated.';
  let from = 0;
  while (from < text.length && text[from] === old[from]) from++;
  const { scrollTop } = view.scrollDOM;
  view.dispatch({ changes: { from, to: old.length, insert: text.slice(from) }, effects: setCurrentLine.of(undefined) });
  view.scrollDOM.scrollTop = scrollTop;
  byId('generated-note').textContent = noteOn(session);
}

/** Brings the code for an instruction to the top, by the comment that gives its address. */
export function revealGenerated(pc: number): void {
  const { doc } = view.state;
  const position = doc.toString().indexOf(`// ${pc.toString(16)} `);
  view.dispatch({ effects: setCurrentLine.of(position < 0 ? undefined : doc.lineAt(position).number) });
  if (position >= 0) view.scrollDOM.scrollTop = view.lineBlockAt(position).top - view.defaultLineHeight;
}
