// Pairs of local sockets. Nothing here has an address, so nothing reaches a network.

import type { Span } from '../../core/addresses.js';
import { alignUp, untagged } from '../../core/addresses.js';
import { attempt, fail } from '../errno.js';
import type { Channel, Received } from '../files/channel.js';
import type { OpenFile } from '../files/descriptors.js';
import { Endpoint, SOCK, SOCKET_CAPACITY, socketPair } from '../files/pipes.js';
import { O, S } from '../host.js';
import { pack } from '../memory/user-memory.js';
import type { Process } from '../process.js';
import { Wait } from '../threads.js';
import { addPair } from './descriptors.js';
import { all, holding, type Result, type Syscalls, syscall } from './syscall.js';
import { buffersAt, one, transfer } from './transfer.js';

const AF_UNIX = 1;
const [SOL_SOCKET, SCM_RIGHTS] = [1, 1];
const MSG = {
  OOB: 1,
  PEEK: 2,
  CTRUNC: 8,
  TRUNC: 0x20,
  DONTWAIT: 0x40,
  WAITALL: 0x100,
  NOSIGNAL: 0x4000,
  CLOEXEC: 1 << 30,
} as const;
const SO = {
  REUSEADDR: 2,
  TYPE: 3,
  ERROR: 4,
  SNDBUF: 7,
  RCVBUF: 8,
  KEEPALIVE: 9,
  ACCEPTCONN: 30,
  PROTOCOL: 38,
  DOMAIN: 39,
} as const;
/** Places in a `struct msghdr`. */
const HEADER = { nameSize: 8, buffers: 16, count: 24, control: 32, controlSize: 40, flags: 48 } as const;
const CONTROL_HEAD_BYTES = 16;
const MAX_FILES_SENT = 253;

/** The options that have been set, which are only reported back. */
const socketOptions = new WeakMap<OpenFile, Record<number, number>>();

/** One that was inherited from the host can be read and written, and passes for a stream. */
function socketAt({ descriptors }: Process, fd: number): { open: OpenFile; end?: Endpoint; type: number } {
  const open = descriptors.get(fd);
  const end = open.file instanceof Endpoint ? open.file : undefined;
  return open.kind === S.SOCKET ? { open, end, type: end?.socketType ?? SOCK.STREAM } : fail('ENOTSOCK');
}

function send(process: Process, fd: number, spans: Span[], flags: number, files: readonly OpenFile[] = []): Result {
  const { open, end, type } = socketAt(process, fd);
  if (flags & MSG.OOB) process.refuse('out-of-band data', 'ENOTSUP');
  if (!end && files.length > 0) process.refuse('sending descriptors out of svejit', 'ENOTSUP');
  const result = transfer(process, fd, spans, {
    toWrite: true,
    step: (bytes, done) => end?.send(bytes, done === 0 ? files : []) ?? open.write(bytes),
    neverWaits: Boolean(flags & MSG.DONTWAIT),
    isMessage: type !== SOCK.STREAM,
    sendsNoSignal: Boolean(flags & MSG.NOSIGNAL),
  });
  return holding(files, result);
}

/** `finish` takes over the files that came, and is told whether a datagram was cut. */
function receive(
  process: Process,
  fd: number,
  spans: Span[],
  flags: number,
  finish: (files: readonly OpenFile[], isCut: boolean) => void,
): Result {
  const { open, end, type } = socketAt(process, fd);
  if (flags & MSG.OOB) process.refuse('out-of-band data', 'ENOTSUP');
  const parts: Received[] = [];
  const step = (into: Uint8Array): number => {
    if (!end) return flags & MSG.PEEK ? (open.file.peek?.(into) ?? 0) : open.read(into);
    parts.push((end.incoming as Channel).receive(into, Boolean(flags & MSG.PEEK)));
    return parts[parts.length - 1].count;
  };
  const isMessage = type !== SOCK.STREAM;
  const waitsForAll = Boolean(flags & MSG.WAITALL) && !(flags & MSG.PEEK);
  const result = transfer(process, fd, spans, {
    toWrite: false,
    step,
    isMessage,
    waitsForAll,
    neverWaits: Boolean(flags & MSG.DONTWAIT),
  });
  const ending = (count: number | undefined): number | undefined => {
    if (count === undefined) return undefined;
    const size = isMessage ? parts[0].size : count;
    finish(
      parts.flatMap(({ files }) => files),
      size > count,
    );
    return flags & MSG.TRUNC ? size : count;
  };
  if (!(result instanceof Wait)) return ending(result) ?? 0;
  const { what, poll, options } = result;
  return new Wait(what, () => ending(poll()), { ...options, onInterrupt: () => ending(options.onInterrupt?.()) });
}

const fieldAt = ({ user }: Process, header: number, field: number): number => untagged(user.long(header + field));

const buffersOf = (process: Process, header: number): Span[] =>
  buffersAt(process, fieldAt(process, header, HEADER.buffers), fieldAt(process, header, HEADER.count));

function sendMessage(process: Process, fd: number, header: number, flags: number): Result {
  const { user, descriptors } = process;
  const start = fieldAt(process, header, HEADER.control);
  const end = start + fieldAt(process, header, HEADER.controlSize);
  const files: OpenFile[] = [];
  for (let at = start; at + CONTROL_HEAD_BYTES <= end; at += alignUp(Number(user.long(at)), 8)) {
    const size = Number(user.long(at));
    const isRights = user.int(at + 8) === SOL_SOCKET && user.int(at + 12) === SCM_RIGHTS;
    if (!isRights) process.refuse('a control message other than SCM_RIGHTS', 'EINVAL');
    if (size < CONTROL_HEAD_BYTES || at + size > end) fail('EINVAL');
    for (let offset = CONTROL_HEAD_BYTES; offset + 4 <= size; offset += 4) {
      if (files.push(descriptors.get(user.int(at + offset))) > MAX_FILES_SENT) fail('EINVAL');
    }
  }
  return send(process, fd, buffersOf(process, header), flags, files);
}

