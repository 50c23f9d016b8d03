import type { Random } from '../../scripts/evidence/random.js';
import type { Machine } from '../../src/index.js';
import type { Style } from './kernel.js';
import type { Options } from './options.js';

/** A program on one machine, as a change sees it. */
export interface Stage {
  readonly machine: Machine;
  address(label: string): number;
  /** Notes something that must be the same in every engine. */
  note(what: string, value: unknown): void;
}

/** A change, and then a call of the kernel. All its choices are made beforehand, so it is the same on every machine. */
export interface Phase {
  /** What the host does, in words. */
  readonly text?: string;
  /** Assembly that runs first. */
  readonly guest?: string;
  /** What the host does then. It may return something to do at the end of the phase. */
  readonly host?: (stage: Stage) => (() => void) | undefined;
  /** Outside Linux, the host waits until the kernel has run this many instructions. */
  readonly delay?: number;
  /** In place of the number that the options give. */
  readonly passes?: number;
  /** Assembly that the kernel calls every so many passes. It must keep x30. */
  readonly habit?: { readonly period: number; readonly code: string };
}

export interface Context {
  readonly random: Random;
  readonly style: Style;
  readonly options: Options;
}

export interface Change {
  /** Whether it works only under Linux, or only outside. */
  readonly linux?: boolean;
  readonly needsSve?: boolean;
  readonly needsSme?: boolean;
  /** The last phase has the change itself, and any others prepare for it. */
  draw(context: Context): Phase[];
}

export const often = ({ random }: Context, code: string): Phase => ({
  habit: { period: random.pick([1, 2, 13]), code },
});

/** A phase in which the host acts, most often in the middle of the kernel. */
export function interruption({ random, options }: Context, text: string, host: Phase['host']): Phase {
  // No pass is shorter than ten instructions, so the kernel is still running then.
  return { text, host, delay: random.oneIn(4) ? 0 : random.below(10 * Math.min(options.passes, 100)) };
}
