import { Bench } from 'tinybench';

export type Task = () => void;

const ROUNDS = 15;
const ROUND_MILLISECONDS = 15;
export const WARM_UP_MILLISECONDS = 400;

export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

export function round(tasks: readonly Task[], time: number = ROUND_MILLISECONDS): number[] {
  const bench = new Bench({ time, iterations: 1, warmup: false, throws: true });
  for (const [index, task] of tasks.entries()) bench.add(String(index), task, { async: false });
  return bench.runSync().map(({ result }) => ('latency' in result ? result.latency.p50 : Number.NaN));
}

/**
 * Milliseconds for each task. A shared host's speed wanders, so the tasks take short turns, and each is compared
 * with the first within a round.
 */
export function measure(tasks: readonly Task[], count: number = ROUNDS): number[] {
  round(tasks, WARM_UP_MILLISECONDS);
  const rounds = Array.from({ length: count }, () => round(tasks));
  const first = median(rounds.map(([time]) => time));
  return tasks.map((_, index) => first * median(rounds.map((times) => times[index] / times[0])));
}

/** A task that is long enough for the clock. */
export const repeated =
  (times: number, action: () => void): Task =>
  () => {
    for (let count = 0; count < times; count++) action();
  };

export const printRow = (label: string, ...cells: string[]): void =>
  console.log(label.padEnd(44) + cells.map((cell) => cell.padStart(22)).join(''));

export const printRatio = (label: string, time: number, base: number): void =>
  printRow(label, `${(time / base).toFixed(2)} times`);
