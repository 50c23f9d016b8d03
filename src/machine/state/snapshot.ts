import { checkBytes, mustBe } from '../arguments.js';
import { decodeState, encodeState, type SavedState } from './snapshot-format.js';

/** A machine's state at one moment. Hooks and devices are no part of it. */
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
