import { FAULT_SIGNALS, type SignalInfo, signalBit } from './numbers.js';

const FAULTS = FAULT_SIGNALS.reduce((set, signal) => set | signalBit(signal), 0n);

/** The signals that a thread or a process has yet to take, in a queue for each number. */
export class Pending {
  /** Those of which it has any. */
  set = 0n;
  size = 0;
  private readonly queues = new Map<number, Set<SignalInfo>>();

  has(signal: number): boolean {
    return this.queues.has(signal);
  }

  includes(info: SignalInfo): boolean {
    return this.queues.get(info.signal)?.has(info) ?? false;
  }

  /** Faults come first, and then the lowest number. */
  first(wanted: bigint): SignalInfo | undefined {
    const found = this.set & wanted;
    if (found === 0n) return undefined;
    const among = found & FAULTS || found;
    const lowest = (among & -among).toString(2).length;
    return this.queues.get(lowest)?.values().next().value;
  }

  add(info: SignalInfo): void {
    if (this.includes(info)) return;
    this.queues.set(info.signal, (this.queues.get(info.signal) ?? new Set()).add(info));
    this.set |= signalBit(info.signal);
    this.size++;
  }

  /** False if it was not there. */
  remove(info: SignalInfo): boolean {
    const queue = this.queues.get(info.signal);
    if (!queue?.delete(info)) return false;
    this.size--;
    if (queue.size === 0 && this.queues.delete(info.signal)) this.set &= ~signalBit(info.signal);
    return true;
  }

  discard(test: (info: SignalInfo) => boolean): void {
    for (const queue of this.queues.values()) for (const info of queue) if (test(info)) this.remove(info);
  }
}
