import { DynamicTables } from '../elf/dynamic-tables.js';
import { encodeUtf8 } from '../linux/byte-string.js';
import type { MemoryFileSystem } from '../linux/files/memory-file-system.js';
import type { Host } from '../linux/host.js';
import { addFiles, memoryHost } from '../linux/run-linux.js';
import { checkBytes, checkOptions } from '../machine/arguments.js';
import type { Program } from '../machine/load/program.js';
import type { Machine } from '../machine/machine.js';
import type { ProcessOptions } from './options.js';
import { areSame, isElf } from './rebuilt-files.js';
import { checkLibrary, openIn } from './runtimes.js';

export interface LibraryOptions extends ProcessOptions {
  /** All the files that it can see, by path: its loader, the libraries that it needs, and any others. */
  readonly files?: Readonly<Record<string, string | ArrayBufferView | ArrayBuffer>>;
}

const ADVICE = "give it and /lib/libc.so.6 among the files, or use the openLibrary of 'svejit/node'";

/** Loads a shared library with its own dynamic loader and C library. It sees only the files that it is given. */
export async function openLibrary(
  machine: Machine,
  library: ArrayBufferView | ArrayBuffer,
  options: LibraryOptions = {},
): Promise<Program> {
  checkOptions("openLibrary's options", options, ['files', 'env', 'onOutput']);
  if (typeof library === 'string') {
    throw new TypeError("this openLibrary takes a file's bytes; the one in 'svejit/node' takes a path");
  }
  const file = checkLibrary(checkBytes('the library', library));
  const makeHost = (): Host => memoryHost(options, machine.executor.cpu.memory.limit);
  return openIn(machine, { kind: 'memory', makeHost, advice: ADVICE }, options, (runtime) => {
    const files = runtime.host.files as MemoryFileSystem;
    const present = new Map(files.all());
    // A file that an earlier library was given stays as it is, since it may be in use, unless it is rebuilt code.
    for (const [name, contents] of Object.entries(options.files ?? {})) {
      const path = encodeUtf8(`/${name}`).replace(/^\/+/, '/');
      const old = present.get(path);
      if (!old || !isElf(old) || typeof contents === 'string' || areSame(old, checkBytes(name, contents))) continue;
      files.unlink(path);
      present.delete(path);
    }
    addFiles(files, options.files ?? {}, (path) => !present.has(path));
    const name = new DynamicTables(file).name?.match(/^\w[\w.+-]{0,99}$/)?.[0] ?? 'library.so';
    let number = 1;
    while ([...present.keys()].some((path) => path.startsWith(`/opened/${number}/`))) number++;
    const path = `/opened/${number}/${name}`;
    addFiles(files, { [path]: file.bytes });
    return runtime.open(path, file);
  });
}
