// Node can neither seek nor poll a descriptor, but the WASI that it has for WebAssembly programs can.
import * as fs from 'node:fs';
import { tryCall } from './call.js';
import { loadModule } from './load-module.js';

type Calls = Readonly<Record<'fd_seek' | 'poll_oneoff', (...args: (number | bigint)[]) => number>>;

const SUBSCRIPTION_BYTES = 48;
/** Places in the memory that the calls read and write. */
const [SUBSCRIPTIONS, EVENTS, RESULT] = [0, 3 * SUBSCRIPTION_BYTES, 256];
const EVENT = { CLOCK: 0, READ: 1, WRITE: 2 } as const;
const MILLISECOND = 1_000_000n;
const MAX_TRIES = 20;

let shared: { memory: WebAssembly.Memory; view: DataView; readyFd: number } | undefined;

/** One of the host's descriptors, as WASI's descriptor 0. Its descriptor 1 is always ready to be read. */
export class WasiDescriptor {
  private constructor(
    private readonly calls: Calls,
    private readonly view: DataView,
  ) {}

  /** Nothing if this Node has no WASI, or no room for its memory. */
  static of(fd: number): WasiDescriptor | undefined {
    const { emitWarning } = process;
    // Node would say on stderr that WASI is experimental.
    process.emitWarning = () => {};
    try {
      if (!shared) {
        const memory = new WebAssembly.Memory({ initial: 1, maximum: 1 });
        shared = { memory, view: new DataView(memory.buffer), readyFd: fs.openSync('/dev/random', 'r') };
      }
      const { WASI } = loadModule<typeof import('node:wasi')>('node:wasi');
      const wasi = new WASI({ version: 'preview1', stdin: fd, stdout: shared.readyFd, stderr: shared.readyFd });
      wasi.initialize({ exports: { memory: shared.memory } });
      return new WasiDescriptor(wasi.wasiImport as Calls, shared.view);
    } catch {
      return undefined;
    } finally {
      process.emitWarning = emitWarning;
    }
  }

  /** Moves the position, from the start or from where it is, and returns it. */
  seek(offset: number, isRelative: boolean): number | undefined {
    const isDone = this.invoke('fd_seek', [0, BigInt(offset), Number(isRelative), RESULT]);
    return isDone ? Number(this.view.getBigUint64(RESULT, true)) : undefined;
  }

  /**
   * Whether it is ready, and whether its other end has gone. This makes the descriptor non-blocking, and takes a
   * millisecond if it is not ready: WASI waits for all its descriptors or a timeout, and with none it does not look.
   */
  poll(toWrite: boolean): { isReady: boolean; hasHungUp: boolean } | undefined {
    const { view } = this;
    new Uint8Array(view.buffer, 0, RESULT).fill(0);
    for (const [index, type] of [toWrite ? EVENT.WRITE : EVENT.READ, EVENT.READ, EVENT.CLOCK].entries()) {
      const at = SUBSCRIPTIONS + index * SUBSCRIPTION_BYTES;
      view.setUint8(at, index);
      view.setUint8(at + 8, type);
      if (type === EVENT.CLOCK) view.setBigUint64(at + 24, MILLISECOND, true);
      else view.setUint8(at + 16, index);
    }
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      if (!this.invoke('poll_oneoff', [SUBSCRIPTIONS, EVENTS, 3, RESULT])) return undefined;
      // Even the descriptor that is always ready is missing, so the time ran out before WASI had looked.
      if (view.getUint8(EVENTS + 10) === EVENT.CLOCK) continue;
      const isReady = view.getUint8(EVENTS) === 0;
      const hasHungUp = view.getUint16(EVENTS + 8, true) !== 0 || (view.getUint8(EVENTS + 24) & 1) !== 0;
      return { isReady, hasHungUp: isReady && hasHungUp };
    }
    return undefined;
  }

  /** A direct call could be optimized into one of V8's fast calls, in which some versions of Node crash. */
  private invoke(name: keyof Calls, args: readonly (number | bigint)[]): boolean {
    return tryCall(() => Reflect.apply(this.calls[name], undefined, args)) === 0;
  }
}
