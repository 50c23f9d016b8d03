import type { ByteString } from '../byte-string.js';
import { attempt, fail } from '../errno.js';
import { kindOf, O, S } from '../host.js';
import type { Process } from '../process.js';
import { OpenFile } from './descriptors.js';
import { AT_FDCWD } from './paths.js';
import { findTarget, type Target } from './targets.js';

/** The host would follow a link to /dev/stdout or the like to one of Node's own descriptors. */
function pastLink(process: Process, target: Target): Target {
  const linked = 'path' in target ? attempt(() => process.host.files.readLink(target.path)) : undefined;
  return linked && /^\/(dev\/(fd\/|std)|proc\/self\/)/.test(linked)
    ? findTarget(process, AT_FDCWD, linked, true, false)
    : target;
}

/** Does the work of `openat`, but for giving a descriptor and for waiting at a named pipe. */
export function openFile(process: Process, fd: number, name: ByteString, flags: number, mode: number = 0): OpenFile {
  const open = openTarget(process, fd, name, flags, mode);
  if (open.flags & O.TRUNC) process.kernel.files.find(open)?.resize(0);
  return open;
}

function openTarget(process: Process, fd: number, name: ByteString, given: number, mode: number): OpenFile {
  const { paths, host } = process;
  const flags = given & O.PATH ? given & (O.PATH | O.DIRECTORY | O.NOFOLLOW | O.CLOEXEC) : given;
  const isWriting = (flags & (O.ACCMODE | O.CREAT | O.TRUNC)) !== 0;
  const found = findTarget(process, fd, name, !(flags & O.NOFOLLOW), !isWriting);
  const target = flags & O.NOFOLLOW ? found : pastLink(process, found);
  if (/^\/dev\/(pts\/)?ptmx$/.test(name)) process.refuse('opening a pseudo-terminal', 'ENOENT');
  if ('path' in target) return new OpenFile(host.files.open(target.path, flags, mode), flags, paths.spell(fd, name));

  const kind = 'open' in target ? target.open.kind : kindOf(target.file.status());
  if (flags & O.CREAT && flags & O.EXCL) fail('EEXIST');
  if (flags & O.DIRECTORY && kind !== S.DIRECTORY) fail('ENOTDIR');
  if (kind === S.LINK && !(flags & O.PATH)) fail('ELOOP');
  if (kind === S.DIRECTORY && isWriting) fail('EISDIR');
  if ('file' in target)
    return isWriting && kind === S.REGULAR && !target.isWritable
      ? fail('EACCES')
      : new OpenFile(target.file, flags, target.label);
  const { file, label } = target.open;
  // A file that has nothing to close may be open any number of times. Of those, events and timers are of no kind.
  return new OpenFile(file.reopen?.(flags) ?? (file.close || kind === 0 ? fail('ENXIO') : file), flags, label);
}

/** Opens a file for the time of an action. */
export function withFile<Result>(open: OpenFile, action: (open: OpenFile) => Result): Result {
  open.hold();
  try {
    return action(open);
  } finally {
    open.release();
  }
}
