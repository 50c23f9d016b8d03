import { SPARE_END } from './layout.js';

const MEBIBYTE = 1 << 20;

/** Where the parts of the one buffer start. They are the same for every machine, and so is the code that names them. */
export const ARENA = {
  registers: 0,
  /** The translator's tables, and a profiler's counters. */
  translator: SPARE_END,
  readTlb: 28 * MEBIBYTE,
  writeTlb: 44 * MEBIBYTE,
  /** The records of decoded blocks. */
  decoded: 60 * MEBIBYTE,
  end: 108 * MEBIBYTE,
} as const;

export const WASM_PAGE = 1 << 16;

export const DEFAULT_MEMORY_LIMIT = 2 ** 30;
export const MAX_MEMORY_LIMIT = 3.5 * 2 ** 30;
/** A place has 32 bits, and generated code may add up to this much less before it subtracts again. */
const MAX_BYTES = 2 ** 32 - 2 * WASM_PAGE;

/** Room beyond the limit of one process, for other processes, for files, and for pages that are scattered. */
const spareFor = (limit: number): number => Math.min(Math.max(limit, 8 * MEBIBYTE), 512 * MEBIBYTE);

/** The host has no address space or memory for a guest of this size. */
export class NoRoomError extends RangeError {
  constructor(limit: number) {
    super(`the host has no room for a memoryLimit of ${limit} bytes; choose a smaller one`);
  }
}

/** Nothing if the host refuses, as `ulimit -v` may make it. WebAssembly reserves gigabytes beyond what it is asked for. */
function attempt<Made>(make: (bytes: number) => Made, start: number, limit: number): Made | undefined {
  for (const spare of [spareFor(limit), spareFor(0)]) {
    try {
      return make(Math.min(start + Math.ceil((limit + spare) / WASM_PAGE) * WASM_PAGE, MAX_BYTES));
    } catch {
      // Less may do.
    }
  }
  return undefined;
}

const wasmMemoryOf = (bytes: number, shared: boolean): WebAssembly.Memory =>
  new WebAssembly.Memory({ initial: bytes / WASM_PAGE, maximum: bytes / WASM_PAGE, shared });

const bufferOf = (bytes: number, isShared: boolean): ArrayBuffer =>
  isShared ? (new SharedArrayBuffer(bytes) as unknown as ArrayBuffer) : new ArrayBuffer(bytes);

/**
 * All that generated code reads and writes, since a WebAssembly module has only one memory. It never grows: that would
 * detach the embedder's arrays, and slow every typed array in V8. The host provides only the pages that are touched.
 */
export class Arena {
  readonly buffer: ArrayBuffer;
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly words: Int32Array<ArrayBuffer>;
  readonly view: DataView;
  /** From here on it holds the guest's pages. */
  readonly poolStart: number = ARENA.end;
  /** @internal Missing if it was not wanted, or the host could not give it. */
  readonly wasmMemory: WebAssembly.Memory | undefined;

  /** V8 counts a plain buffer at its full size, and answers one this large with a full collection. It passes over a shared one. */
  constructor(limit: number, wantsWasm: boolean, wantsShared: boolean) {
    const isShared = wantsShared && typeof SharedArrayBuffer === 'function';
    this.wasmMemory = wantsWasm ? attempt((bytes) => wasmMemoryOf(bytes, isShared), ARENA.end, limit) : undefined;
    const buffer = this.wasmMemory?.buffer ?? attempt((bytes) => bufferOf(bytes, isShared), this.poolStart, limit);
    if (!buffer) throw new NoRoomError(limit);
    this.buffer = buffer;
    this.bytes = new Uint8Array(buffer);
    this.words = new Int32Array(buffer);
    this.view = new DataView(buffer);
  }
}
