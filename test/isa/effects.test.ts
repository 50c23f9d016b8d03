// What the table says that instructions read and write, against what the interpreter does.
import { expect, it } from 'vitest';
import { singleCase } from '../../scripts/evidence/cases.js';
import { Random } from '../../scripts/evidence/random.js';
import { runnerFor } from '../../scripts/evidence/runner.js';
import { State } from '../../scripts/evidence/state.js';
import { drawWord, GROUPS } from '../../scripts/evidence/words.js';
import { STREAMING } from '../../src/core/layout.js';
import { decode } from '../../src/isa/decode.js';
import { registerUseOf } from '../../src/isa/effects/index.js';
import { SEED } from '../evidence/compare.js';

/** Their registers matter only when random values are equal, a monitor is set, or never, as for a prefetch. */
const SELDOM_MATTER =
  /^(storeExclusive|compareAndSwap|histogram|firstActive|terminateLoop|writeSystemRegister|vectorPrefetch) /;
const NAMES = [
  ...Array.from({ length: 31 }, (_, n) => `x${n}`),
  'sp',
  ...Array.from({ length: 32 }, (_, n) => `z${n}`),
  ...Array.from({ length: 16 }, (_, n) => `p${n}`),
];

function bytesOf(state: State, name: string): Buffer {
  const n = name === 'sp' ? 32 : Number(name.slice(1));
  const view = name[0] === 'z' ? state.z(n) : name[0] === 'p' ? state.p(n) : state.x.subarray(n, n + 1);
  return Buffer.from(view.buffer, view.byteOffset, view.byteLength);
}

function outcomeOf(each, scrambled: readonly string[], random: Random) {
  const state = State.from(each.state.bytes, each.state.nvl, each.state.data.length);
  for (const name of scrambled)
    for (const at of bytesOf(state, name).keys()) bytesOf(state, name)[at] = random.below(256);
  return runnerFor('interp', state.nvl).run({ ...each, state });
}

it.each(Object.entries(GROUPS))(
  'the %s group reads and writes no more than it says, and needs all of that',
  (group, encodings) => {
    const random = new Random(SEED, 'effects', group);
    const problems = new Set<string>();
    /** For each family, whether its first register, its second and so on have ever mattered. */
    const needed = new Map<string, boolean>();
    for (const encoding of encodings) {
      for (let turn = 0; turn < (encoding.needs ? 2 : 4); turn++) {
        const drawn = drawWord(random, encoding);
        // Either way its vectors have 256 bits.
        const each = singleCase(random, drawn, encoding.needs & STREAMING ? 128 : 256);
        const { reads, writes, keeps } = registerUseOf(decode(drawn.word));
        const seen = ({ state, stop }) =>
          JSON.stringify([
            stop,
            ...[...writes.map((name) => bytesOf(state, name)), state.data, ...state.array].map((it) =>
              Buffer.from(it).toString('hex'),
            ),
            `${state.control} ${state.head}`,
          ]);
        const first = outcomeOf(each, [], random);
        // A switch of streaming mode clears every vector, which is no result.
        if (first.state.vl !== each.state.vl) continue;
        // The time and random numbers differ from one run to the next.
        if (first.stop.executed === 0 || seen(outcomeOf(each, [], random)) !== seen(first)) continue;
        const changed = NAMES.filter((name) => !bytesOf(first.state, name).equals(bytesOf(each.state, name)));
        if (changed.some((name) => !writes.includes(name))) problems.add(`${drawn.text} writes ${changed}`);
        const unread = NAMES.filter((name) => !reads.includes(name) && name !== keeps);
        const isConditional = /^(cpy|set)[fpme]/.test(drawn.text);
        if (!isConditional && seen(outcomeOf(each, unread, random)) !== seen(first))
          problems.add(`${drawn.text} reads more than ${reads}`);
        for (const [index, name] of reads.entries()) {
          const key = `${encoding.family} ${index}`;
          if (!needed.get(key)) needed.set(key, seen(outcomeOf(each, [name], random)) !== seen(first));
        }
      }
    }
    expect([...problems]).toEqual([]);
    const idle = [...needed].filter(([key, isNeeded]) => !isNeeded && !SELDOM_MATTER.test(key));
    expect(idle.map(([key]) => key)).toEqual([]);
  },
);
