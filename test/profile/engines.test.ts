import { expect, it } from 'vitest';
import { Random } from '../../scripts/evidence/random.js';
import { loadRegisters } from '../../scripts/evidence/runner.js';
import { CODE_ADDRESS } from '../../scripts/evidence/state.js';
import { disassemble, startProfile } from '../../src/index.js';
import { SCALE, SEED } from '../evidence/compare.js';
import { LoopMaker, loopCase } from '../evidence/loops.js';
import { guestSide, smallMachine } from './support.js';

const BASELINE = { engine: 'auto', jit: { threshold: Infinity, baselinePrice: 0 } };
const ENGINES = [
  { engine: 'interp' },
  { engine: 'jit' },
  { engine: 'auto' },
  BASELINE,
  { engine: 'jit', wasm: false },
  { wasm: false },
];

function profileCase({ words, state }, options) {
  const machine = smallMachine({ ...options, vl: state.nvl, svl: state.svl, onWarning: () => {} });
  const { cpu, memory } = machine;
  memory.map(CODE_ADDRESS, 0x1000, 'rx');
  memory.write(CODE_ADDRESS, Uint32Array.from(words));
  memory.map(state.dataAddress & -0x1000, state.data.length + 0x1000);
  memory.write(state.dataAddress, state.data);
  cpu.pc = CODE_ADDRESS;
  loadRegisters(machine.core, state);
  const profiler = startProfile(machine);
  const { executed } = machine.run({ budget: 200 });
  const profile = profiler.stop();
  expect(profile.instructions).toBe(executed);
  return { profile, counts: machine.runner.counts };
}

it('counts random loops alike in the interpreter and in generated code', () => {
  const maker = new LoopMaker(new Random(SEED, 'profile'));
  const total = { lanes: 0, hot: 0, cold: 0, warm: 0, wasm: 0 };
  for (let loop = 0; loop < 15 * SCALE; loop++) {
    const random = new Random(SEED, 'profile', loop);
    const each = loopCase(random, maker.code(random), random.pick([128, 256, 384, 1024]));
    const [interpreted, ...others] = ENGINES.map((options) => profileCase(each, options));
    const [inRegions, inClosures, inBaseline] = others;
    const listing = each.words.map(disassemble).join('\n');
    for (const { profile, counts } of others) {
      expect(guestSide(profile), listing).toEqual(guestSide(interpreted.profile));
      expect(counts.translated > 0, listing).toBe(profile.instructions > 0);
      const left = Object.values(profile.interpreted).reduce((sum, count) => sum + count, 0);
      expect(counts.translated + left, listing).toBe(profile.instructions);
    }
    total.lanes += interpreted.profile.lanes;
    total.hot += inRegions.counts.hot;
    total.wasm += inRegions.counts.wasm;
    total.warm += inBaseline.counts.warm;
    total.cold += inClosures.counts.cold;
  }
  for (const [name, count] of Object.entries(total)) expect(count, name).toBeGreaterThan(0);
});
