// The build makes the decoding tables and the forms ahead of time, and puts them in one archive of named records.
// Without that, everything is made on demand.
import type * as FileSystem from 'node:fs';
import type * as Zlib from 'node:zlib';

export const PREBUILT_NAME = 'prebuilt.data';

export interface Reader {
  /** Fills some bytes from the archive. */
  read(position: number, into: Uint8Array): void;
  /** Only an archive with records that are deflated needs it. */
  inflate?(bytes: Uint8Array): Uint8Array<ArrayBuffer>;
  /** Runs a script. Only a host that keeps bytecode from run to run has it, since no other gains by it. */
  evaluate?(name: string, source: string): unknown;
}

/** An archive starts with the length of this in four bytes, and then this as JSON. Positions count from its end. */
export type Contents = Record<string, readonly [position: number, length: number, isDeflated?: true] | undefined>;

const decoder = new TextDecoder();

export class Archive {
  private readonly contents: Contents;
  private readonly start: number;
  private readonly opened: Map<string, unknown> = new Map();

  constructor(private readonly reader: Reader) {
    const [length] = new Int32Array(this.read(0, 4).buffer);
    this.contents = JSON.parse(decoder.decode(this.read(4, length)));
    this.start = 4 + length;
  }

  has(name: string): boolean {
    return name in this.contents;
  }

  bytes(name: string): Uint8Array<ArrayBuffer> | undefined {
    const extent = this.contents[name];
    const bytes = extent && this.read(this.start + extent[0], extent[1]);
    return bytes && extent[2] ? this.reader.inflate?.(bytes) : bytes;
  }

  /** Reads a record that must be there, and not deflated, into the start of some bytes. */
  copy(name: string, into: Uint8Array): void {
    const [position, length] = this.contents[name] as readonly number[];
    if (length > into.length) throw new RangeError(`there is no room for the ${name}`);
    this.reader.read(this.start + position, into.subarray(0, length));
  }

  private read(position: number, length: number): Uint8Array<ArrayBuffer> {
    const bytes = new Uint8Array(length);
    this.reader.read(position, bytes);
    return bytes;
  }

  /** What is made of a record that must be there. It is kept, for every machine in the process. */
  open<Value>(name: string, make: (bytes: Uint8Array<ArrayBuffer>) => Value): Value {
    if (!this.opened.has(name)) this.opened.set(name, make(this.bytes(name) as Uint8Array<ArrayBuffer>));
    return this.opened.get(name) as Value;
  }

  words(name: string): Int32Array {
    return this.open(name, ({ buffer }) => new Int32Array(buffer));
  }

  text(name: string): string {
    return this.open(name, (bytes) => decoder.decode(bytes));
  }

  evaluated<Value>(name: string): Value | undefined {
    const { evaluate } = this.reader;
    return evaluate && this.open(name, (bytes) => evaluate(name, decoder.decode(bytes)) as Value);
  }

  json<Value>(name: string): Value {
    return this.open(name, (bytes) => JSON.parse(decoder.decode(bytes)));
  }
}

/** Nothing, if the file cannot be opened. Few runs need zlib, so it is loaded only then. */
export function fileReader(fs: typeof FileSystem, zlib: () => typeof Zlib, path: string | URL): Reader | undefined {
  try {
    const file = fs.openSync(path, 'r');
    return {
      read(position, into) {
        if (fs.readSync(file, into, 0, into.length, position) < into.length)
          throw new Error(`${path} is cut short; install svejit again`);
      },
      inflate: (bytes) => zlib().inflateRawSync(bytes, { chunkSize: 1 << 18 }),
    };
  } catch {
    return undefined;
  }
}

/** The built library lies two folders below the archive. An import of `node:fs` would keep it out of browsers. */
function besideLibrary(): Reader | undefined {
  const fs = globalThis.process?.getBuiltinModule?.('node:fs');
  const url = import.meta.url ?? '';
  return fs && /\/lib\/src\/[^/]+$/.test(url)
    ? fileReader(fs, () => process.getBuiltinModule('node:zlib'), new URL(`../../${PREBUILT_NAME}`, url))
    : undefined;
}

let findReader: () => Reader | undefined = besideLibrary;
let archive: Archive | undefined | null = null;

/** Says where else the archive is. It is opened when it is first needed. */
export function usePrebuilt(find: () => Reader | undefined): void {
  [findReader, archive] = [find, null];
}

export function prebuilt(): Archive | undefined {
  if (archive === null) {
    const reader = findReader();
    archive = reader && new Archive(reader);
  }
  return archive;
}
