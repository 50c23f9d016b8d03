import { arrayRow, bytesOf, type LaneType, letterOf, range, SEGMENT_BYTES, sliceName } from '../lanes.js';
import type { Session } from '../session.js';
import { STREAMING, type State, ZA_ON } from '../state.js';
import { byId, element } from './dom.js';
import { vectorLanes } from './vectors.js';

/** More would make each step slow, so a larger tile is shown a part at a time. */
const MOST_CELLS = 4096;

/** Some rows of ZA, as the menu offers them. */
interface Part {
  readonly title: string;
  readonly rows: readonly number[];
}

/** All of ZA, and then each tile whose elements have a size. */
function partsOf(svl: number, size: number): Part[] {
  const [height, letter] = [svl / 8, letterOf(size)];
  const tiles = range(size).map((tile) => ({ title: `za${tile}.${letter}`, rows: range(height, size, tile) }));
  const most = (MOST_CELLS * size) / height;
  return [{ title: 'all of ZA', rows: range(height) }, ...tiles].flatMap(({ title, rows }) =>
    range(rows.length, most).map((first) => ({
      title: rows.length > most ? `${title}, rows ${first}–${first + most - 1}` : title,
      rows: rows.slice(first, first + most),
    })),
  );
}

/** Fills the menu, and gives the user's choice, or else the tile that the program names last. */
function choosePart({ machine, program }: Session, size: number): Part {
  const menu = byId<HTMLSelectElement>('tile');
  const parts = partsOf(machine.svl, size);
  const chosen = parts.find(({ title }) => title === menu.value);
  menu.replaceChildren(new Option('auto', ''), ...parts.map(({ title }) => new Option(title)));
  menu.value = chosen?.title ?? '';
  const [, tile, letter] =
    [...[...program.instructions.values()].join().matchAll(/\b(za\d*)[hv]?(\.\w)/g)].at(-1) ?? [];
  return chosen ?? parts.find(({ title }) => title.startsWith(tile + letter)) ?? parts[0];
}

function row(register: string, name: (Node | string)[], lanes: readonly HTMLElement[]): HTMLElement {
  const node = element('div', 'row', element('div', 'name', ...name), ...lanes);
  node.dataset.register = register;
  return node;
}

function grid(columns: number, rows: readonly HTMLElement[]): HTMLElement {
  const node = element('div', 'grid cells', ...rows);
  node.style.setProperty('--segments', String(columns));
  return node;
}

function tileGrid(session: Session, now: State, type: LaneType): HTMLElement {
  const size = bytesOf(type);
  const columns = range(session.machine.svl / 8 / size).map((column) => element('div', 'ruler', String(column)));
  const rows = choosePart(session, size).rows.map((number) => {
    const register = arrayRow(number);
    const name = [sliceName(number, size), element('small', '', register)];
    return row(register, name, vectorLanes(session, now, register, type));
  });
  return grid(columns.length, [row('za', ['za', element('small', '', type)], columns), ...rows]);
}

/** ZT0, a segment to each line. */
function tableGrid(session: Session, now: State, type: LaneType): HTMLElement {
  const lanes = vectorLanes(session, now, 'zt0', type);
  const across = SEGMENT_BYTES / bytesOf(type);
  const rows = range(lanes.length, across).map((first) =>
    row('zt0', [`zt0[${first}]`, element('small', '', type)], lanes.slice(first, first + across)),
  );
  return grid(across, rows);
}

/** SME's modes, and those of ZA and ZT0 that have a type. */
export function showArray(session: Session, now: State, types: ReadonlyMap<string, LaneType>): void {
  const state = (bit: number): string => (now.svcr & bit ? 'on' : 'off');
  byId('modes').textContent = `Streaming mode is ${state(STREAMING)}. ZA is ${state(ZA_ON)}.`;
  const [za, zt0] = ['za', 'zt0'].map((name) => (now.svcr & ZA_ON ? types.get(name) : undefined));
  byId('tile-choice').hidden = !za;
  byId('array').replaceChildren(...(za ? [tileGrid(session, now, za)] : []));
  byId('table').replaceChildren(...(zt0 ? [tableGrid(session, now, zt0)] : []));
}
