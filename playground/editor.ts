import { defaultKeymap, history, historyKeymap, isolateHistory } from '@codemirror/commands';
import { setDiagnostics } from '@codemirror/lint';
import {
  Annotation,
  type ChangeSet,
  type EditorState,
  type Extension,
  RangeSet,
  StateEffect,
  StateField,
  Transaction,
} from '@codemirror/state';
import {
  type BlockInfo,
  EditorView,
  GutterMarker,
  gutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from '@codemirror/view';
import type { AssemblyError } from '../src/index.js';
import { currentLine, setCurrentLine } from './current-line.js';
import { assemblyLanguage } from './highlight.js';

class BreakpointMarker extends GutterMarker {
  override elementClass = 'breakpoint';
}

const BREAKPOINT = new BreakpointMarker();

const setBreakpoints = StateEffect.define<readonly number[]>();

const breakpoints = StateField.define<RangeSet<GutterMarker>>({
  create: () => RangeSet.empty,
  update(markers, { changes, effects, newDoc }): RangeSet<GutterMarker> {
    const lines = effects.find((effect) => effect.is(setBreakpoints))?.value as number[] | undefined;
    const starts = lines?.map((line) => newDoc.line(line).from) ?? [];
    for (const cursor = markers.iter(); !lines && cursor.value; cursor.next()) {
      starts.push(newDoc.lineAt(changes.mapPos(cursor.from, 1)).from);
    }
    return RangeSet.of(
      [...new Set(starts)].map((start) => BREAKPOINT.range(start)),
      true,
    );
  },
});

function breakpointLines(state: EditorState): number[] {
  const lines: number[] = [];
  state.field(breakpoints).between(0, state.doc.length, (from) => void lines.push(state.doc.lineAt(from).number));
  return lines;
}

/** Marks a change that opens a program, and is not the user's typing. */
const opening = Annotation.define<true>();

function replacesAll(changes: ChangeSet): boolean {
  let keepsSome = false;
  changes.iterGaps(() => (keepsSome = true));
  return !keepsSome;
}

export interface EditorEvents {
  /** The user has changed the text. `isWhole` says that the change took the place of all of it. */
  readonly onEdit: (isWhole: boolean) => void;
  readonly onBreakpoints: () => void;
}

/** The assembly editor, with breakpoints, the current line and the place of an error. */
export class Editor {
  readonly #view: EditorView;
  readonly #events: EditorEvents;

  constructor(parent: HTMLElement, events: EditorEvents, help: Extension) {
    const domEventHandlers = { click: (_: EditorView, line: BlockInfo): boolean => this.toggleBreakpoint(line.from) };
    this.#events = events;
    this.#view = new EditorView({
      parent,
      extensions: [
        breakpoints,
        currentLine,
        gutter({ class: 'breakpoints', markers: (view) => view.state.field(breakpoints), domEventHandlers }),
        lineNumbers({ domEventHandlers }),
        assemblyLanguage,
        help,
        highlightSpecialChars(),
        history(),
        keymap.of([...defaultKeymap, ...historyKeymap]),
        EditorView.contentAttributes.of({ 'aria-label': 'Assembly' }),
        EditorView.updateListener.of(({ docChanged, changes, transactions }) => {
          const isTyped = docChanged && !transactions.some((it) => it.annotation(opening));
          if (isTyped) events.onEdit(replacesAll(changes));
        }),
      ],
    });
  }

  get source(): string {
    return this.#view.state.doc.toString();
  }

  get breakpoints(): number[] {
    return breakpointLines(this.#view.state);
  }

  /** Puts in another program, as one change that can be undone. */
  replace(source: string): void {
    const { length } = this.#view.state.doc;
    this.#view.dispatch({
      changes: { from: 0, to: length, insert: source },
      selection: { anchor: 0 },
      effects: setBreakpoints.of([]),
      // There is no going back to the empty editor that the page starts with.
      annotations: [opening.of(true), isolateHistory.of('full'), Transaction.addToHistory.of(length > 0)],
      scrollIntoView: true,
    });
  }

  toggleBreakpoint(position: number = this.#view.state.selection.main.head): true {
    const lines = new Set(this.breakpoints);
    const line = this.#view.state.doc.lineAt(position).number;
    if (!lines.delete(line)) lines.add(line);
    this.#view.dispatch({ effects: setBreakpoints.of([...lines]) });
    this.#events.onBreakpoints();
    return true;
  }

  markLine(line: number | undefined): void {
    this.#view.dispatch({ effects: setCurrentLine.of(line) });
  }

  /** Scrolls the editor to a line, but never the page, where the user may be watching a register. */
  reveal(line: number): void {
    const { scrollDOM, state } = this.#view;
    const { top, height } = this.#view.lineBlockAt(state.doc.line(line).from);
    const least = top + 3 * height - scrollDOM.clientHeight;
    scrollDOM.scrollTop = Math.min(Math.max(scrollDOM.scrollTop, least), top - height);
  }

  markError(error: AssemblyError | undefined): void {
    const { state } = this.#view;
    const diagnostics = (error ? [error] : []).map(({ line, column, reason }) => {
      const { from: start, to: end } = state.doc.line(Math.min(line, state.doc.lines));
      const from = Math.min(start + column - 1, end);
      return { from, to: state.wordAt(from)?.to ?? from, severity: 'error' as const, message: reason };
    });
    this.#view.dispatch(setDiagnostics(state, diagnostics));
  }
}
