import * as fs from 'node:fs';
import { now } from '../core/clock.js';
import { encodeUtf8 } from './byte-string.js';
import { attempt, fail } from './errno.js';
import { fillRandom, stream } from './files/streams.js';
import { type Host, type HostFile, type HostLocks, O, type Outside, S } from './host.js';
import { call, OWN_PROC, readText, statusOf, tryCall } from './node/call.js';
import { NodeFile, type Surroundings } from './node/file.js';
import { nodeFileSystem } from './node/file-system.js';
import { inheritedDescriptors, inheritedLimits } from './node/inherited.js';
import { loadModule } from './node/load-module.js';
import { nodeLocks } from './node/locks.js';
import { canRunOnHost, hostSignal, runHostProgram, type Watched, watchPrograms } from './node/programs.js';
import { NodeStream } from './node/stream.js';
import { hostPipe } from './node/tools.js';

/** No process of Linux's has an id this high. */
const FIRST_FREE_ID = 1 << 22;
/** Each svejit process numbers its guests from a place of its own, since programs name files after their pids. */
const [ID_BLOCKS, IDS_PER_BLOCK] = [1 << 16, 1 << 11];

const os = (): typeof import('node:os') => loadModule('node:os');

export interface NodeHostOptions {
  readonly warn?: (message: string) => void;
  /** Whether svejit has more to write to a descriptor, which then stays open whatever the guest does. */
  readonly isNeeded?: (fd: number) => boolean;
  /** Only the command owns its process. Without this, guests get neither its signals nor its other descriptors. */
  readonly listenFor?: Outside['listenFor'];
}

/** Every C program asks for a few random bytes as it starts, and Web Crypto is slow to load. */
function fillFromDevice(bytes: Uint8Array): void {
  const fd = tryCall(() => fs.openSync('/dev/urandom', 'r'));
  const count = fd === undefined ? 0 : (tryCall(() => fs.readSync(fd, bytes)) ?? 0);
  if (fd !== undefined) fs.closeSync(fd);
  fillRandom(bytes.subarray(count));
}

/** Node adds the main group to the list, so Linux's own is read where it can be. */
function groups(): number[] {
  const listed = OWN_PROC && readText(`${OWN_PROC}/status`)?.match(/^Groups:(.*)$/m)?.[1];
  return listed === undefined ? (process.getgroups?.() ?? []) : (listed.match(/\d+/g) ?? []).map(Number);
}

/** svejit never changes its own directory, so `.` follows it through renamings. */
const workingDirectory = (): HostFile =>
  stream(S.DIRECTORY, {
    status: () => statusOf(call(() => fs.statSync('.', { bigint: true }))),
    name: () => tryCall(() => fs.realpathSync.native('.', 'latin1')) ?? '. (deleted)',
    location: () => '.',
  });

/** The user's own files, streams and programs. */
export function nodeHost({ warn = () => {}, isNeeded = () => false, listenFor }: NodeHostOptions = {}): Host {
  const warnings = new Set<string>();
  const around: Surroundings = {
    warn: (message) => void (warnings.has(message) || (warnings.add(message) && warn(message))),
    adopt(fd, flags, path) {
      const stats = call(() => fs.fstatSync(fd));
      const hasPosition = stats.isFile() || stats.isDirectory() || stats.isBlockDevice() || flags & O.PATH;
      return new (hasPosition ? NodeFile : NodeStream)(around, fd, flags, path);
    },
  };
  const inherited = new Set<number>();
  const inherit = (fd: number, flags: number): HostFile => {
    const file = around.adopt(fd, flags);
    file.isInherited = true;
    if (!(file instanceof NodeStream)) file.share();
    const close = file.close.bind(file);
    // Only the reader of a pipe or socket can tell that stderr has been closed.
    const isWorthClosing = (): boolean => fd !== 2 || (file instanceof NodeStream && !file.terminal());
    file.close = () => void (listenFor && !isNeeded(fd) && isWorthClosing() && inherited.delete(fd) && close());
    inherited.add(fd);
    return file;
  };
  const files = nodeFileSystem(around);
  const limits = inheritedLimits();
  const watched = new Set<Watched>();
  let locks: HostLocks | undefined;
  return {
    files,
    descriptors: inheritedDescriptors()
      .filter(({ fd }) => fd <= 2 || listenFor)
      .flatMap(({ fd, flags }) => attempt(() => ({ fd, flags, file: inherit(fd, flags) })) ?? []),
    directory: workingDirectory(),
    locks() {
      locks ??= nodeLocks(around.warn, !listenFor);
      return locks;
    },
    outside: listenFor && {
      canRun: canRunOnHost,
      run: (program) => runHostProgram(program, { inherited, watched, warn: around.warn }),
      watch: (milliseconds) => (watched.size > 0 ? watchPrograms(watched, milliseconds) : undefined),
      pipe: () => hostPipe(files),
      kill: (pid, signal) =>
        Math.abs(pid) < FIRST_FREE_ID ? void call(() => process.kill(pid, hostSignal(signal))) : fail('ESRCH'),
      listenFor,
    },
    pid: process.pid,
    parentPid: process.ppid,
    nextId: FIRST_FREE_ID + (process.pid % ID_BLOCKS) * IDS_PER_BLOCK,
    uid: process.getuid?.() ?? 0,
    gid: process.getgid?.() ?? 0,
    groups,
    niceness: () => os().getPriority(),
    startedAt: Number(process.hrtime.bigint()) / 1e6 - now(),
    limit: (resource) => limits[resource],
    name: () => encodeUtf8(os().hostname()),
    processors: () => os().availableParallelism(),
    fillRandom: fillFromDevice,
  };
}
