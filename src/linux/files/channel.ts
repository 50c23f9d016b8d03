import { attempt, fail } from '../errno.js';
import { type HostFile, type Outside, POLL } from '../host.js';
import { WaitQueue } from '../wait-queue.js';
import type { OpenFile } from './descriptors.js';
import { copyInto } from './streams.js';

export const PIPE_CAPACITY = 65536;
/** Writes up to this size are never split. */
const PIPE_BUF = 4096;

/** The bytes of one write, and the files that were sent with them. */
interface Message {
  bytes: Uint8Array;
  files: readonly OpenFile[];
}

export interface Received {
  readonly count: number;
  /** The size of a datagram, of which `count` bytes fitted. */
  readonly size: number;
  /** Whoever receives them must release them. */
  readonly files: readonly OpenFile[];
}

/** Bytes on their way in one direction: a pipe, or half a pair of sockets. */
export class Channel {
  /** How many ends are open for reading, and for writing. */
  readonly ends: [number, number] = [0, 0];
  /** Woken when bytes have been put in, and when room has been made. */
  readonly readers: WaitQueue = new WaitQueue();
  readonly writers: WaitQueue = new WaitQueue();
  /** Its reading end has been closed, and not just shut down. */
  isAbandoned = false;
  /** The ends of the host's pipe that has taken its place, once a host program needs it. */
  private hostEnds: (HostFile | undefined)[] | undefined;
  private readonly messages: Message[] = [];
  private size = 0;

  constructor(
    public capacity: number,
    readonly keepsBounds: boolean = false,
  ) {}

  get available(): number {
    if (this.hostEnds) return this.hostEnds[0]?.available?.() ?? 0;
    return this.keepsBounds ? (this.messages[0]?.bytes.length ?? 0) : this.size;
  }

  get isOnHost(): boolean {
    return this.hostEnds !== undefined;
  }

  receive(into: Uint8Array, isPeeking: boolean = false): Received {
    if (this.hostEnds) {
      const count = this.hostEnds[0]?.[isPeeking ? 'peek' : 'read']?.(into) ?? 0;
      return { count, size: count, files: [] };
    }
    if (this.messages.length === 0 && this.ends[1] > 0 && this.ends[0] > 0) fail('EAGAIN');
    let [count, size, used] = [0, 0, 0];
    let files: readonly OpenFile[] = [];
    for (const message of this.messages) {
      const part = copyInto(into.subarray(count), message.bytes, 0);
      const taken = this.keepsBounds ? message.bytes.length : part;
      [count, size, files] = [count + part, size + taken, message.files];
      if (taken === message.bytes.length) used++;
      if (!isPeeking) Object.assign(message, { bytes: message.bytes.subarray(taken), files: [] });
      if (this.keepsBounds || files.length > 0 || count === into.length) break;
    }
    if (isPeeking) return { count, size, files: files.map((open) => open.hold()) };
    this.messages.splice(0, used);
    const wasFull = this.capacity - this.size < PIPE_BUF;
    this.size -= size;
    if (wasFull || this.keepsBounds) this.writers.wake(POLL.OUT);
    return { count, size, files };
  }

  send(bytes: Uint8Array, files: readonly OpenFile[] = []): number {
    if (this.hostEnds) return files.length > 0 ? fail('ENOTSUP') : (this.hostEnds[1]?.write(bytes) ?? fail('EPIPE'));
    if (this.ends.includes(0)) fail('EPIPE');
    if (this.keepsBounds && bytes.length > this.capacity) fail('EMSGSIZE');
    // Empty datagrams count too, so that their number is bounded.
    const room = this.messages.length < this.capacity ? this.capacity - this.size : -1;
    if (room < (this.keepsBounds || bytes.length <= PIPE_BUF ? bytes.length : 1)) fail('EAGAIN');
    const part = bytes.slice(0, room);
    if (part.length > 0 || this.keepsBounds) this.messages.push({ bytes: part, files: files.map((it) => it.hold()) });
    this.size += part.length;
    this.readers.wake(POLL.IN);
    return part.length;
  }

  poll(toWrite: boolean): number {
    if (this.hostEnds) return this.hostEnds[Number(toWrite)]?.poll?.(toWrite) ?? POLL.HUP;
    if (toWrite) return (this.capacity - this.size >= PIPE_BUF ? POLL.OUT : 0) | (this.ends[0] === 0 ? POLL.ERR : 0);
    return (this.messages.length > 0 ? POLL.IN : 0) | (this.ends[1] === 0 ? POLL.HUP : 0);
  }

  open(toWrite: boolean): void {
    this.ends[Number(toWrite)]++;
  }

  close(toWrite: boolean): void {
    const end = Number(toWrite);
    if (--this.ends[end] > 0) return;
    this.wakeAll();
    if (this.hostEnds) {
      this.hostEnds[end]?.close?.();
      this.hostEnds[end] = undefined;
    }
    if (toWrite) return;
    for (const message of this.messages) for (const open of message.files) attempt(() => open.release());
    for (const message of this.messages) message.files = [];
  }

  wakeAll(): void {
    this.readers.wake();
    this.writers.wake();
  }

  /** Moves what it holds to a pipe of the host's, and gives one end of that. */
  hostEnd(outside: Outside, toWrite: boolean): HostFile | undefined {
    if (!this.hostEnds) {
      if (this.size > PIPE_CAPACITY || this.keepsBounds) return undefined;
      const ends = outside.pipe();
      const contents = new Uint8Array(this.size);
      let at = 0;
      for (const { bytes } of this.messages.splice(0)) at += copyInto(contents.subarray(at), bytes, 0);
      if (at > 0) ends[1].write(contents);
      this.hostEnds = ends.map((end, index) => (this.ends[index] > 0 ? end : void end.close?.()));
      // Those who wait must poll from now on.
      this.wakeAll();
    }
    return this.hostEnds[Number(toWrite)];
  }
}
