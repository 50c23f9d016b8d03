import { AssemblyError } from '../src/index.js';
import type { Entry } from './catalogue/entry.js';
import { Editor } from './editor.js';
import { editorHelp } from './help.js';
import { bitAt, type Input, withInput } from './inputs.js';
import { parseLane } from './lanes.js';
import { MAX_COUNT, type Shared } from './link.js';
import { Program } from './program.js';
import { Session } from './session.js';
import { describeRegister, type State, stateOf } from './state.js';
import { byId, type Cell } from './views/dom.js';
import { revealGenerated, showGenerated } from './views/generated.js';
import { showInputs } from './views/inputs.js';
import { Inspector } from './views/inspector.js';
import { showSessionStatus, showStatus } from './views/status.js';
import { connectTabs } from './views/tabs.js';

const TYPING_PAUSE_MS = 250;
const RUNNING_REFRESH_MS = 250;

export interface WorkbenchEvents {
  /** The user has changed the text, the inputs or a vector length. `isNew` says that none of the old text is left. */
  readonly onChange: (isNew: boolean) => void;
  /** The program has come to rest somewhere. */
  readonly onStop: () => void;
}

/** Keeps the editor, the machine and the views in step. */
export class Workbench {
  readonly editor: Editor;
  readonly inspector = new Inspector((cell, text) => this.#edit(cell, text));
  readonly #vl = byId<HTMLSelectElement>('vl');
  readonly #svl = byId<HTMLSelectElement>('svl');
  #inputs: readonly Input[] = [];
  #program: Program | undefined;
  /** There is none while the text has an error, or has just been edited. */
  #session: Session | undefined;
  #pendingReset: number | undefined;

  constructor(
    catalogue: readonly Entry[],
    private readonly events: WorkbenchEvents,
  ) {
    for (const length of [this.#vl, this.#svl])
      length.addEventListener('change', () => {
        // At another length, only the end of a program is the same place.
        this.#restart(this.#place === Infinity ? Infinity : 0);
        events.onChange(false);
      });
    const help = editorHelp(
      catalogue,
      (name) => this.#session && describeRegister(this.#session.machine, name, this.inspector.typeOf(name)),
    );
    const onEdit = (isNew: boolean): void => {
      this.#endSession();
      this.#pendingReset = window.setTimeout(() => this.reset(), TYPING_PAUSE_MS);
      events.onChange(isNew);
    };
    const onBreakpoints = (): void => this.#session?.setBreakpoints(this.editor.breakpoints);
    this.editor = new Editor(byId('editor'), { onEdit, onBreakpoints }, help);
    connectTabs(() => this.#renderStop());
  }

  get contents(): Shared {
    const count = this.#session?.count ?? 0;
    const [source, vl, svl] = [this.editor.source, Number(this.#vl.value), Number(this.#svl.value)];
    return { source, vl, svl, inputs: this.#inputs, count: count <= MAX_COUNT ? count : 0 };
  }

  /** The count at which the program has paused, or Infinity if it goes, or has gone, as far as it can. */
  get #place(): number {
    const session = this.#session;
    return session?.isFinished || session?.isRunning || session?.stop?.message ? Infinity : (session?.count ?? 0);
  }

  open({ source, vl, svl, inputs, count }: Shared): void {
    this.inspector.finishEditing();
    this.#vl.value = String(vl);
    this.#svl.value = String(svl);
    this.#inputs = inputs;
    for (const id of ['place', 'tile']) byId<HTMLInputElement>(id).value = '';
    this.editor.replace(source);
    this.#restart(count);
  }

  reset(): void {
    this.#restart(0);
  }

  /** Runs the program again with other inputs, to where it was, and marks what they have changed. */
  setInputs(inputs: readonly Input[]): void {
    this.#inputs = inputs;
    this.#restart(this.#place, this.#session && stateOf(this.#session.machine));
    this.events.onChange(false);
  }

  step(): void {
    const session = this.#readySession();
    if (!session || session.isRunning || session.isFinished) return;
    session.step();
    this.#renderStop();
  }

  stepBack(): void {
    if (!this.#session?.canStepBack) return;
    this.#session.stepBack();
    this.#renderStop();
  }

  runOrStop(): void {
    if (this.#session?.isRunning) this.#session.interrupt();
    else if (this.#readySession()) this.#follow(this.#session?.run());
  }

  /** Sets a cell to some text, or flips its bit. Throws a RangeError if the text does not fit. */
  #edit(cell: Cell, text: string | undefined): void {
    const session = this.#session;
    if (!session || session.isRunning) return;
    const { register, offset, type } = cell;
    const value = text ?? String(1 - bitAt(session.machine.cpu, cell));
    parseLane(value, type);
    this.setInputs(
      withInput(this.#inputs, { register, offset, type, value, after: session.momentOf(register, offset) }),
    );
  }

  /** Starts a session of the text as it is now, and runs it to a count. */
  #restart(count: number, before?: State): void {
    const { source, vl, svl, inputs } = this.contents;
    this.#endSession();
    try {
      if (this.#program?.source !== source) this.#program = new Program(source);
      this.#session = new Session(this.#program, vl, inputs, svl);
      this.#session.setBreakpoints(this.editor.breakpoints);
      this.inspector.attach(this.#session);
      this.editor.markError(undefined);
    } catch (error) {
      this.editor.markError(error instanceof AssemblyError ? error : undefined);
      showStatus((error as Error).message.replace(/^line/, 'Line'), true);
    }
    if (count > 0 || before) this.#follow(this.#session?.runTo(count, before));
    else this.#rest();
  }

  /** Shows a run as it goes, and where it stops. */
  async #follow(run: Promise<void> | undefined): Promise<void> {
    const session = this.#session;
    if (session?.isRunning) {
      const refresh = setInterval(() => this.#render(), RUNNING_REFRESH_MS);
      this.#render();
      await run?.finally(() => clearInterval(refresh));
    }
    if (session === this.#session) this.#renderStop();
  }

  /** A session of the text as it is now. One that has finished starts again. */
  #readySession(): Session | undefined {
    if (!this.#session || this.#session.isFinished) this.reset();
    return this.#session;
  }

  #endSession(): void {
    clearTimeout(this.#pendingReset);
    this.#session?.abandon();
    this.#session = undefined;
  }

  /** Like `#rest`, and scrolls to the next instruction. */
  #renderStop(): void {
    this.#rest();
    if (!this.#session) return;
    const { line, machine } = this.#session;
    if (line) this.editor.reveal(line);
    revealGenerated(machine.cpu.pc);
  }

  #rest(): void {
    this.#render();
    this.events.onStop();
  }

  #render(): void {
    const session = this.#session;
    const isRunning = session?.isRunning ?? false;
    byId('run').textContent = isRunning ? 'Stop' : 'Run';
    byId('status').ariaBusy = String(isRunning);
    byId<HTMLButtonElement>('step').disabled = isRunning;
    byId('back').ariaDisabled = String(!session?.canStepBack);
    byId('inspector').classList.toggle('frozen', isRunning || !session);
    document.body.classList.toggle('stale', !session);
    this.editor.markLine(isRunning ? undefined : session?.line);
    if (!session) return;
    showSessionStatus(session);
    showInputs(session, (input) => this.setInputs(this.#inputs.filter((other) => other !== input)));
    if (byId('inspector').hidden) showGenerated(session);
    else this.inspector.render();
  }
}
