import type { ByteString } from '../byte-string.js';
import { fail } from '../errno.js';
import { type FileStatus, type HostFile, O, POLL, S } from '../host.js';
import { Channel, PIPE_CAPACITY } from './channel.js';
import { newStatus } from './streams.js';

/** Linux's default for a socket's buffer. */
export const SOCKET_CAPACITY = 212_992;

/** An end of a pipe, or one of a pair of sockets. */
export class Endpoint implements HostFile {
  /** Whether it has stopped reading, and writing. */
  private readonly isShut = [false, false];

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

  read(into: Uint8Array): number {
    const { count = 0, files = [] } = this.incoming?.receive(into) ?? {};
    for (const open of files) open.release();
    return count;
  }

  write(bytes: Uint8Array): number {
    return this.outgoing?.send(bytes) ?? 0;
  }

  poll(toWrite: boolean): number {
    const events = (toWrite ? this.outgoing : this.incoming)?.poll(toWrite) ?? 0;
    if (!this.socketType) return events;
    // A socket hangs up only once both directions have ended.
    const [isDrained, isBroken] = [this.incoming, this.outgoing].map((channel) => channel?.ends.includes(0));
    const hangUp = isDrained && isBroken ? POLL.HUP : 0;
    if (toWrite) return hangUp | (events || isBroken ? POLL.OUT : 0);
    return hangUp | (events & POLL.IN) | (events & POLL.HUP || isDrained ? POLL.IN | POLL.RDHUP : 0);
  }

  readyAt(nextPoll: number): number {
    return this.incoming?.isOnHost || this.outgoing?.isOnHost ? nextPoll : Infinity;
  }

  activity(): number {
    return (this.incoming?.counts[0] ?? 0) + (this.outgoing?.counts[1] ?? 0);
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
    if (!this.isShut[Number(toWrite)]) (toWrite ? this.outgoing : this.incoming)?.close(toWrite);
    this.isShut[Number(toWrite)] = true;
  }

  close(): void {
    this.shutDown(false);
    this.shutDown(true);
  }
}

const pipeEnd = (info: FileStatus, channel: Channel, mode: number): Endpoint =>
  new Endpoint(info, mode === O.WRONLY ? undefined : channel, mode === O.RDONLY ? undefined : channel);

/** The reading end and the writing end. */
export function pipe(): Endpoint[] {
  const [info, channel] = [newStatus(S.FIFO | 0o600), new Channel(PIPE_CAPACITY)];
  return [O.RDONLY, O.WRONLY].map((mode) => pipeEnd(info, channel, mode));
}

export const SOCK = { STREAM: 1, DGRAM: 2, SEQPACKET: 5 } as const;

export function socketPair(type: number): Endpoint[] {
  const channels = [0, 1].map(() => new Channel(SOCKET_CAPACITY, type !== SOCK.STREAM));
  return [0, 1].map((side) => new Endpoint(newStatus(S.SOCKET | 0o777), channels[side], channels[1 - side], type));
}
