/** Beside guest memory lies the annex. These are the places of its parts, in bytes. */
export const ANNEX = {
  registers: 0,
  readReach: 1 << 16,
  writeReach: (1 << 16) + (4 << 20),
  /** The rest is the translator's. */
  translator: (1 << 16) + (8 << 20),
  /** Only WebAssembly needs the blocks that it has decoded to be here. */
  decoded: 20 << 20,
  end: 68 << 20,
} as const;

export const WASM_PAGE = 1 << 16;

/** The host has no address space or memory for a guest of this size. */
export class NoRoomError extends RangeError {
  constructor(limit: number) {
    super(`the host has no room for a memoryLimit of ${limit} bytes; choose a smaller one`);
  }
}

function webAssemblyMemory(bytes: number): WebAssembly.Memory | undefined {
  try {
    return new WebAssembly.Memory({ initial: bytes / WASM_PAGE, maximum: bytes / WASM_PAGE });
  } catch {
    // It reserves gigabytes of address space, which `ulimit -v` may forbid.
    return undefined;
  }
}

/**
 * All that generated code reads and writes. A WebAssembly module has one memory, so there guest memory and the annex
 * share a buffer. It never grows, since a detached buffer slows every typed array in V8.
 */
export class Arena {
  /** Guest memory starts at its byte 0. */
  readonly buffer: ArrayBuffer;
  readonly annex: Uint8Array<ArrayBuffer>;
  /** @internal Missing if it was not wanted, or the host could not give it. */
  readonly wasmMemory: WebAssembly.Memory | undefined;

  constructor(limit: number, wantsWasm: boolean) {
    const annexStart = Math.ceil(limit / WASM_PAGE) * WASM_PAGE;
    this.wasmMemory = wantsWasm ? webAssemblyMemory(annexStart + ANNEX.end) : undefined;
    try {
      this.buffer = this.wasmMemory?.buffer ?? new ArrayBuffer(limit);
      this.annex = this.wasmMemory ? new Uint8Array(this.buffer, annexStart) : new Uint8Array(ANNEX.decoded);
    } catch {
      throw new NoRoomError(limit);
    }
  }

  /** Elements of the annex. */
  view<View>(
    type: new (buffer: ArrayBuffer, offset: number, length: number) => View,
    offset: number,
    length: number,
  ): View {
    return new type(this.annex.buffer, this.annex.byteOffset + offset, length);
  }
}
