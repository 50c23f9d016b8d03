import { explain } from '../explanation.js';
import { LANE_TYPES, type LaneType, laneName } from '../lanes.js';
import { registerTypes } from '../operands.js';
import type { Session } from '../session.js';
import { stateOf } from '../state.js';
import { showArray } from './array.js';
import { byId, type Cell, cellOf } from './dom.js';
import { showExplanation } from './explanation.js';
import { LaneCursor, type LaneEvents } from './lane-cursor.js';
import { memoryGrid } from './memory.js';
import { flags, generalRegisters } from './scalars.js';
import { showNotice } from './status.js';
import { vectorGrid } from './vectors.js';

/** The width of a monospaced character, as a share of the font's size. */
const CHARACTER_WIDTH = 0.61;

/** An instruction that uses ZA, ZT0, SME's modes or the streaming length. */
const USES_SME = /^(smst|rdsvl|adds[vp]l)|\b(za|zt0|svcr)/i;

/** The panels of registers and memory, and the controls that choose what they show. */
export class Inspector {
  readonly #laneType = byId<HTMLSelectElement>('lane-type');
  readonly #memoryType = byId<HTMLSelectElement>('memory-type');
  readonly #place = byId<HTMLInputElement>('place');
  readonly #showAll = byId<HTMLInputElement>('show-all');
  readonly #cursor: LaneCursor;
  #session: Session | undefined;
  /** The type of each register that the program names. */
  #guessed = new Map<string, LaneType>();
  /** The type of each Z and P register on show, and of ZA and ZT0 if they are. */
  #shown = new Map<string, LaneType>();

  constructor(onEdit: LaneEvents['onEdit']) {
    for (const select of [this.#laneType, this.#memoryType]) {
      select.append(new Option('auto', ''), ...LANE_TYPES.map((type) => new Option(type)));
    }
    for (const control of [this.#laneType, this.#memoryType, this.#place, this.#showAll, byId('tile')]) {
      control.addEventListener('input', () => this.render());
    }
    this.#cursor = new LaneCursor(byId('inspector'), {
      onSelect: () => this.#explain(),
      onEdit,
      onLoss: (cell, reason) => showNotice(`${laneName(cell)} was not changed. ${reason}`),
    });
    // A phone's keyboard resizes the page as an edit begins.
    addEventListener('resize', () => this.#cursor.isEditing || this.render());
  }

  attach(session: Session): void {
    const { instructions, data } = session.program;
    const labels = data.map(({ label }) => label);
    if (session.program !== this.#session?.program) this.#cursor.selected = undefined;
    this.#session = session;
    this.#guessed = registerTypes(instructions.values());
    if ([...instructions.values()].some((text) => /^(ld[fn]f|\w+ffr)/.test(text))) this.#guessed.set('ffr', 'i8');
    byId('sme').hidden = ![...instructions.values()].some((text) => USES_SME.test(text));
    this.#place.placeholder = labels[0] ?? 'sp';
    byId('places').replaceChildren(...[...labels, 'sp'].map((label) => new Option(label)));
  }

  /** Sets the value that is being typed into a lane, if one is. */
  finishEditing(): void {
    this.#cursor.finishEditing();
  }

  typeOf(register: string): LaneType {
    return (this.#laneType.value as LaneType) || (this.#guessed.get(register) ?? 'i8');
  }

  render(): void {
    const session = this.#session;
    if (!session || byId('inspector').hidden) return;
    const now = stateOf(session.machine);
    const isShown = (name: string): boolean =>
      this.#showAll.checked || this.#guessed.has(name) || session.inputs.some(({ register }) => register === name);
    const typed = (names: string[]): Map<string, LaneType> =>
      new Map(names.filter(isShown).map((name) => [name, this.typeOf(name)]));
    const registers = typed([...now.vectors.keys()].filter((name) => !/^z[at]/.test(name)));
    this.#shown = new Map([...registers, ...typed(['za', 'zt0'])]);
    const memoryType = (this.#memoryType.value as LaneType) || this.#guessed;
    const place = this.#place.value.trim() || this.#place.placeholder;
    const vectors = byId('vectors');
    const characters = vectors.clientWidth / (CHARACTER_WIDTH * Number.parseFloat(getComputedStyle(vectors).fontSize));
    this.#cursor.keepWhile(() => {
      vectors.replaceChildren(vectorGrid(session, now, registers, characters));
      showArray(session, now, this.#shown);
      byId('general').replaceChildren(...generalRegisters(now, session.before, isShown));
      byId('flags').replaceChildren(...flags(now, session.before));
      byId('memory').replaceChildren(memoryGrid(session, now, place, memoryType));
    });
    for (const node of byId('inspector').querySelectorAll('.lane[role]'))
      node.classList.toggle('input', session.hasInput(cellOf(node) as Cell));
    this.#explain();
  }

  #explain(): void {
    const [session, lane] = [this.#session, this.#cursor.selected];
    const isTraced = session && !session.isRunning && lane && /^[zp]/.test(lane.register);
    showExplanation(isTraced ? explain(session, lane, this.#shown) : undefined);
  }
}
