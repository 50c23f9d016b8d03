import type { Span } from '../../core/addresses.js';
import type { Cpu } from '../../core/cpu.js';
import { restoreImage, takeImage } from '../../core/memory/image.js';
import { checkBytes, mustBe } from '../arguments.js';
import { restoreRegisters, saveRegisters } from './saved-registers.js';
import { decodeState, encodeState, type SavedState } from './snapshot-format.js';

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

export const saveState = (cpu: Cpu, callStack: Span | undefined): SavedState => ({
  vl: cpu.vl,
  context: saveRegisters(cpu),
  callStack,
  memory: takeImage(cpu.memory.space),
});

/** Changes only what differs, so that views stay good and unchanged code keeps its translations. */
export function restoreState(cpu: Cpu, { vl, context, memory }: SavedState): void {
  if (vl !== cpu.vl) throw new RangeError(`the snapshot's vector length is ${vl}, and this machine's is ${cpu.vl}`);
  restoreImage(cpu.memory.space, memory);
  restoreRegisters(cpu, context);
}
