import { now } from '../../core/clock.js';
import type { Runner } from './runner.js';
import type { Stop } from './stop.js';

const MILLISECONDS_PER_TURN = 10;
const MIN_SLICE = 500;
const MAX_SLICE = 100_000;

/** Lets timers and input be handled. Where there is no `setImmediate`, a message is quicker than a timeout. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === 'function') return void setImmediate(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(undefined);
  });
}

/** One run, in slices that are short enough for the event loop whether the code is translated or not. */
export async function runInSlices(runner: Runner, budget: number, until: number, signal?: AbortSignal): Promise<Stop> {
  let executed = 0;
  let slice = MIN_SLICE;
  let turnStart = now();
  runner.request = undefined;
  for (;;) {
    const halt = signal?.aborted ? ({ reason: 'aborted' } as const) : runner.request;
    if (halt) return { ...runner.stopFor(halt), executed };
    const sliceStart = now();
    const stop = runner.run(Math.min(slice, budget - executed), until);
    executed += stop.executed;
    if (stop.reason !== 'budget' || executed === budget) return Object.assign(stop, { executed });
    const sliceEnd = now();
    slice = sliceEnd - sliceStart < 2 ? Math.min(slice * 2, MAX_SLICE) : Math.max(slice >> 1, MIN_SLICE);
    if (sliceEnd - turnStart >= MILLISECONDS_PER_TURN) {
      await nextTurn();
      turnStart = now();
    }
  }
}
