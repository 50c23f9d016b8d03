import * as fs from 'node:fs';
import type { Socket } from 'node:net';
import { attempt, fail } from '../errno.js';
import { copyInto } from '../files/streams.js';
import { kindOf, O, POLL, S } from '../host.js';
import { ON_HOST, type WaitQueue } from '../wait-queue.js';
import { nodeBinding } from './binding.js';
import { call, OWN_PROC, tryCall } from './call.js';
import { NodeFile, writeTo } from './file.js';
import { loadModule } from './load-module.js';
import { WasiDescriptor } from './wasi.js';

/** So much output fits in any pipe, so a short program never pays for making its streams non-blocking. */
const SURE_ROOM = 4096;
const READ_AHEAD_BYTES = 65536;

/** A pipe, socket, terminal or other device of the host's. */
export class NodeStream extends NodeFile {
  /** Node cannot count the bytes in a pipe without taking them. Empty at the end of the input. */
  private ahead: Uint8Array | undefined;
  private written = 0;
  private readonly pollers = new Map<number, WasiDescriptor | undefined>();
  /** Node's own handle on it, by which its mode can be changed. */
  private handle: { setBlocking(isBlocking: boolean): void } | undefined;

  override read(into: Uint8Array): number {
    const { ahead } = this;
    if (!ahead) return this.unblocked((fd) => call(() => fs.readSync(fd, into, 0, into.length, null)));
    const count = copyInto(into, ahead, 0);
    this.ahead = count < ahead.length ? ahead.subarray(count) : undefined;
    return count;
  }

  peek(into: Uint8Array): number {
    if (!this.ahead?.length) this.readAhead(Math.min(into.length, READ_AHEAD_BYTES));
    return this.ahead ? copyInto(into, this.ahead, 0) : fail('EAGAIN');
  }

  override write(bytes: Uint8Array): number {
    this.written += bytes.length;
    return this.written <= SURE_ROOM ? writeTo(this.fd, bytes) : this.unblocked((fd) => writeTo(fd, bytes));
  }

  poll(toWrite: boolean): number {
    const kind = kindOf(this.status());
    if (!toWrite && this.ahead?.length) return POLL.IN;
    // Other devices cannot be watched, and count as ready.
    if (kind === S.CHARACTER && !this.isTerminal) return toWrite ? POLL.OUT : POLL.IN;
    const state = this.state(toWrite);
    if (toWrite) return state?.isReady === false ? 0 : POLL.OUT | (state?.hasHungUp && kind === S.FIFO ? POLL.ERR : 0);
    if (state && !state.hasHungUp) return state.isReady ? POLL.IN : 0;
    // WASI does not say whether a pipe that has no writer left still holds anything.
    this.readAhead(1);
    const hangUp = kind === S.FIFO ? POLL.HUP : POLL.IN | POLL.RDHUP;
    return !this.ahead ? 0 : this.ahead.length === 0 ? hangUp : POLL.IN | (state ? hangUp : 0);
  }

  queues(): WaitQueue[] {
    return [ON_HOST];
  }

  available(): number {
    if (kindOf(this.status()) === S.CHARACTER && !this.isTerminal) fail('ENOTTY');
    if ((this.flags & O.ACCMODE) !== O.WRONLY) this.readAhead(READ_AHEAD_BYTES);
    return this.ahead?.length ?? 0;
  }

  hasMetWriter(): boolean {
    if (this.isInherited || this.state(false)?.isReady) return true;
    // While there is no writer, a read gives the end of the input.
    const isWaiting = !this.readAhead(1);
    if (this.ahead?.length === 0) this.ahead = undefined;
    return isWaiting || this.ahead !== undefined;
  }

