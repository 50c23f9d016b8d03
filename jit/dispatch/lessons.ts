import type { Exit } from '../plan/exit.js';
import type { Footprint } from '../plan/footprint.js';
import type { Generality } from '../specializer/settings.js';

const NO_LESSONS: Generality = {};

/** A guard keeps failing if it does so this often, with no more than so many instructions for each failure. */
const FAILURES = 8;
const INSTRUCTIONS_PER_FAILURE = 2048;

interface Failures {
  count: number;
  /** When the count began, in instructions run. */
  since: number;
}

/** Counts a failure. A few in a long time are no reason for slower code. */
export function keepsFailing(failures: Failures, now: number): boolean {
  if (now - failures.since > FAILURES * INSTRUCTIONS_PER_FAILURE) {
    failures.count = 0;
    failures.since = now;
  }
  return ++failures.count === FAILURES;
}

function lessonFor(
  { kind, isMasked }: Exit,
  { observed, stores }: Footprint,
  { located }: Generality,
): keyof Generality | false {
  if (kind === 'lanes') return 'masked';
  if (kind === 'size') return observed.assumesSmall && 'wide';
  if (kind === 'result') return observed.usesFloatMode && (isMasked ? 'carefulIfMasked' : 'careful');
  return (observed.loads || stores) && (located ? 'isolated' : 'located');
}

/** What failing guards have taught about the instruction at each address. Closures and regions share it. */
export class Lessons {
  private readonly known: Map<number, Generality> = new Map();

  at(pc: number): Generality {
    return this.known.get(pc) ?? NO_LESSONS;
  }

  learn(pc: number, lesson: keyof Generality): void {
    const generality = this.at(pc);
    if (!generality[lesson]) this.known.set(pc, { ...generality, [lesson]: true });
  }

  /** Makes the instructions of a region's failing guard more general. False if they can be no more so. */
  learnFrom(exit: Exit): boolean {
    let hasLearnt = false;
    for (const { pc, footprint, generality } of exit.steps) {
      const lesson = lessonFor(exit, footprint, generality);
      if (!lesson || generality[lesson]) continue;
      this.learn(pc, lesson);
      hasLearnt = true;
    }
    return hasLearnt;
  }
}
