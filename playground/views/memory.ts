import { bytesOf, hex, type LaneType, range, SEGMENT_BYTES } from '../lanes.js';
import type { Session } from '../session.js';
import type { State } from '../state.js';
import { asCell, element, laneElement } from './dom.js';

const ROWS = 8;

/** The address that a label, a register or a number stands for. */
function resolve(place: string, symbols: ReadonlyMap<string, number>, now: State): number {
  const register = /^x(\d+)$/i.exec(place)?.[1];
  return symbols.get(place) ?? Number(register ? now.x[Number(register)] : /^sp$/i.test(place) ? now.sp : place);
}

/** Rows of 16 bytes from a place, or from the last rows of a mapping that ends soon after it. */
export function memoryGrid(session: Session, now: State, place: string, type: LaneType): HTMLElement {
  const { symbols } = session.program.assembly;
  const address = resolve(place, symbols, now);
  if (!Number.isInteger(address) || address < 0) {
    return element('p', 'empty', 'Give a label, a register such as x0 or sp, or an address.');
  }
  const index = now.memory.findIndex(({ start, bytes }) => address >= start && address <= start + bytes.length);
  if (index < 0) return element('p', 'empty', `Nothing is mapped at ${hex(address)}.`);
  const { start, bytes } = now.memory[index];
  const before = session.before.memory[index].bytes;
  const offsets = range(ROWS).map((row) => address - start + row * SEGMENT_BYTES);
  const overrun = offsets.filter((offset) => offset + SEGMENT_BYTES > bytes.length).length * SEGMENT_BYTES;
  const rows = offsets.map((unclamped) => {
    const offset = unclamped - overrun;
    const labels = [...symbols].filter(([, at]) => at >= start + offset && at < start + offset + SEGMENT_BYTES);
    const note = labels.map(([label, at]) => (at === start + offset ? label : `+${at - start - offset} ${label}`));
    const cells = range(offset + SEGMENT_BYTES, bytesOf(type), offset).map((at) =>
      asCell(laneElement(bytes, before, at, type), {
        register: 'memory',
        offset: start + at,
        size: bytesOf(type),
        type,
      }),
    );
    const name = element('div', 'name', hex(start + offset), element('small', '', note.join(', ')));
    return element('div', 'row', name, element('div', 'segment', ...cells));
  });
  return element('div', 'grid', ...rows);
}
