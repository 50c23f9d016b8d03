import type { Cpu } from '../../../src/core/cpu.js';
import type { Closure, ClosureForm } from '../../backend/js/closure.js';
import type { JavaScriptCompiler } from '../../backend/js/compiler.js';
import { type Stepper, stepperSource } from '../../backend/js/stepper.js';
import { canRunDry, runDry } from './dry-run.js';

/** One block in so many is looked at. It is a prime, so that it keeps step with no loop. */
export const SAMPLING_INTERVAL = 251;
/** Making a stepper, and waiting for the host to optimize it, costs about as much as this many calls of closures. */
const THRESHOLD = 2_000_000;
/** The most ops in a form that a stepper takes in, and in all of them. */
const MAX_FORM_SIZE = 76;
const MAX_SIZE = 1800;

/** Learns which forms run most, and has a new stepper made whenever that is worth its cost. */
export class Steppers {
  current: Stepper;
  /** The first one only calls closures. */
  hasForms = false;
  /** How many calls of closures a better stepper might have saved. */
  private calls = 0;

  constructor(
    private readonly cpu: Cpu,
    private readonly compiler: JavaScriptCompiler,
    private readonly forms: ReadonlyMap<unknown, ClosureForm>,
    private threshold: number = THRESHOLD,
  ) {
    this.current = this.make([], 1);
  }

  sample(closures: readonly Closure[]): void {
    for (const { form } of closures) {
      form.samples++;
      if (form.slot === 0 && form.work <= MAX_FORM_SIZE) this.calls += SAMPLING_INTERVAL;
    }
    if (this.calls > this.threshold) this.renew();
  }

  private renew(): void {
    const chosen: ClosureForm[] = [];
    let [size, others] = [0, 0];
    for (const form of [...this.forms.values()].sort((a, b) => b.samples - a.samples)) {
      const fits = form.work <= MAX_FORM_SIZE && size + form.size <= MAX_SIZE;
      const isChosen = form.samples > 0 && fits && canRunDry(form.source);
      form.slot = isChosen ? chosen.push(form) : 0;
      if (isChosen) size += form.size;
      else others += form.samples;
    }
    this.current = this.make(chosen, others);
    this.hasForms = chosen.length > 0;
    runDry(this.cpu, this.current, chosen);
    this.calls = 0;
    this.threshold *= 4;
  }

  private make(forms: readonly ClosureForm[], others: number): Stepper {
    const cases = [{ weight: others }, ...forms.map(({ source, samples }) => ({ source, weight: samples }))];
    return this.compiler.compile(stepperSource(cases), '', 'stepper');
  }
}
