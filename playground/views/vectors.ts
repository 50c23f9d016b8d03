import {
  bytesOf,
  isBitSet,
  isPredicate,
  type LaneType,
  laneName,
  laneText,
  letterOf,
  range,
  SEGMENT_BYTES,
} from '../lanes.js';
import type { Session } from '../session.js';
import { lengthOf, type State } from '../state.js';
import { asCell, element, laneElement } from './dom.js';

/** In characters: the column of names, and what a lane takes beside its text. */
const NAME_WIDTH = 9;
const LANE_PADDING = 1;
const SEGMENT_PADDING = 1.4;

interface Row {
  readonly register: string;
  readonly note: string;
  readonly laneBytes: number;
  readonly lanes: readonly HTMLElement[];
}

/** The lanes of a vector, a predicate, a row of ZA or ZT0. */
export function vectorLanes(session: Session, now: State, register: string, type: LaneType): HTMLElement[] {
  const size = bytesOf(type);
  const [bytes, before] = [now, session.before].map(({ vectors }) => vectors.get(register) ?? new Uint8Array());
  const vectorLane = (offset: number): HTMLElement => {
    const node = laneElement(bytes, before, offset, type);
    const isActive = session.seen.writeAt(register, offset)?.isActive(offset) ?? true;
    node.classList.toggle('inactive', !isActive);
    const bits = laneText(bytes, offset, `x${size * 8}` as LaneType);
    node.title = `${laneName({ register, offset, size })} = 0x${bits}${isActive ? '' : ', inactive'}`;
    return node;
  };
  const predicateLane = (offset: number): HTMLElement => {
    const isSet = isBitSet(bytes, offset);
    const node = element('span', `lane ${isSet ? 'on' : 'off'}`, isSet ? '1' : '0');
    node.classList.toggle('changed', isSet !== isBitSet(before, offset));
    return node;
  };
  const laneAt = isPredicate(register) ? predicateLane : vectorLane;
  return range(lengthOf(register, bytes), size).map((offset) =>
    asCell(laneAt(offset), { register, offset, size, type }),
  );
}

function rowOf(session: Session, now: State, register: string, type: LaneType): Row {
  const laneBytes = bytesOf(type);
  const note = isPredicate(register) ? `.${letterOf(laneBytes)}` : type;
  return { register, note, laneBytes, lanes: vectorLanes(session, now, register, type) };
}

/** How many bytes of a vector fit across: whole segments, or on a narrow screen half of one. */
function bytesAcross(rows: readonly Row[], characters: number): number {
  const widthOf = ({ lanes, laneBytes }: Row): number =>
    (Math.max(...lanes.map(({ textContent }) => textContent.length)) + LANE_PADDING) * (SEGMENT_BYTES / laneBytes);
  const segments = Math.floor((characters - NAME_WIDTH) / (Math.max(...rows.map(widthOf)) + SEGMENT_PADDING));
  return segments > 0 ? SEGMENT_BYTES * 2 ** Math.floor(Math.log2(segments)) : SEGMENT_BYTES / 2;
}

/** The same stretch of every register, in columns that start at these bytes. */
function band(rows: readonly Row[], columns: readonly number[], columnBytes: number): HTMLElement[] {
  const ruler = columns.map((at) => element('div', 'ruler', `bits ${8 * at}–${8 * (at + columnBytes) - 1}`));
  const registers = rows.map(({ register, note, laneBytes, lanes }) => {
    const parts = columns.map((at) =>
      element('div', 'segment', ...lanes.slice(at / laneBytes, (at + columnBytes) / laneBytes)),
    );
    const node = element('div', 'row', element('div', 'name', register, element('small', '', note)), ...parts);
    node.dataset.register = register;
    return node;
  });
  return [element('div', 'row', element('div', 'name'), ...ruler), ...registers];
}

/** The Z and P registers, with their lanes lined up. They wrap together, like the staves of a score. */
export function vectorGrid(
  session: Session,
  now: State,
  types: ReadonlyMap<string, LaneType>,
  characters: number,
): HTMLElement {
  const rows = [...types].map(([register, type]) => rowOf(session, now, register, type));
  if (rows.length === 0) return element('p', 'empty', 'This program names no vector or predicate register.');
  const vectorBytes = session.machine.cpu.z(0).length;
  const across = Math.min(vectorBytes, bytesAcross(rows, characters));
  const columnBytes = Math.min(across, SEGMENT_BYTES);
  const bands = range(vectorBytes, across).map((start) =>
    band(rows, range(Math.min(start + across, vectorBytes), columnBytes, start), columnBytes),
  );
  const grid = element('div', 'grid', ...bands.flat());
  grid.style.setProperty('--segments', String(across / columnBytes));
  return grid;
}
