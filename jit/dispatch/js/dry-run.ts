// V8 optimizes only the paths that it has seen run, and throws its work away when another is taken. So a new stepper
// first runs each of its cases on made-up state.
import type { Cpu } from '../../../src/core/cpu.js';
import { FPCR_OFFSET, P_OFFSET, P_STRIDE, STATE_BYTES, X_OFFSET } from '../../../src/core/layout.js';
import { PAGE_SIZE } from '../../../src/core/memory.js';
import { Closure, type ClosureForm, type ClosureSource } from '../../backend/js/closure.js';
import { isBuiltIn } from '../../backend/js/compiler.js';
import type { Stepper } from '../../backend/js/stepper.js';
import { linkNamed } from '../../runtime/links.js';
import { WIDE_REGISTERS } from '../../runtime/scratch.js';
import { CURRENT_FLAGS, ZERO_UPPER_BITS } from '../../runtime/services.js';

/** V8 starts to watch a function only after some calls. */
const ROUNDS = 8;
/** No immediate offset goes beyond these. */
const LOW_PAGES = 32;

const isHarmless = (name: string): boolean =>
  isBuiltIn(name) || name === CURRENT_FLAGS.name || name === ZERO_UPPER_BITS.name || !('args' in linkNamed(name));

/** Whether all that a form does can be undone afterwards. */
export const canRunDry = ({ links }: ClosureSource): boolean => !links.includes('journal') && links.every(isHarmless);

/** With all operands and registers zero or nearly so, a form can reach only the lowest pages. All but the first are shut. */
export function runDry({ bytes, words, memory, fpcr }: Cpu, stepper: Stepper, forms: readonly ClosureForm[]): void {
  const reaches = [memory.readReach, memory.writeReach].map((reach) => reach.subarray(0, LOW_PAGES));
  const touched = [bytes, memory.bytes.subarray(0, PAGE_SIZE), ...reaches];
  const saved = touched.map((array) => array.slice());
  for (const reach of reaches) reach.fill(0)[0] = PAGE_SIZE;
  for (let round = 0; round < ROUNDS; round++) {
    for (const form of forms) {
      bytes.fill(0, 0, STATE_BYTES).fill(round & 2 ? 255 : 0, P_OFFSET, P_OFFSET + P_STRIDE);
      words[X_OFFSET / 4] = round & 1;
      words[FPCR_OFFSET / 4] = fpcr;
      words[WIDE_REGISTERS / 4] = -1;
      stepper([new Closure(form, 'none', 0)], 0, 0, 1);
    }
  }
  for (const [index, array] of touched.entries()) array.set(saved[index]);
}
