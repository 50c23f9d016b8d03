import type { Cpu } from '../../../src/core/cpu.js';
import type { Native } from '../../runtime/links.js';
import { CALL_ARGUMENTS, HIGH_WORD } from '../../runtime/scratch.js';
import { laneBitsOf } from './symbols.js';

const ARGUMENTS = CALL_ARGUMENTS / 4;
const HIGH = HIGH_WORD / 4;

/** Calls a native for each lane in a mask. Each argument is a vector in scratch space, and the results replace the first. */
export function byLanes(cpu: Cpu, native: Native): (mask: number) => void {
  const { words } = cpu;
  const run = native.bind(cpu);
  const step = laneBitsOf(native) / 32;
  const slots = native.args.flatMap((size, index) => (size === 64 ? [4 * index, 4 * index + 1] : [4 * index]));
  // A call with a fixed count is much quicker than one that spreads an array, and a native ignores what it does not need.
  const [a = 0, b = 0, c = 0, d = 0, e = 0, f = 0] = slots;
  const callWithAll = (at: number): number => run(...slots.map((slot) => words[at + slot]));
  const isLong = native.returns === 64;
  return (mask) => {
    for (let rest = mask, at = ARGUMENTS; rest !== 0; rest >>= 1, at += step) {
      if ((rest & 1) === 0) continue;
      words[at] =
        slots.length > 6
          ? callWithAll(at)
          : run(words[at + a], words[at + b], words[at + c], words[at + d], words[at + e], words[at + f]);
      if (step === 2) words[at + 1] = isLong ? words[HIGH] : 0;
    }
  };
}
