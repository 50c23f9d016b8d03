import type { ByteString } from '../byte-string.js';
import { fail } from '../errno.js';
import { type FileStatus, type HostFile, O, POLL, S } from '../host.js';
import { ON_HOST, type WaitQueue } from '../wait-queue.js';
import { Channel, PIPE_CAPACITY } from './channel.js';
import type { OpenFile } from './descriptors.js';
import { newStatus } from './streams.js';

/** Linux's default for a socket's buffer. */
export const SOCKET_CAPACITY = 212_992;

export const SOCK = { STREAM: 1, DGRAM: 2, SEQPACKET: 5 } as const;

/** An end of a pipe, or one of a pair of sockets. */
export class Endpoint implements HostFile {
  /** Whether it has stopped reading, and writing. */
  private readonly isShut = [false, false];
  private wasRefused = false;

  constructor(
    private readonly info: FileStatus,
    readonly incoming: Channel | undefined,
    readonly outgoing: Channel | undefined,
    /** Such as SOCK_STREAM, if it is a socket. */
    readonly socketType?: number,
  ) {
    incoming?.open(false);
    outgoing?.open(true);
  }

  get channel(): Channel {
    return (this.incoming ?? this.outgoing) as Channel;
  }

  get keepsBounds(): boolean {
    return this.channel.keepsBounds;
  }

  read(into: Uint8Array): number {
    return this.receive(into, false);
  }

  peek(into: Uint8Array): number {
    return this.receive(into, true);
  }

  write(bytes: Uint8Array): number {
    return this.send(bytes);
  }

  send(bytes: Uint8Array, files?: readonly OpenFile[]): number {
    if (this.isShut[1]) fail('EPIPE');
    if (this.socketType === SOCK.DGRAM && this.outgoing?.isAbandoned) {
      const code = this.wasRefused ? 'ENOTCONN' : 'ECONNREFUSED';
      this.wasRefused = true;
      fail(code);
    }
    return this.outgoing?.send(bytes, files) ?? 0;
  }

  poll(toWrite: boolean): number {
    const events = (toWrite ? this.outgoing : this.incoming)?.poll(toWrite) ?? 0;
    if (!this.socketType) return events;
    // A socket hangs up only once both directions have ended.
    const [isDrained, isBroken] = [this.incoming, this.outgoing].map((channel) => channel?.ends.includes(0));
    const hangUp = isDrained && (this.socketType === SOCK.DGRAM ? this.isShut[1] : isBroken) ? POLL.HUP : 0;
    if (toWrite) return hangUp | (events || isBroken ? POLL.OUT : 0);
    return hangUp | (events & POLL.IN) | (events & POLL.HUP || isDrained ? POLL.IN | POLL.RDHUP : 0);
  }

  queues(): WaitQueue[] {
    const { incoming, outgoing } = this;
    const polls = incoming?.isOnHost || outgoing?.isOnHost ? ON_HOST : undefined;
    return [incoming?.readers, outgoing?.writers, polls].filter((queue) => queue !== undefined);
  }

  arrivals(): number {
    return this.incoming?.available ?? 0;
  }

  available(): number {
    return this.channel.available;
  }

  status(): FileStatus {
    return this.info;
  }

  name(): ByteString {
    return `${this.socketType ? 'socket' : 'pipe'}:[${this.info.ino}]`;
  }

  reopen(flags: number): HostFile {
    return this.socketType ? fail('ENXIO') : pipeEnd(this.info, this.channel, flags & O.ACCMODE);
  }

  shutDown(toWrite: boolean): void {
    if (this.isShut[Number(toWrite)]) return;
    this.isShut[Number(toWrite)] = true;
    // Datagrams have no end of file, so the peer never learns that no more will come.
    if (toWrite && this.socketType === SOCK.DGRAM) this.outgoing?.writers.wake();
    else (toWrite ? this.outgoing : this.incoming)?.close(toWrite);
  }

  close(): void {
    if (this.incoming) this.incoming.isAbandoned = true;
    this.shutDown(false);
    this.shutDown(true);
  }

  private receive(into: Uint8Array, isPeeking: boolean): number {
    const { count = 0, files = [] } = this.incoming?.receive(into, isPeeking) ?? {};
    for (const open of files) open.release();
    return count;
  }
}

const pipeEnd = (info: FileStatus, channel: Channel, mode: number): Endpoint =>
  new Endpoint(info, mode === O.WRONLY ? undefined : channel, mode === O.RDONLY ? undefined : channel);

/** The reading end and the writing end. */
export function pipe(): Endpoint[] {
  const [info, channel] = [newStatus(S.FIFO | 0o600), new Channel(PIPE_CAPACITY)];
  return [O.RDONLY, O.WRONLY].map((mode) => pipeEnd(info, channel, mode));
}

export function socketPair(type: number): Endpoint[] {
  const channels = [0, 1].map(() => new Channel(SOCKET_CAPACITY, type !== SOCK.STREAM));
  return [0, 1].map((side) => new Endpoint(newStatus(S.SOCKET | 0o777), channels[side], channels[1 - side], type));
}
