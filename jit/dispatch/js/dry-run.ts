// V8 optimizes only the paths that it has seen run, and throws its work away when another is taken. So a new stepper
// first runs each of its cases on made-up state.

import { ADDRESS_LIMIT, PAGE_SIZE } from '../../../src/core/addresses.js';
import type { Cpu } from '../../../src/core/cpu.js';
import { FPCR_OFFSET, P_OFFSET, P_STRIDE, STATE_BYTES, X_OFFSET } from '../../../src/core/layout.js';
import { Closure, type ClosureForm, type ClosureSource } from '../../backend/js/closure.js';
import { isBuiltIn } from '../../backend/js/compiler.js';
import type { Stepper } from '../../backend/js/stepper.js';
import { linkNamed } from '../../runtime/links.js';
import { DECOY, WIDE_REGISTERS } from '../../runtime/scratch.js';
import { CURRENT_FLAGS, LOCATE, ZERO_UPPER_BITS } from '../../runtime/services.js';

/** V8 starts to watch a function only after some calls. */
const ROUNDS = 10;

const HARMLESS_NATIVES = [CURRENT_FLAGS, LOCATE, ZERO_UPPER_BITS].map(({ name }) => name);

const isHarmless = (name: string): boolean =>
  isBuiltIn(name) || HARMLESS_NATIVES.includes(name) || !('args' in linkNamed(name));

/** Whether all that a form does can be undone afterwards. */
export const canRunDry = ({ links }: ClosureSource): boolean => !links.includes('journal') && links.every(isHarmless);

/** Every access goes to a decoy: by a miss, and in the later rounds by a hit if it is to the lowest page. */
export function runDry({ bytes, words, memory, fpcr }: Cpu, stepper: Stepper, forms: readonly ClosureForm[]): void {
  const { tlb } = memory.pool;
  const saved = bytes.slice();
  memory.decoy = DECOY;
  tlb.close(0, ADDRESS_LIMIT, true);
  for (let round = 0; round < ROUNDS; round++) {
    for (const isWrite of round === ROUNDS - 3 ? [false, true] : [])
      tlb.open(0, PAGE_SIZE, PAGE_SIZE, DECOY, 0, isWrite);
    for (const form of forms) {
      bytes.fill(0, 0, STATE_BYTES).fill(round & 2 ? 255 : 0, P_OFFSET, P_OFFSET + P_STRIDE);
      words[X_OFFSET / 4] = round & 1;
      words[FPCR_OFFSET / 4] = fpcr;
      words[WIDE_REGISTERS / 4] = -1;
      stepper([new Closure(form, 'none', 0)], 0, 0, 1);
    }
  }
  tlb.close(0, PAGE_SIZE, true);
  memory.decoy = 0;
  bytes.set(saved);
}