  terminal(): { rows: number; columns: number } | undefined {
    if (kindOf(this.status()) !== S.CHARACTER || !this.isTerminal) return undefined;
    const { isatty } = loadModule<typeof import('node:tty')>('node:tty');
    const screen = isatty(1) ? process.stdout : isatty(2) ? process.stderr : undefined;
    return { rows: screen?.rows ?? 0, columns: screen?.columns ?? 0 };
  }

  /** A program expects its streams to block, and svejit's own openings do not. */
  override lend(flags: number): { fd: number; isTemporary?: boolean } {
    this.reportUnread();
    if (this.isInherited || !OWN_PROC) return { fd: this.fd };
    const open = (mode: number): number => fs.openSync(this.location(), mode | fs.constants.O_NOCTTY);
    // While a named pipe is open in both directions, opening it again does not wait.
    const both = tryCall(() => open(O.RDWR | fs.constants.O_NONBLOCK));
    try {
      return {
        fd: call(() => open((flags & O.ACCMODE) | (flags & O.NONBLOCK ? fs.constants.O_NONBLOCK : 0))),
        isTemporary: true,
      };
    } finally {
      if (both !== undefined) fs.closeSync(both);
    }
  }

  override close(): void {
    if (this.isInherited) this.reportUnread();
    super.close();
  }

  private get isTerminal(): boolean {
    return loadModule<typeof import('node:tty')>('node:tty').isatty(this.fd);
  }

  private state(toWrite: boolean): ReturnType<WasiDescriptor['poll']> {
    return this.unblocked((fd) => {
      if (!this.pollers.has(fd)) this.pollers.set(fd, OWN_PROC ? WasiDescriptor.of(fd) : undefined);
      return this.pollers.get(fd)?.poll(toWrite);
    });
  }

  /** False if there was nothing to read yet. */
  private readAhead(most: number): boolean {
    const held = this.ahead ?? new Uint8Array(0);
    const bytes = new Uint8Array(Math.max(most, held.length));
    bytes.set(held);
    this.ahead = undefined;
    const count = held.length < most ? attempt(() => this.read(bytes.subarray(held.length))) : 0;
    if (count !== undefined || held.length > 0) this.ahead = bytes.subarray(0, held.length + (count ?? 0));
    return count !== undefined;
  }

  private reportUnread(): void {
    if (this.ahead?.length) {
      this.around.warn('input that the program looked at and did not read is not left for the next reader');
    }
  }

  /** Loading `node:net` for a socket's handle would take a twentieth of a short run. */
  private newHandle(): unknown {
    type Pipe = new (kind: number) => { open(fd: number): number; unref(): void };
    const Pipe = kindOf(this.status()) === S.SOCKET ? nodeBinding<{ Pipe: Pipe }>('pipe_wrap')?.Pipe : undefined;
    const pipe = Pipe && new Pipe(0);
    pipe?.unref();
    return pipe?.open(this.fd) === 0 ? pipe : Reflect.get(this.asSocket().unref(), '_handle');
  }

  private asSocket(): Socket {
    if (this.isTerminal) return new (loadModule<typeof import('node:tty')>('node:tty').ReadStream)(this.fd);
    const net = loadModule<typeof import('node:net')>('node:net');
    return new net.Socket({ fd: this.fd, readable: false, writable: false });
  }

  /** Runs an action on a descriptor that does not block, and leaves an inherited one blocking, as its other users expect. */
  private unblocked<Result>(action: (fd: number) => Result): Result {
    if (!this.isInherited || this.flags & O.NONBLOCK) return action(this.fd);
    const twin = this.handle ? undefined : attempt(() => this.twin(this.flags & O.ACCMODE));
    if (twin !== undefined) return action(twin);
    // A socket cannot be opened again, and without /proc nothing can. So the mode is changed for the time of one call.
    this.handle ??= tryCall(() => this.newHandle() as typeof this.handle) ?? { setBlocking() {} };
    this.handle?.setBlocking(false);
    try {
      return action(this.fd);
    } finally {
      this.handle?.setBlocking(true);
    }
  }
}
