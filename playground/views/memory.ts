import { addressOf } from '../address.js';
import { bytesOf, hex, type LaneType, range, SEGMENT_BYTES } from '../lanes.js';
import { memoryTypes } from '../memory-types.js';
import type { Session } from '../session.js';
import type { State } from '../state.js';
import { asCell, element, laneElement } from './dom.js';

const ROWS = 8;

/** One type for all of memory, or else the types of the registers, from which to guess. */
export type MemoryType = LaneType | ReadonlyMap<string, LaneType>;

/** Rows of 16 bytes from an address, or from the last rows of a mapping that ends soon after it. */
function rowsAt(session: Session, now: State, address: number, wanted: MemoryType): HTMLElement[] {
  const index = now.memory.findIndex(({ start, bytes }) => address >= start && address <= start + bytes.length);
  if (index < 0) throw new RangeError(`Nothing is mapped at ${hex(address)}.`);
  const { start, bytes } = now.memory[index];
  const before = session.before.memory[index].bytes;
  const first =
    address - SEGMENT_BYTES * Math.max(0, ROWS - Math.floor((start + bytes.length - address) / SEGMENT_BYTES));
  const end = first + ROWS * SEGMENT_BYTES;
  const typeAt = typeof wanted === 'string' ? () => wanted : memoryTypes(session, wanted, first, end);
  return range(end, SEGMENT_BYTES, first).map((row) => {
    const cells: HTMLElement[] = [];
    const types = new Set<LaneType>();
    for (let at = row, size = 0; at < row + SEGMENT_BYTES; at += size) {
      const type = at + bytesOf(typeAt(at)) <= row + SEGMENT_BYTES ? typeAt(at) : 'x8';
      const node = laneElement(bytes, before, at - start, type);
      size = bytesOf(type);
      node.style.gridColumn = `span ${size}`;
      node.title = `${type} at ${hex(at)}`;
      types.add(type);
      cells.push(asCell(node, { register: 'memory', offset: at, size, type }));
    }
    const labels = [...session.program.assembly.symbols].filter(([, at]) => at >= row && at < row + SEGMENT_BYTES);
    const notes = labels.map(([label, at]) => (at === row ? label : `+${at - row} ${label}`));
    const name = element('div', 'name', hex(row), element('small', '', [...types].join(' ')));
    name.append(element('small', 'labels', notes.join(', ')));
    return element(
      'div',
      'row',
      name,
      element('div', cells.length === SEGMENT_BYTES ? 'segment crowded' : 'segment', ...cells),
    );
  });
}

export function memoryGrid(session: Session, now: State, place: string, type: MemoryType): HTMLElement {
  try {
    const address = addressOf(place, session.program.assembly.symbols, now);
    return element('div', 'grid', ...rowsAt(session, now, address, type));
  } catch (error) {
    if (error instanceof RangeError) return element('p', 'empty', error.message);
    throw error;
  }
}
