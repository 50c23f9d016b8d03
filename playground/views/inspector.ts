import type { Machine } from '../../src/index.js';
import { explain } from '../explanation.js';
import { flipBit, LANE_TYPES, type LaneType, parseLane } from '../lanes.js';
import { registerTypes } from '../operands.js';
import type { Session } from '../session.js';
import { registerBytes, stateOf } from '../state.js';
import { byId, type Cell } from './dom.js';
import { showExplanation } from './explanation.js';
import { LaneCursor } from './lane-cursor.js';
import { memoryGrid } from './memory.js';
import { flags, generalRegisters } from './scalars.js';
import { vectorGrid } from './vectors.js';

/** The width of a monospaced character, as a share of the font's size. */
const CHARACTER_WIDTH = 0.61;

/** The change that sets a cell to some text, or flips its bit. Throws a RangeError if the text does not fit. */
function changeOf({ register, offset, type }: Cell, text: string | undefined): (machine: Machine) => void {
  const bytes = text === undefined ? undefined : parseLane(text, type);
  return ({ cpu }) => {
    if (register === 'nzcv') cpu.nzcv ^= 0b1000 >> offset;
    else if (!bytes) flipBit(registerBytes(cpu, register), offset);
    else if (register === 'sp') cpu.sp = new DataView(bytes.buffer).getBigUint64(0, true);
    else registerBytes(cpu, register).set(bytes, offset);
  };
}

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
  /** The type of each Z and P register on show. */
  #shown = new Map<string, LaneType>();

  constructor(onEdit: (register: string, change: (machine: Machine) => void) => void) {
    for (const select of [this.#laneType, this.#memoryType]) {
      select.append(new Option('auto', ''), ...LANE_TYPES.map((type) => new Option(type)));
    }
    for (const control of [this.#laneType, this.#memoryType, this.#place, this.#showAll]) {
      control.addEventListener('input', () => this.render());
    }
    this.#cursor = new LaneCursor(byId('inspector'), {
      onSelect: () => this.#explain(),
      onEdit: (cell, text) => onEdit(cell.register, changeOf(cell, text)),
    });
    // A phone's keyboard resizes the page as an edit begins.
    addEventListener('resize', () => this.#cursor.isEditing || this.render());
  }

  attach(session: Session): void {
    const { instructions, assembly } = session.program;
    const labels = [...assembly.symbols].filter(([, address]) => !instructions.has(address)).map(([label]) => label);
    this.#session = session;
    this.#cursor.selected = undefined;
    this.#guessed = registerTypes(instructions.values());
    if ([...instructions.values()].some((text) => /^(ld[fn]f|\w+ffr)/.test(text))) this.#guessed.set('ffr', 'i8');
    this.#place.placeholder = labels[0] ?? 'sp';
    byId('places').replaceChildren(...[...labels, 'sp'].map((label) => new Option(label)));
  }

  typeOf(register: string): LaneType {
    return (this.#laneType.value as LaneType) || (this.#guessed.get(register) ?? 'i8');
  }

  render(): void {
    const session = this.#session;
    if (!session) return;
    const now = stateOf(session.machine);
    const isShown = (name: string): boolean => this.#showAll.checked || this.#guessed.has(name);
    this.#shown = new Map([...now.vectors.keys()].filter(isShown).map((name) => [name, this.typeOf(name)]));
    const firstVectorType = [...this.#guessed].find(([name]) => name.startsWith('z'))?.[1];
    const memoryType = (this.#memoryType.value as LaneType) || (firstVectorType ?? 'x8');
    const place = this.#place.value.trim() || this.#place.placeholder;
    const vectors = byId('vectors');
    const characters = vectors.clientWidth / (CHARACTER_WIDTH * Number.parseFloat(getComputedStyle(vectors).fontSize));
    this.#cursor.keepWhile(() => {
      vectors.replaceChildren(vectorGrid(session, now, this.#shown, characters));
      byId('general').replaceChildren(...generalRegisters(now, session.before, isShown));
      byId('flags').replaceChildren(...flags(now, session.before));
      byId('memory').replaceChildren(memoryGrid(session, now, place, memoryType));
    });
    this.#explain();
  }

  #explain(): void {
    const [session, lane] = [this.#session, this.#cursor.selected];
    const isTraced = session && !session.isRunning && lane && /^[zp]/.test(lane.register);
    showExplanation(isTraced ? explain(session, lane, this.#shown) : undefined);
  }
}
