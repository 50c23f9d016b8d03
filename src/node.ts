// `svejit/node`: what needs the host's files or sockets.
import { fileURLToPath } from 'node:url';
import { LibraryHost } from './library/node-files.js';
import type { ProcessOptions } from './library/options.js';
import { checkLibrary, openIn } from './library/runtimes.js';
import { type ByteString, encodeUtf8 } from './linux/byte-string.js';
import { Errno } from './linux/errno.js';
import { readFile } from './linux/files/paths.js';
import { checkOptions, mustBe, show } from './machine/arguments.js';
import type { Program } from './machine/load/program.js';
import type { Machine } from './machine/machine.js';

export { type GdbOptions, serveGdb } from './gdb/serve.js';

export interface NodeLibraryOptions extends ProcessOptions {
  /** Where the loader and libraries are. By default, `QEMU_LD_PREFIX` or where distributions put them. */
  readonly sysroot?: string;
}

const ADVICE =
  'install the AArch64 C library (Debian, Ubuntu: libc6-arm64-cross), or give its directory as the sysroot';

function withPath<Result>(what: string, path: unknown, use: (path: ByteString) => Result): Result {
  if (typeof path !== 'string' || path.includes('\0')) throw mustBe(what, 'a path', path);
  try {
    return use(encodeUtf8(path));
  } catch (error) {
    throw error instanceof Errno ? new Error(`${what} ${show(path)} cannot be read (${error.code})`) : error;
  }
}

/** Loads a shared library with its own dynamic loader and C library. Like the command, it sees all of your files. */
export async function openLibrary(
  machine: Machine,
  path: string | URL,
  options: NodeLibraryOptions = {},
): Promise<Program> {
  checkOptions("openLibrary's options", options, ['sysroot', 'env', 'onOutput']);
  const own = new LibraryHost();
  const { files } = own.host;
  const [real, bytes] = withPath(
    'the library',
    path instanceof URL ? fileURLToPath(path) : path,
    (name) => [files.realPath(name), readFile(files, name)] as const,
  );
  const file = checkLibrary(bytes);
  const folder = options.sysroot ?? process.env.QEMU_LD_PREFIX;
  const sysroot = folder
    ? withPath('the sysroot', folder, (name) => files.realPath(name)).replace(/\/$/, '')
    : undefined;
  const source = {
    kind: 'host',
    sysroot,
    makeHost: () => own.host,
    onStart: own.serve.bind(own),
    advice: ADVICE,
  } as const;
  return openIn(machine, source, options, (runtime) => runtime.open(real, file));
}
