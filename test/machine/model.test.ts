// Random sequences of what an embedder does, against a model in which a snapshot is a plain copy.
import { expect, it } from 'vitest';
import { Random } from '../../scripts/evidence/random.js';
import { Machine, type Snapshot } from '../../src/index.js';
import { SCALE, SEED } from '../evidence/compare.js';
import { ALL_ENGINES } from '../support/machine.js';

const STEPS = 250;
/** `bump(array, length, amount)` adds to each element and to a total, which it keeps on the stack across a host's call. */
const SOURCE = `
  bump:  ldr x3, total; add x3, x3, x2; stp x3, x30, [sp, #-16]!
  1:     ldr w4, [x0]; add w4, w4, w2; str w4, [x0], #4; subs x1, x1, #1; b.ne 1b
         wfi
  pause: bl host
         ldp x0, x30, [sp], #16; adr x1, total; str x0, [x1]; ret
  host:  brk #0
  inner: stp xzr, xzr, [sp, #-16]; mrs x0, cntvct_el0; ret
  .data
  total: .quad 0`;
/** The host's call is one, and that calls `inner`. */
const instructionsFor = (length: number): bigint => BigInt(3 + 5 * length + 2 + 1 + 3 + 4);

interface State {
  readonly arrays: Map<Int32Array, number[]>;
  total: bigint;
  clock: bigint;
}

const copyOf = ({ arrays, ...rest }: State): State => ({ ...rest, arrays: new Map(arrays) });

function trial(engine: (typeof ALL_ENGINES)[number], random: Random): Set<string> {
  const below = (count: number): number => random.word() % count;
  const machine = new Machine({ engine, clock: 'instructions', memoryLimit: 1 << 26 });
  const clocks: bigint[] = [];
  machine.define('host', { args: [], returns: 'void' }, () => clocks.push(inner()));
  const program = machine.load(SOURCE);
  const bump = program.function('bump', { args: ['ptr', 'i64', 'i64'], returns: 'i64' });
  const inner = program.function('inner', { args: [], returns: 'u64' });
  const range = { start: program.address('pause'), end: program.address('pause') + 4 };

  let state: State = { arrays: new Map(), total: 0n, clock: 0n };
  const saved: { snapshot: Snapshot; state: State }[] = [];
  const everMade: Int32Array[] = [];
  const freed = new Set<Int32Array>();
  const hooks: { remove: () => void; calls: number; expected: number; isSet: boolean }[] = [];
  const done = new Set<string>();
  const anArray = (): Int32Array | undefined => [...state.arrays.keys()][below(state.arrays.size || 1)];

  function call(run: (array: Int32Array, length: number, amount: number) => bigint): boolean {
    const array = anArray();
    if (!array) return false;
    const [length, amount] = [1 + below(Math.min(array.length, 12)), below(100)];
    state.arrays.set(
      array,
      state.arrays.get(array).map((value, index) => value + (index < length ? amount : 0)),
    );
    state.total += BigInt(amount);
    for (const hook of hooks) hook.expected += Number(hook.isSet);
    expect([run(array, length, amount), clocks.pop()]).toEqual([state.total, state.clock + BigInt(6 + 5 * length)]);
    state.clock += instructionsFor(length);
    return true;
  }

  const actions: Record<string, () => unknown> = {
    alloc() {
      const array = machine.alloc(Int32Array, random.pick([1, 5, 1024, 1025]), { guard: below(2) === 0 });
      everMade.push(array);
      return state.arrays.set(array, new Array(array.length).fill(0));
    },
    free() {
      const array = anArray();
      if (array) machine.free(array);
      return array && freed.add(array) && state.arrays.delete(array);
    },
    write() {
      const [array, value] = [anArray(), below(1000)];
      return array && state.arrays.set(array.fill(value, -1), state.arrays.get(array).with(-1, value));
    },
    scribble() {
      const stale = everMade.filter((array) => !state.arrays.has(array) && !freed.has(array));
      return stale.length > 0 && random.pick(stale).fill(-1);
    },
    call: () => call(bump),
    'call with a copy': () =>
      call((array, ...rest) => {
        const copy = array.slice();
        const total = bump(copy, ...rest);
        array.set(copy);
        return total;
      }),
    'resumed call': () =>
      call((...args) => {
        const remove = machine.breakpoint(range.start);
        expect(() => bump(...args)).toThrow('breakpoint');
        remove();
        expect(machine.run().reason).toBe('return');
        return machine.cpu.x[0];
      }),
    hook() {
      const count = (): unknown => hook.calls++;
      const total = { start: program.address('total'), end: program.address('total') + 8 };
      const add = random.pick([
        () => machine.onWait(count),
        () => machine.onInstruction(count, range),
        () => machine.onMemory(({ access }) => access === 'write' && count(), total),
      ]);
      const hook = { remove: add(), calls: 0, expected: 0, isSet: true };
      return hooks.push(hook);
    },
    unhook() {
      const hook = hooks.findLast(({ isSet }) => isSet);
      hook?.remove();
      return hook && Object.assign(hook, { isSet: false });
    },
    snapshot: () => saved.push({ snapshot: machine.snapshot(), state: copyOf(state) }),
    restore() {
      if (saved.length === 0) return false;
      const chosen = random.pick(saved);
      machine.restore(chosen.snapshot);
      state = copyOf(chosen.state);
      for (const array of state.arrays.keys()) freed.delete(array);
      return true;
    },
  };

  const names = [...Object.keys(actions), 'alloc'];
  for (let step = 0; step < STEPS; step++) {
    const name = random.pick(names);
    if (actions[name]()) done.add(name);
    const wrong = [...state.arrays].filter(([array, values]) => values.some((value, index) => array[index] !== value));
    const miscounted = hooks.filter(({ calls, expected }) => calls !== expected);
    expect([wrong.length, miscounted.length, machine.cpu.cntvct], `step ${step}, ${name}`).toEqual([0, 0, state.clock]);
  }
  machine.close();
  return done;
}

it.each(ALL_ENGINES)('calls, hooks, arrays and snapshots on %s do as the model says', (engine) => {
  for (let round = 0; round < SCALE; round++) expect(trial(engine, new Random(SEED, engine, round)).size).toBe(11);
});
