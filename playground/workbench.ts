import { AssemblyError, type Machine } from '../src/index.js';
import type { Entry } from './catalogue/entry.js';
import { Editor } from './editor.js';
import { editorHelp } from './help.js';
import type { Shared } from './link.js';
import { Program } from './program.js';
import { Session } from './session.js';
import { describeRegister } from './state.js';
import { byId } from './views/dom.js';
import { revealGenerated, showGenerated } from './views/generated.js';
import { Inspector } from './views/inspector.js';
import { showSessionStatus, showStatus } from './views/status.js';

const TYPING_PAUSE_MS = 250;
const RUNNING_REFRESH_MS = 250;
const MOST_EXAMPLE_STEPS = 100;

/** Keeps the editor, the machine and the views in step. */
export class Workbench {
  readonly editor: Editor;
  readonly #inspector = new Inspector((register, change) => this.#edit(register, change));
  readonly #vl = byId<HTMLSelectElement>('vl');
  /** There is none while the text has an error, or has just been edited. */
  #session: Session | undefined;
  #pendingReset: number | undefined;

  constructor({ source, vl }: Shared, catalogue: readonly Entry[], onChange: () => void) {
    this.#vl.value = String(vl);
    this.#vl.addEventListener('change', () => {
      const wasFinished = this.#session?.isFinished;
      this.reset();
      if (wasFinished) this.stepToEnd();
      onChange();
    });
    const help = editorHelp(
      catalogue,
      (name) => this.#session && describeRegister(this.#session.machine, name, this.#inspector.typeOf(name)),
    );
    const events = {
      onBreakpoints: () => this.#session?.setBreakpoints(this.editor.breakpoints),
      onEdit: () => {
        this.#endSession();
        this.#pendingReset = window.setTimeout(() => this.reset(), TYPING_PAUSE_MS);
        onChange();
      },
    };
    this.editor = new Editor(byId('editor'), source, events, help);
    this.reset();
  }

  get contents(): Shared {
    return { source: this.editor.source, vl: Number(this.#vl.value) };
  }

  open({ source, vl }: Shared): void {
    this.#vl.value = String(vl);
    byId<HTMLInputElement>('place').value = '';
    this.editor.replace(source);
    this.reset();
  }

  reset(): void {
    const { source, vl } = this.contents;
    this.#endSession();
    try {
      const program = new Program(source);
      showGenerated(program.translate(vl), vl);
      this.#session = new Session(program, vl);
      this.#session.setBreakpoints(this.editor.breakpoints);
      this.#inspector.attach(this.#session);
      this.editor.markError(undefined);
    } catch (error) {
      this.editor.markError(error instanceof AssemblyError ? error : undefined);
      showStatus((error as Error).message.replace(/^line/, 'Line'), true);
    }
    this.#render();
  }

  step(): void {
    const session = this.#readySession();
    if (!session || session.isRunning || session.isFinished) return;
    session.step();
    this.#renderStop();
  }

  /** Steps through a short example, so that only what its last instruction wrote is marked as changed. */
  stepToEnd(): void {
    const session = this.#session;
    if (!session) return;
    while (!session.isFinished && session.count < MOST_EXAMPLE_STEPS && !session.stop?.message) session.step();
    this.#renderStop();
  }

  stepBack(): void {
    if (!this.#session?.canStepBack) return;
    this.#session.stepBack();
    this.#renderStop();
  }

  async runOrStop(): Promise<void> {
    if (this.#session?.isRunning) return this.#session.interrupt();
    const session = this.#readySession();
    if (!session) return;
    const refresh = setInterval(() => this.#render(), RUNNING_REFRESH_MS);
    const run = session.run();
    this.#render();
    await run.finally(() => clearInterval(refresh));
    if (session === this.#session) this.#renderStop();
  }

  #edit(register: string, change: (machine: Machine) => void): void {
    if (!this.#session || this.#session.isRunning) return;
    this.#session.tryOut(register, change);
    this.#render();
  }

  /** A session of the text as it is now. One that has finished starts again. */
  #readySession(): Session | undefined {
    if (!this.#session || this.#session.isFinished) this.reset();
    return this.#session;
  }

  #endSession(): void {
    clearTimeout(this.#pendingReset);
    this.#session?.interrupt();
    this.#session = undefined;
  }

  #renderStop(): void {
    this.#render();
    if (!this.#session) return;
    const { line, machine } = this.#session;
    if (line) this.editor.reveal(line);
    revealGenerated(machine.cpu.pc);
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
    this.#inspector.render();
  }
}
