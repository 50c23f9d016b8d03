// Where a guest's path leads: to the host's files, or to the guests' own part of /proc and /dev.
import { type ByteString, bytesOf } from '../byte-string.js';
import { fail } from '../errno.js';
import { type HostFile, S } from '../host.js';
import type { Process } from '../process.js';
import type { Thread } from '../threads.js';
import type { OpenFile } from './descriptors.js';
import { MemoryFile } from './memory-file.js';
import { within } from './paths.js';
import { processFile, processFileNames } from './process-files.js';
import { fixed, systemFile } from './special-files.js';
import { stream } from './streams.js';

/** A path on the host, a file that svejit makes up, or one that a guest has open. */
export type Target =
  | { readonly path: ByteString }
  | { readonly file: HostFile; readonly label: ByteString; readonly isWritable?: boolean }
  | { readonly open: OpenFile };

/** These say the same of a guest as of svejit. */
const HOST_ENTRIES = ['cgroup', 'cpuset', 'gid_map', 'mountinfo', 'mounts', 'net', 'ns', 'uid_map'];
const STREAM_NAMES = ['stdin', 'stdout', 'stderr'];
const isNumber = (name: ByteString | undefined): boolean => /^(0|[1-9]\d*)$/.test(name ?? '');

const directory = (label: ByteString, names: readonly (ByteString | number)[], kind: number): Target => ({
  label,
  file: stream(S.DIRECTORY | 0o111, {
    read: () => fail('EISDIR'),
    list: () => names.map((name, index) => ({ name: `${name}`, kind, ino: BigInt(index + 1) })),
  }),
});

const link = (label: ByteString, target: ByteString): Target => ({
  label,
  file: new MemoryFile(S.LINK | 0o777, { left: 0 }, bytesOf(target)),
});

/** What lies at some names below the directory of a process or thread. */
function inProcess(process: Process, thread: Thread, label: ByteString, names: ByteString[], follow: boolean): Target {
  const { descriptors, threads, paths, start } = process;
  const [name, ...rest] = names;
  const through = (open: OpenFile, below: readonly ByteString[]): Target => {
    if (below.length === 0) return follow ? { open } : link(label, open.path);
    return open.kind === S.DIRECTORY ? { path: within(open, below.join('/')) } : fail('ENOTDIR');
  };
  if (name === undefined) return directory(label, [...processFileNames(), 'cwd', 'exe', 'fd', 'root', 'task'], 0);
  if (HOST_ENTRIES.includes(name)) return { path: `/proc/self/${names.join('/')}` };
  if (name === 'root') return follow || rest.length > 0 ? { path: `/${rest.join('/')}` } : link(label, '/');
  if (name === 'cwd') return process.outcome ? fail('ENOENT') : through(paths.directory, rest);
  if (name === 'fd' || name === 'task') {
    const isTask = name === 'task';
    if (rest.length === 0 && isTask)
      return directory(
        label,
        threads.all.map(({ id }) => id),
        S.DIRECTORY,
      );
    if (rest.length === 0) return directory(label, descriptors.numbers, S.LINK);
    const number = isNumber(rest[0]) ? Number(rest[0]) : fail('ENOENT');
    if (isTask) return inProcess(process, threads.find(number) ?? fail('ENOENT'), label, rest.slice(1), follow);
    return through(descriptors.find(number) ?? fail('ENOENT'), rest.slice(1));
  }
  if (name === 'exe' && rest.length === 0)
    return follow ? { label: start.path, file: fixed(start.program) } : link(label, start.path);
  if (name === 'mem') process.refuse('reading or writing memory through /proc', 'EACCES');
  if (!processFileNames().includes(name)) fail('ENOENT');
  return rest.length > 0 ? fail('ENOTDIR') : { label, ...processFile(process, thread, name) };
}

/** The names in a path, with each `..` resolved that comes before a link to an open file. */
function namesIn(path: ByteString): ByteString[] {
  const names: ByteString[] = [];
  for (const name of path.split('/')) {
    const isPastLink = names.includes('cwd') || names.slice(0, -1).includes('fd');
    if (name === '..' && !isPastLink) names.pop();
    else if (name !== '' && name !== '.') names.push(name);
  }
  return names;
}

function specialTarget(process: Process, path: ByteString, follow: boolean): Target | undefined {
  const names = namesIn(path);
  const [top, name, ...rest] = names;
  const label = `/${names.join('/')}`;
  const main = (owner: Process): Thread => owner.threads.find(owner.pid) ?? owner.threads.current;
  const own = (below: ByteString[]): Target => inProcess(process, main(process), label, below, follow);
  if (top === 'dev' && name === 'fd') return own(['fd', ...rest]);
  if (top === 'dev' && STREAM_NAMES.includes(name)) {
    const fd = STREAM_NAMES.indexOf(name);
    return follow ? own(['fd', `${fd}`, ...rest]) : link(label, `/proc/self/fd/${fd}`);
  }
  if (top === 'proc' && (name === 'self' || name === 'thread-self')) {
    const below = name === 'self' ? [] : ['task', `${process.threads.current.id}`];
    return follow || rest.length > 0 ? own([...below, ...rest]) : link(label, [process.pid, ...below].join('/'));
  }
  const owner = top === 'proc' && isNumber(name) ? process.family.get(Number(name)) : undefined;
  if (owner) return inProcess(owner, main(owner), label, rest, follow);
  const file = systemFile(process, label);
  return file && { label, file };
}

/** `isLooking` is for calls that change nothing, and so may find the file in the sysroot. */
export function findTarget(
  process: Process,
  fd: number,
  name: ByteString,
  follow: boolean,
  isLooking: boolean,
): Target {
  const { paths } = process;
  const spelt = paths.spell(fd, name || fail('ENOENT'));
  const isSpecial = /\/(proc|dev|sys)\//.test(spelt);
  return (
    (isSpecial ? specialTarget(process, spelt, follow || name.endsWith('/')) : undefined) ?? {
      path: isLooking ? paths.lookUp(fd, name) : paths.resolve(fd, name),
    }
  );
}

/** The host's path for a name that is to be made, removed or renamed. */
export function pathToChange(process: Process, fd: number, name: ByteString): ByteString {
  const target = findTarget(process, fd, name, false, false);
  return 'path' in target ? target.path : fail('EPERM');
}
