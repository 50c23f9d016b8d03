import type { Stop } from '../src/index.js';
import type { Execution } from './execution.js';

/** A run that is no longer than this ends before the page has another turn. */
export const FIRST_SLICE = 2000;
const LARGEST_SLICE = 100_000;
const LONGEST_BLOCK = 256;
const TURN_MS = 10;

/** A message is quicker than a timeout, and is not held back in a hidden tab. */
function nextTurn(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(undefined);
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
  });
}

export interface Course {
  /** The count to stop at. */
  readonly goal: number;
  readonly breakpoints?: ReadonlySet<number>;
  readonly passesSvcs?: boolean;
}

/** Runs about so many instructions. It ends after a branch, or the next slice would start a function in mid-block. */
function runSlice(execution: Execution, size: number, { goal, breakpoints, passesSvcs }: Course): Stop {
  const runTo = (count: number): Stop => {
    for (;;) {
      const stop = execution.run(Math.min(goal, count), breakpoints);
      if (!passesSvcs || stop.reason !== 'svc') return stop;
    }
  };
  let stop = runTo(execution.count + size);
  for (let left = LONGEST_BLOCK; left > 0 && stop.reason === 'budget'; left--) {
    const { pc } = stop;
    stop = runTo(execution.count + 1);
    if (stop.pc !== pc + 4) break;
  }
  return stop;
}

/** Runs without freezing the page. It yields what to wait for between turns, and returns why it stopped. */
export function* inTurns(execution: Execution, course: Course, signal: AbortSignal): Generator<Promise<void>, Stop> {
  for (let size = FIRST_SLICE, turnStart = performance.now(); ; ) {
    const start = performance.now();
    const stop = runSlice(execution, size, course);
    if (stop.reason !== 'budget' || execution.count >= course.goal) return stop;
    const end = performance.now();
    size = end - start < TURN_MS / 2 ? Math.min(2 * size, LARGEST_SLICE) : Math.max(size >> 1, FIRST_SLICE);
    if (end - turnStart < TURN_MS) continue;
    yield nextTurn();
    if (signal.aborted) return { ...stop, reason: 'aborted' };
    turnStart = performance.now();
  }
}
