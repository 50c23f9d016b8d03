import { nodeBinding } from '../linux/node/binding.js';
import { loadModule } from '../linux/node/load-module.js';
import type { Process } from '../linux/process.js';
import { FAULT_SIGNALS, SI, SIG, signalName } from '../linux/signals/numbers.js';

/** Node needs these for itself, or cannot catch them. */
const NOT_PASSED_ON: readonly number[] = [...FAULT_SIGNALS, SIG.KILL, SIG.STOP, SIG.PIPE, SIG.CHLD, SIG.XFSZ];
/** A terminal sends these to a whole group. */
const FOR_THE_GROUP: readonly number[] = [SIG.INT, SIG.QUIT, SIG.TSTP, SIG.WINCH];

/** Asking Node about its debugger takes a millisecond, which the shortest runs do not pay. */
const MILLISECONDS_BEFORE_ASKING = 200;

function closeDebugger(): void {
  type Inspector = typeof import('node:inspector');
  const url = nodeBinding<Inspector>('inspector')?.url;
  if (url && !url()) return;
  const inspector = loadModule<Inspector>('node:inspector');
  if (!inspector.url()) return;
  inspector.close();
  process.kill(process.pid, 'SIGUSR1');
}

/**
 * Node takes SIGUSR1 as an order to open its debugger on a port, until a listener has come and gone. If one came while
 * Node was starting, the port is closed and the signal is sent again.
 */
export function disarmDebugger(): void {
  const listener = (): void => {};
  process.on('SIGUSR1', listener).off('SIGUSR1', listener);
  if (!process.features.inspector || /--inspect/.test(`${process.execArgv} ${process.env.NODE_OPTIONS}`)) return;
  // Node may have another order to open it in its queue, so that is let through first.
  setTimeout(() => setImmediate(closeDebugger), MILLISECONDS_BEFORE_ASKING).unref();
}

/** Passes the signals that svejit gets on to its guest. Each costs time to listen for, so most wait until it cares. */
export class OutsideSignals {
  guest: Process | undefined;
  private readonly listeners = new Map<number, () => void>();

  listenFor(signal: number): void {
    if (this.listeners.has(signal) || NOT_PASSED_ON.includes(signal)) return;
    // Node's profiler takes its samples by this one.
    if (signal === SIG.PROF && process.execArgv.some((option) => /^--(cpu-)?prof/.test(option))) return;
    const listener = (): void => this.passOn(signal);
    this.listeners.set(signal, listener);
    process.on(signalName(signal), listener);
  }

  /** All signals act by default again. */
  close(): void {
    for (const [signal, listener] of this.listeners) process.off(signalName(signal), listener);
    this.listeners.clear();
  }

  private passOn(signal: number): void {
    const { guest } = this;
    if (!guest) return;
    const info = { signal, code: SI.USER, uid: guest.host.uid, isFromOutside: true };
    // A host program in svejit's own group has had the terminal's signal already.
    const others = [...guest.family.values()].filter(
      (it) => it !== guest && it.group === guest.group && !it.hostProgram,
    );
    for (const target of [guest, ...(FOR_THE_GROUP.includes(signal) ? others : [])]) target.signal(info);
    // Only children are left, and whoever started svejit wants it to end.
    if (guest.outcome && [SIG.HUP, SIG.INT, SIG.QUIT, SIG.TERM].some((it) => it === signal))
      guest.interruption = signal;
    guest.kernel.wake();
  }
}
