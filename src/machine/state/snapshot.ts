import type { Cpu } from '../../core/cpu.js';
import type { Memory } from '../../core/memory.js';
import { isZero } from '../../core/memory-contents.js';
import {
  ADDRESS_LIMIT,
  hex,
  MemoryLimitError,
  PAGE_SIZE,
  type Region,
  rightsText,
  type Span,
} from '../../core/memory-map.js';
import { checkBytes, mustBe } from '../arguments.js';
import { restoreRegisters, saveRegisters } from './saved-registers.js';
import { decodeState, encodeState, type SavedMapping, type SavedState } from './snapshot-format.js';

/** A machine's registers and memory at one moment. Hooks, devices and symbols are no part of it. */
export class Snapshot {
  readonly #state: SavedState;

  /** @internal */
  constructor(state: SavedState) {
    this.#state = state;
  }

  /** @internal */
  static stateOf(source: unknown): SavedState {
    if (source instanceof Snapshot) return source.#state;
    if (ArrayBuffer.isView(source) || source instanceof ArrayBuffer)
      return decodeState(checkBytes('a snapshot', source));
    throw mustBe('a snapshot', 'what snapshot() returned, or its bytes', source);
  }

  /** A versioned form to store or send, which `restore` also takes. */
  toBytes(): Uint8Array<ArrayBuffer> {
    return encodeState(this.#state);
  }
}

const memoryIn = (memory: Memory, { start, end }: Span): Region[] =>
  memory.layout
    .overlapping(start, end)
    .filter(({ device }) => !device)
    .map((region) => ({ ...region, start: Math.max(start, region.start), end: Math.min(end, region.end) }));

const EVERYWHERE: Span = { start: 0, end: ADDRESS_LIMIT };

function forEachPage(memory: Memory, visit: (address: number, words: Int32Array) => void): void {
  for (const { start, end, shift } of memoryIn(memory, EVERYWHERE)) {
    for (let address = start; address < end; address += PAGE_SIZE) {
      visit(address, new Int32Array(memory.buffer, address + shift, PAGE_SIZE / 4));
    }
  }
}

export function saveState(cpu: Cpu, callStack: Span | undefined): SavedState {
  const { memory, vl } = cpu;
  const pages = new Map<number, Uint8Array>();
  forEachPage(memory, (address, words) => {
    if (!isZero(words)) pages.set(address, new Uint8Array(words.slice().buffer));
  });
  return { vl, context: saveRegisters(cpu), callStack, mappings: memoryIn(memory, EVERYWHERE), pages };
}

/** Changes only what differs, so that views stay good and unchanged code keeps its translations. */
export function restoreState(cpu: Cpu, state: SavedState): void {
  const { memory } = cpu;
  requireFit(cpu, state);
  restoreMappings(memory, state.mappings);
  for (const { start, end, shift } of memoryIn(memory, EVERYWHERE)) memory.willWrite(start + shift, end - start);
  const zeros = new Uint8Array(PAGE_SIZE);
  forEachPage(memory, (address, words) => {
    const page = state.pages.get(address);
    if (page) restorePage(memory, address, words, page);
    else if (!isZero(words)) restorePage(memory, address, words, zeros);
  });
  restoreRegisters(cpu, state.context);
}

function requireFit({ vl, memory }: Cpu, state: SavedState): void {
  if (state.vl !== vl) throw new RangeError(`the snapshot's vector length is ${state.vl}, and this machine's is ${vl}`);
  const size = state.mappings.reduce((sum, { start, end }) => sum + end - start, 0);
  if (size > memory.limit) throw new MemoryLimitError(size, memory.limit);
  for (const { start, end } of state.mappings) {
    const device = memory.layout.overlapping(start, end).find((region) => region.device);
    if (device)
      throw new RangeError(
        `the snapshot has memory at ${hex(Math.max(start, device.start))}, where this machine has a device`,
      );
  }
}

function restoreMappings(memory: Memory, mappings: readonly SavedMapping[]): void {
  for (let index = 0; index <= mappings.length; index++) {
    const between = { start: mappings[index - 1]?.end ?? 0, end: mappings[index]?.start ?? ADDRESS_LIMIT };
    for (const { start, end } of memoryIn(memory, between)) if (start < end) memory.unmap(start, end - start);
  }
  for (const mapping of mappings) {
    const rights = rightsText(mapping.rights);
    for (const { start, end } of memory.layout.gaps(mapping.start, mapping.end)) memory.map(start, end - start, rights);
    if (memoryIn(memory, mapping).some((region) => region.rights !== mapping.rights)) {
      memory.protect(mapping.start, mapping.end - mapping.start, rights);
    }
  }
}

/** Code and data may share a page, so only the runs of words that differ count as written. */
function restorePage(memory: Memory, address: number, words: Int32Array, page: Uint8Array): void {
  const saved = new DataView(page.buffer, page.byteOffset, PAGE_SIZE);
  for (let index = 0; index < words.length; index++) {
    const first = index;
    for (; index < words.length && words[index] !== saved.getInt32(4 * index, true); index++) {
      words[index] = saved.getInt32(4 * index, true);
    }
    if (index > first) memory.invalidate(address + 4 * first, address + 4 * index);
  }
}
