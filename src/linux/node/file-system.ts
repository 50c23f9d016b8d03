import * as fs from 'node:fs';
import type { ByteString } from '../byte-string.js';
import { attempt, fail } from '../errno.js';
import { type DirectoryEntry, type FileStatus, type FileSystem, kindOf } from '../host.js';
import { call, raw, seconds, statusOf } from './call.js';
import { hostFlags, type Surroundings } from './file.js';
import { makeNamedPipe } from './programs.js';

const status = (path: ByteString, follow: boolean): FileStatus =>
  statusOf(call(() => (follow ? fs.statSync : fs.lstatSync)(raw(path), { bigint: true })));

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

/** The user's own files. */
export const nodeFileSystem = ({ adopt }: Surroundings): FileSystem => ({
  open: (path, flags, mode) =>
    adopt(
      call(() => fs.openSync(raw(path), hostFlags(flags), mode)),
      flags,
      path,
    ),
  status,
  change: (path, follow, change) =>
    call(() => {
      if ('mode' in change) fs.chmodSync(raw(path), change.mode);
      else if ('uid' in change) (follow ? fs.chownSync : fs.lchownSync)(raw(path), change.uid, change.gid);
      else (follow ? fs.utimesSync : fs.lutimesSync)(raw(path), seconds(change.atime), seconds(change.mtime));
    }),
  access: (path, mode) => call(() => fs.accessSync(raw(path), mode)),
  list: (path) => call(() => list(path)),
  realPath: (path) => call(() => fs.realpathSync.native(raw(path), 'latin1')),
  readLink: (path) => call(() => fs.readlinkSync(raw(path), 'latin1')),
  makeDirectory: (path, mode) => void call(() => fs.mkdirSync(raw(path), mode)),
  makePipe(path, mode) {
    if (attempt(() => status(path, false), 'ENOENT')) fail('EEXIST');
    call(() => fs.accessSync(raw(path.replace(/[^/]*$/, '.')), fs.constants.W_OK));
    makeNamedPipe(path, mode & ~process.umask());
  },
  removeDirectory: (path) => call(() => fs.rmdirSync(raw(path))),
  unlink: (path) => call(() => fs.unlinkSync(raw(path))),
  rename: (from, to) => call(() => fs.renameSync(raw(from), raw(to))),
  link: (from, to) => call(() => fs.linkSync(raw(from), raw(to))),
  symlink: (target, path) => call(() => fs.symlinkSync(raw(target), raw(path))),
  umask: (mask) => call(() => process.umask(mask)),
  space: (path) => {
    const { bsize, blocks, bavail } = call(() => fs.statfsSync(raw(path)));
    return { blockSize: bsize, blocks, free: bavail };
  },
});
