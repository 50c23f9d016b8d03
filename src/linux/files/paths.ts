import type { ByteString } from '../byte-string.js';
import { attempt, fail } from '../errno.js';
import { type FileSystem, type HostFile, kindOf, O, S } from '../host.js';
import type { Descriptors, OpenFile } from './descriptors.js';

export const AT_FDCWD = -100;

/** Turns the guest's paths into the host's. */
export class Paths {
  /** A file under it hides the one at the same absolute path. */
  sysroot: ByteString | undefined;

  constructor(
    private readonly files: FileSystem,
    private readonly descriptors: Descriptors,
    public directory: OpenFile,
  ) {
    directory.hold();
  }

  changeDirectory(directory: OpenFile): void {
    directory.hold();
    this.directory.release();
    this.directory = directory;
  }

  /** A path that may be relative to the directory open as `fd`. */
  resolve(fd: number, path: ByteString): ByteString {
    if (path === '') fail('ENOENT');
    return path.startsWith('/') ? path : within(this.directoryAt(fd), path);
  }

  /** The same as the guest would spell it, but for renamings since the directory was opened. */
  spell(fd: number, path: ByteString): ByteString {
    return path.startsWith('/') ? path : `${this.directoryAt(fd).label}/${path}`;
  }

  /** Like `resolve`, for a call that only looks, and so may find the file in the sysroot. */
  lookUp(fd: number, path: ByteString): ByteString {
    if (this.sysroot === undefined || !/^\/+[^/.]/.test(path)) return this.resolve(fd, path);
    return attempt(() => this.files.status(this.sysroot + path, false)) ? this.sysroot + path : path;
  }

  directoryAt(fd: number): OpenFile {
    const open = fd === AT_FDCWD ? this.directory : this.descriptors.get(fd);
    return open.kind === S.DIRECTORY ? open : fail('ENOTDIR');
  }
}

/** The host's path for a name in an open directory. */
export const within = ({ file, label }: OpenFile, name: ByteString): ByteString =>
  `${file.location?.() ?? label}/${name}`.replace(/^\/+/, '/');

/** Programs and libraries are read whole. */
const MAX_PROGRAM_BYTES = 2 ** 31 - 1;

export function readStart(file: HostFile, most: number = Infinity): Uint8Array {
  const status = file.status();
  const size = Math.min(status.size, most);
  if (kindOf(status) !== S.REGULAR) fail(kindOf(status) === S.DIRECTORY ? 'EISDIR' : 'ENODEV');
  const bytes = new Uint8Array(size <= MAX_PROGRAM_BYTES ? size : fail('EFBIG'));
  return bytes.subarray(0, file.read(bytes, 0));
}

export function readFile(files: FileSystem, path: ByteString): Uint8Array {
  const file = files.open(path, O.RDONLY | O.NONBLOCK, 0);
  try {
    return readStart(file);
  } finally {
    file.close?.();
  }
}
