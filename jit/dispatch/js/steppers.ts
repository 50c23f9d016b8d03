import type { Closure, ClosureForm } from '../../backend/js/closure.js';
import type { JavaScriptCompiler } from '../../backend/js/compiler.js';
import { type Stepper, stepperSource } from '../../backend/js/stepper.js';

/** One block in so many is looked at. It is a prime, so that it keeps step with no loop. */
export const SAMPLING_INTERVAL = 251;
/** Making a stepper, and waiting for the host to optimize it, costs about as much as this many calls of closures. */
const THRESHOLD = 2_000_000;
/** The most ops in a form that a stepper takes in, and in all of them. */
const MAX_FORM_SIZE = 64;
const MAX_SIZE = 1600;

const fits = ({ work }: ClosureForm): boolean => work <= MAX_FORM_SIZE;

/** Learns which forms run most, and has a new stepper made whenever that is worth its cost. */
export class Steppers {
  current: Stepper;
  /** How many calls of closures a better stepper might have saved. */
  private calls = 0;

  constructor(
    private readonly compiler: JavaScriptCompiler,
    private readonly forms: ReadonlyMap<unknown, ClosureForm>,
    private threshold: number = THRESHOLD,
  ) {
    this.current = this.make([], 1);
  }

  sample(closures: readonly Closure[]): void {
    for (const { form } of closures) {
      form.samples++;
      if (form.slot === 0 && fits(form)) this.calls += SAMPLING_INTERVAL;
    }
    if (this.calls > this.threshold) this.renew();
  }

  private renew(): void {
    const chosen: ClosureForm[] = [];
    let [size, others] = [0, 0];
    for (const form of [...this.forms.values()].sort((a, b) => b.samples - a.samples)) {
      const isChosen = form.samples > 0 && fits(form) && size + form.size <= MAX_SIZE;
      form.slot = isChosen ? chosen.push(form) : 0;
      if (isChosen) size += form.size;
      else others += form.samples;
    }
    this.current = this.make(chosen, others);
    this.calls = 0;
    this.threshold *= 4;
  }

  private make(forms: readonly ClosureForm[], others: number): Stepper {
    const cases = [{ weight: others }, ...forms.map(({ source, samples }) => ({ source, weight: samples }))];
    return this.compiler.compile(stepperSource(cases), '', 'stepper');
  }
}