function receiveMessage(process: Process, fd: number, header: number, flags: number): Result {
  const { user, descriptors } = process;
  const [control, room] = [HEADER.control, HEADER.controlSize].map((field) => fieldAt(process, header, field));
  return receive(process, fd, buffersOf(process, header), flags, (files, isCut) => {
    const fitting = files.slice(0, Math.max(Math.floor((room - CONTROL_HEAD_BYTES) / 4), 0));
    const fds = fitting.flatMap(
      (open) => attempt(() => descriptors.add(open, flags & MSG.CLOEXEC ? O.CLOEXEC : 0)) ?? [],
    );
    for (const open of files) open.release();
    const size = fds.length > 0 ? CONTROL_HEAD_BYTES + 4 * fds.length : 0;
    if (size > 0) user.put(control, size, ...[SOL_SOCKET, SCM_RIGHTS, ...fds].map((word) => [4, word] as const));
    user.put(header + HEADER.nameSize, [4, 0]);
    const found = (isCut ? MSG.TRUNC : 0) | (fds.length < files.length ? MSG.CTRUNC : 0);
    user.put(header + HEADER.controlSize, Math.min(alignUp(size, 8), room), [4, found]);
  });
}

/** Writes as much of a value as the size at an address allows, and then its whole size there. */
function give({ user }: Process, address: number, sizeAt: number, bytes: Uint8Array): 0 {
  user.write(address, bytes.subarray(0, Math.max(user.int(sizeAt), 0)));
  return user.put(sizeAt, [4, bytes.length]);
}

function getOption(process: Process, fd: number, level: number, name: number, address: number, sizeAt: number): 0 {
  const values: Record<number, number | undefined> = {
    [SO.TYPE]: socketAt(process, fd).type,
    [SO.ERROR]: 0,
    [SO.SNDBUF]: SOCKET_CAPACITY,
    [SO.RCVBUF]: SOCKET_CAPACITY,
    [SO.ACCEPTCONN]: 0,
    [SO.PROTOCOL]: 0,
    [SO.DOMAIN]: AF_UNIX,
    [SO.REUSEADDR]: 0,
    [SO.KEEPALIVE]: 0,
    ...socketOptions.get(socketAt(process, fd).open),
  };
  const value =
    level === SOL_SOCKET ? (values[name] ?? process.refuse(`socket option ${name}`, 'ENOPROTOOPT')) : fail('ENOTSUP');
  return give(process, address, sizeAt, pack([[4, value]]));
}

export const SOCKET_CALLS: Syscalls = {
  socketpair: syscall('iuip', (process, family, typeAndFlags, protocol, address) => {
    const flags = typeAndFlags & (O.CLOEXEC | O.NONBLOCK);
    const type = typeAndFlags - flags;
    if (family !== AF_UNIX) fail('EAFNOSUPPORT');
    if (!Object.values<number>(SOCK).includes(type)) fail('EINVAL');
    if (protocol !== 0 && protocol !== AF_UNIX) fail('EPROTONOSUPPORT');
    return addPair(process, address, flags, socketPair(type), [O.RDWR, O.RDWR]);
  }),
  sendto: syscall('ipzup', (process, fd, buffer, size, flags, name) =>
    name && socketAt(process, fd) ? fail('EISCONN') : send(process, fd, one(buffer, size), flags),
  ),
  recvfrom: syscall('ipzupp', (process, fd, buffer, size, flags, name, sizeAt) =>
    receive(process, fd, one(buffer, size), flags, (files) => {
      for (const open of files) open.release();
      if (name) process.user.put(sizeAt, [4, 0]);
    }),
  ),
  sendmsg: syscall('ipu', sendMessage),
  recvmsg: syscall('ipu', receiveMessage),
  shutdown: syscall('iu', (process, fd, how) => {
    const end = socketAt(process, fd).end ?? process.refuse("shutting down the host's socket", 'ENOTSUP');
    if (how > 2) fail('EINVAL');
    if (how !== 1) end.shutDown(false);
    if (how !== 0) end.shutDown(true);
  }),
  getsockopt: syscall('iiipp', getOption),
  setsockopt: syscall('iiip', (process, fd, level, name, address) => {
    const { open } = socketAt(process, fd);
    const isHarmless = [SO.REUSEADDR, SO.SNDBUF, SO.RCVBUF, SO.KEEPALIVE].some((option) => option === name);
    if (level !== SOL_SOCKET) fail('ENOTSUP');
    if (!isHarmless) process.refuse(`socket option ${name}`, 'ENOPROTOOPT');
    const given = process.user.int(address) >>> 0;
    const least = name === SO.SNDBUF ? 4608 : 2304;
    const value =
      name === SO.SNDBUF || name === SO.RCVBUF
        ? Math.max(2 * Math.min(given, SOCKET_CAPACITY), least)
        : Number(given !== 0);
    socketOptions.set(open, { ...socketOptions.get(open), [name]: value });
  }),
  ...all(
    'getsockname getpeername',
    syscall('ipp', (process, fd, ...place) => socketAt(process, fd) && give(process, ...place, pack([[2, AF_UNIX]]))),
  ),
  ...all(
    'bind listen accept accept4 connect',
    syscall('i', (process, fd) => socketAt(process, fd) && process.refuse('giving a socket an address', 'EINVAL')),
  ),
};
