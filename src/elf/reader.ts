/** A file that cannot be loaded. The message is one line that names the cause. */
export class ElfError extends Error {
  override readonly name: string = 'ElfError';
}

export const damaged = (what: string): ElfError => new ElfError(`damaged ELF file: ${what}`);

export function unlessDamaged<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof ElfError) return undefined;
    throw error;
  }
}

/** Longer names are cut, so that a table of overlapping names cannot take quadratic time. */
const MAX_NAME_BYTES = 4096;

let decoder: TextDecoder | undefined;

/** Little-endian fields of one part of a file. Reading past its end is an `ElfError` that names the part. */
export class Reader {
  private readonly view: DataView;

  constructor(
    readonly bytes: Uint8Array,
    private readonly what: string,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  part(offset: number, size: number, what: string): Reader {
    if (size === 0) return new Reader(new Uint8Array(0), what);
    if (offset + size > this.bytes.length) {
      throw new ElfError(`truncated or damaged ELF file: ${what} reaches past the end of ${this.what}`);
    }
    return new Reader(this.bytes.subarray(offset, offset + size), what);
  }

  /** Reads this part as a table, given where each entry starts. */
  entries<Entry>(size: number, read: (at: number) => Entry): Entry[] {
    return Array.from({ length: Math.floor(this.bytes.length / size) }, (_, index) => read(index * size));
  }

  u8(at: number): number {
    return this.view.getUint8(this.checked(at, 1));
  }

  u16(at: number): number {
    return this.view.getUint16(this.checked(at, 2), true);
  }

  u32(at: number): number {
    return this.view.getUint32(this.checked(at, 4), true);
  }

  /** Rounded above 2^53, which no valid size or address reaches. */
  u64(at: number): number {
    return this.u32(at) + this.u32(at + 4) * 2 ** 32;
  }

  i64(at: number): bigint {
    return this.view.getBigInt64(this.checked(at, 8), true);
  }

  string(at: number): string {
    const rest = this.bytes.subarray(this.checked(at, 1), at + MAX_NAME_BYTES);
    const end = rest.indexOf(0);
    decoder ??= new TextDecoder();
    return decoder.decode(end < 0 ? rest : rest.subarray(0, end));
  }

  private checked(at: number, size: number): number {
    if (at + size > this.bytes.length) throw damaged(`an offset lies outside ${this.what}`);
    return at;
  }
}
