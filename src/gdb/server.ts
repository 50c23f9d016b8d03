import type { AddressInfo, Server, Socket } from 'node:net';
import { Session } from './session.js';
import type { Target } from './target.js';

/** A debugger can make the program do anything, so no other computer may reach it. */
const LOOPBACK = '127.0.0.1';
const MILLISECONDS_TO_PART = 1000;
const CAUSES: Readonly<Record<string, string>> = { EADDRINUSE: 'it is in use', EACCES: 'permission denied' };

/** Gives a target to the first GDB that connects. */
export class GdbServer {
  /** Settles when that GDB has gone. */
  readonly parted: Promise<void>;
  private socket: Socket | undefined;
  private server: Server | undefined;
  private onParted: () => void = () => {};

  constructor(private readonly target: Target) {
    this.parted = new Promise((resolve) => {
      this.onParted = resolve;
    });
  }

  get isWaiting(): boolean {
    return this.socket === undefined;
  }

  async listen(port: number): Promise<AddressInfo> {
    const server = (await import('node:net')).createServer({ noDelay: true }, (socket) => this.accept(socket));
    this.server = server;
    await new Promise<void>((resolve, reject) => {
      server.listen(port, LOOPBACK, resolve).on('error', ({ code = '', message }: NodeJS.ErrnoException) => {
        reject(new Error(`port ${port} cannot be opened: ${CAUSES[code] ?? message}`));
      });
    });
    return server.address() as AddressInfo;
  }

  /** Lets GDB read what it has been sent. */
  async close(): Promise<void> {
    const { server, socket } = this;
    server?.close();
    if (!socket) return;
    const timer = setTimeout(() => socket.destroy(), MILLISECONDS_TO_PART);
    socket.end();
    await this.parted;
    clearTimeout(timer);
  }

  private accept(socket: Socket): void {
    if (this.socket) {
      socket.destroy();
      return;
    }
    this.socket = socket;
    this.server?.close();
    const session = new Session(this.target, (text) => socket.write(text, 'latin1'));
    socket.setEncoding('latin1').on('data', (piece: string) => session.receive(piece));
    // Whatever goes wrong with the connection closes it too.
    socket.on('error', () => {});
    socket.on('close', () => {
      session.detach();
      this.onParted();
    });
  }
}
