import * as fs from 'node:fs';
import type { ByteString } from '../byte-string.js';
import { attempt, fail } from '../errno.js';
import { type DirectoryEntry, type FileStatus, type FileSystem, kindOf, O, S } from '../host.js';
import { call, OWN_PROC, raw, statusOf } from './call.js';
import { hostFlags, type Surroundings } from './file.js';
import { setTimes } from './times.js';
import { canLinkOpenFiles, linkOpenFile, makeNamedPipe, runTool } from './tools.js';

const status = (path: ByteString, follow: boolean): FileStatus =>
  statusOf(call(() => (follow ? fs.statSync : fs.lstatSync)(raw(path), { bigint: true })));

const folderOf = (path: ByteString): ByteString => path.replace(/[^/]*$/, '.');

const requireWritableFolder = (path: ByteString): void =>
  call(() => fs.accessSync(raw(folderOf(path)), fs.constants.W_OK));

function list(path: ByteString): DirectoryEntry[] {
  // Unlike readdirSync, this keeps the directory's own order.
  const directory = fs.opendirSync(raw(path), { encoding: 'latin1' });
  const names: ByteString[] = [];
  try {
    for (let entry = directory.readSync(); entry; entry = directory.readSync()) names.push(entry.name);
  } finally {
    directory.closeSync();
  }
  return names.map((name) => {
    const found = attempt(() => status(`${path}/${name}`, false));
    return { name, kind: found ? kindOf(found) : 0, ino: found?.ino ?? 1n };
  });
}

function link(from: ByteString, to: ByteString, follow: boolean): void {
  // An open file that has no name can be reached only by its link in /proc, which Node's `link` would not follow.
  if (follow && OWN_PROC && status(from, true).nlink === 0) {
    if (attempt(() => status(to, false), 'ENOENT')) fail('EEXIST');
    requireWritableFolder(to);
    if (status(folderOf(to), true).dev !== status(from, true).dev) fail('EXDEV');
    if (!linkOpenFile(from, to)) fail('ENOENT');
  } else call(() => fs.linkSync(follow ? fs.realpathSync.native(raw(from), 'buffer') : raw(from), raw(to)));
}

/** For a directory, macOS gives EPERM. The C library's `remove` needs Linux's EISDIR to go on to `rmdir`. */
function unlink(path: ByteString): void {
  if (attempt(() => call(() => fs.unlinkSync(raw(path)) ?? true), 'EPERM')) return;
  fail(kindOf(status(path, false)) === S.DIRECTORY ? 'EISDIR' : 'EPERM');
}

/** The user's own files. */
export const nodeFileSystem = ({ adopt, warn }: Surroundings): FileSystem => ({
  open(path, flags, mode) {
    // A program that is told so now does without. Told later that the file cannot get a name, it would lose its data.
    if (flags & O.TMPFILE && !(flags & O.EXCL) && !canLinkOpenFiles()) fail('ENOTSUP');
    const fd = call(() => fs.openSync(raw(path), hostFlags(flags), mode));
    return adopt(fd, flags, path);
  },
  status,
  change(path, follow, change) {
    if ('mode' in change) call(() => fs.chmodSync(raw(path), change.mode));
    else if ('uid' in change) call(() => (follow ? fs.chownSync : fs.lchownSync)(raw(path), change.uid, change.gid));
    else {
      const set = (atime: string, mtime: string): void =>
        (follow ? fs.utimesSync : fs.lutimesSync)(raw(path), atime, mtime);
      setTimes({ path, follow, status: () => status(path, follow), set }, change.times, change.isNow, warn);
    }
  },
  access: (path, mode) => call(() => fs.accessSync(raw(path), mode)),
  list: (path) => call(() => list(path)),
  realPath: (path) => call(() => fs.realpathSync.native(raw(path), 'latin1')),
  readLink: (path) => call(() => fs.readlinkSync(raw(path), 'latin1')),
  makeDirectory: (path, mode) => void call(() => fs.mkdirSync(raw(path), mode)),
  makePipe(path, mode) {
    if (attempt(() => status(path, false), 'ENOENT')) fail('EEXIST');
    requireWritableFolder(path);
    makeNamedPipe(path, mode & ~process.umask());
  },
  removeDirectory: (path) => call(() => fs.rmdirSync(raw(path))),
  unlink,
  rename: (from, to) => call(() => fs.renameSync(raw(from), raw(to))),
  link,
  symlink: (target, path) => call(() => fs.symlinkSync(raw(target), raw(path))),
  umask: (mask) => call(() => process.umask(mask)),
  space: (path) => {
    const { type, bsize, blocks, bavail, bfree, files, ffree } = call(() => fs.statfsSync(raw(path)));
    return {
      type: OWN_PROC ? type : 0,
      blockSize: bsize,
      blocks,
      free: bavail,
      unused: bfree,
      files,
      freeFiles: ffree,
    };
  },
  sync: () => runTool(['sync']),
});
