// What hot code may meet that it was not made for.
import type { Machine } from '../../src/index.js';
import { systemCall } from '../support/executable.js';
import { PAGE } from '../support/machine.js';
import { arenaOf, fill, move } from './arena.js';
import { ARENA_BYTES, MAX_COUNT, SPARES, STEERING, steer, X } from './conventions.js';
import { GETPID, MPROTECT, PR_SVE_SET_VL, PRCTL, SIGUSR1, TGKILL } from './linux.js';
import { type Change, type Context, interruption, often, type Phase, type Stage } from './phase.js';
import { STREAMING_CHANGES } from './streaming.js';

/** The three directed roundings, flushing to zero, default NaNs, all those at once, and AH with FIZ and NEP. */
const MODES = [1 << 22, 2 << 22, 3 << 22, (1 << 24) | (1 << 19), 1 << 25, 0x3c80000, 7];
/** None, IXC, UFC, both, and all. */
const FLAGS = [0, 0x10, 0x08, 0x18, 0x0800009f];

const hex = (value: number): string => `0x${value.toString(16)}`;

/** A change of one phase. */
const change = (draw: (context: Context) => Phase, needs: Omit<Change, 'draw'> = {}): Change => ({
  ...needs,
  draw: (context) => [draw(context)],
});

function setControl(context: Context, name: 'fpcr' | 'fpsr', value: number): Phase {
  if (context.random.oneIn(2)) return { guest: `ldr x9, =${hex(value)}; msr ${name}, x9` };
  return interruption(context, `sets ${name} to ${hex(value)}`, ({ machine }) => {
    machine.cpu[name] = value;
  });
}

/** For what costs a new translation or a system call each time. */
const seldom = ({ random, options }: Context, code: string): Phase => ({
  habit: { period: Math.floor(options.passes / random.between(2, 4)), code },
});

export const FIRST_INEXACT = 'FPSR, by the first inexact result';

const FLOATS: Record<string, Change> = {
  FPCR: change((context) => setControl(context, 'fpcr', context.random.pick(MODES))),
  'FPCR, back and forth': change((context) =>
    often(context, `mrs x9, fpcr; ldr x8, =${hex(context.random.pick(MODES))}; eor x9, x9, x8; msr fpcr, x9`),
  ),
  "FPSR's flags": change((context) => setControl(context, 'fpsr', context.random.pick(FLAGS))),
  [FIRST_INEXACT]: {
    draw: (context) => [
      {
        ...fill(context, 'exact'),
        guest: 'msr fpcr, xzr; msr fpsr, xzr',
        passes: Math.min(context.options.passes, 100),
      },
      fill(context, 'ordinary'),
    ],
  },
  'FPSR, cleared again and again': change((context) => ({
    ...fill(context, 'ordinary'),
    ...often(context, 'mrs x9, fpsr; add x10, x10, x9; msr fpsr, xzr'),
  })),
  'floats, to NaNs and subnormals': change((context) => fill(context, 'odd')),
};

const STEERED: Record<string, Change> = {
  predicates: change(
    (context) => {
      const { random, style } = context;
      const bytes = Array.from({ length: 32 }, () => (random.oneIn(3) ? 0xff : random.below(256)));
      // One of the first lanes is surely inactive.
      bytes[random.below(2)] &= ~1;
      const isEmpty = random.oneIn(5);
      const setting = interruption(context, `sets p2 to ${isEmpty ? 'false' : bytes.map(hex)}`, ({ machine }) => {
        const predicate = machine.cpu.p(2);
        predicate.set(bytes.slice(0, predicate.length).map((byte) => (isEmpty ? 0 : byte)));
      });
      return { ...setting, guest: steer({ count: random.pick(style.isTiny ? [61] : [1, 7, 61, MAX_COUNT - 1]) }) };
    },
    { needsSve: true },
  ),
  'counters, to past 2^31': change(({ random }) => ({
    guest: steer({ first: random.pick([2 ** 31, 2 ** 31, 2 ** 32, 2 ** 40]) - random.pick([0, 5, 40]) }),
  })),
  'branch targets': change(({ random }) => ({ guest: steer({ targets: random.between(1, 3) }) })),
};

/** The input or the output starts a little before the end of a page. */
const straddling = ({ random }: Context, page: number): number => (page + 1) * PAGE - 8 * random.between(1, 40);

const ADDRESSES: Record<string, Change> = {
  'addresses, to high ones': change((context) => {
    const { random, options } = context;
    const edge = random.pick([2 ** 30, 2 ** 31, 2 ** 32, 2 ** 46, options.machine.memoryLimit]);
    // The edge lies at the start of the arena, within the input or the output, or at the end.
    const moving = move(context, edge - PAGE * random.pick([0, 1, 3, 4]), 'ordinary');
    const offsets = steer({ input: straddling(context, 0), output: straddling(context, 2) });
    return { ...moving, guest: `${moving.guest ?? ''}\n${offsets}` };
  }),
  'addresses, to tagged ones': change(({ random }) => ({
    guest: [X.input, X.output].map((name) => `movk ${name}, #${hex(random.between(1, 255) << 8)}, lsl #48`).join('; '),
  })),
  'addresses, to unaligned ones': change((context) => {
    const [input, output] = [0, 2].map((page) => straddling(context, page) + context.random.between(1, 7));
    return { ...fill(context, 'ordinary'), guest: steer({ input, output }) };
  }),
  'addresses, to overlapping ones': change((context) => {
    const input = straddling(context, 0);
    return { guest: steer({ input, output: input + context.random.pick([0, 1, 8, -8, 24, -64]) }) };
  }),
  "a page's rights": change(
    (context) => {
      const { random } = context;
      const [page, rights] = [random.pick([0, 1, 2, 2, 3]), random.pick(['', 'r'] as const)];
      return interruption(context, `leaves page ${page} of the arena the rights '${rights}'`, ({ machine }) => {
        machine.memory.protect(arenaOf(machine) + page * PAGE, PAGE, rights);
        return () => machine.memory.protect(arenaOf(machine), ARENA_BYTES, 'rw');
      });
    },
    { linux: false },
  ),
};

function swapWithSpare({ machine: { memory }, address }: Stage, spare: number): undefined {
  const places = [address('patched'), address('spares') + 4 * spare];
  const [first, second] = places.map((place) => memory.read(place, 4));
  memory.write(places[0], second);
  memory.write(places[1], first);
}

const CODE: Record<string, Change> = {
  'code, by the guest': change((context) => {
    const spare = `[x9, #spares - patched + ${4 * context.random.below(SPARES)}]`;
    return seldom(context, `adr x9, patched; ldr w8, [x9]; ldr w0, ${spare}; str w0, [x9]; str w8, ${spare}`);
  }),
  'code, by the host': change((context) => {
    const spare = context.random.below(SPARES);
    return interruption(context, `swaps the patched word with spare ${spare}`, (stage) => swapWithSpare(stage, spare));
  }),
  "the code's rights": change(
    (context) =>
      interruption(context, 'makes the code not executable', ({ machine, address }) => {
        machine.memory.protect(address('inner') - (address('inner') % PAGE), PAGE, 'rw');
      }),
    { linux: false },
  ),
  'the caller, to the host': change(
    () => ({
      text: 'calls the kernel',
      host({ machine, address }) {
        const [passes, link] = [machine.cpu.x[STEERING.passes], machine.cpu.x[30]];
        machine.function(address('kernel'), { args: [], returns: 'void', budget: 1000 * Number(passes) })();
        [machine.cpu.x[STEERING.passes], machine.cpu.x[30]] = [1n, link];
      },
    }),
    { linux: false },
  ),
};

/** A hook that is added while the kernel runs, and removed at the end of the phase. */
const hook = (add: (machine: Machine, at: Places, note: Stage['note']) => () => void, linux?: false): Change =>
  change(
    (context) => {
      const [word, page] = [context.random.below(4), context.random.pick([STEERING.input, STEERING.output])];
      const text = `hooks word ${word} of the inner loop, or the data at the offset in x${page}`;
      return interruption(context, text, ({ machine, address, note }) => {
        const [pc, data] = [address('inner') + 4 * word, arenaOf(machine) + Number(machine.cpu.x[page] & 0xffffn)];
        return add(machine, { code: { start: pc, end: pc + 8 }, data: { start: data + 3, end: data + 12 } }, note);
      });
    },
    { linux },
  );

type Places = Record<'code' | 'data', { start: number; end: number }>;

const HOOKS: Record<string, Change> = {
  'a hook on instructions': hook((machine, { code }, note) =>
    machine.onInstruction((pc) => note('an instruction', [pc, machine.cpu.x[10], machine.cpu.nzcv]), code),
  ),
  'a hook on blocks': hook((machine, { code }, note) => machine.onBlock((pc) => note('a block', pc), code)),
  'a hook on memory': hook((machine, { data }, note) =>
    machine.onMemory((access) => note('an access', Object.values(access)), data),
  ),
  'a watchpoint': hook((machine, { data }) => machine.watchpoint(data, 'rw'), false),
  'a breakpoint': hook((machine, { code }) => machine.breakpoint(code.start), false),
};

/** The guest goes on with other code and another mode, and may lose its data, before it is taken back. */
function snapshot(context: Context, asBytes: boolean): Phase {
  const { random } = context;
  const [spare, mode, budget, unmaps] = [random.below(SPARES), random.pick(MODES), random.below(2000), random.oneIn(2)];
  const detour = `swaps in spare ${spare}, sets fpcr to ${hex(mode)}, runs ${budget}${unmaps ? ', unmaps' : ''}`;
  return interruption(context, `takes a snapshot, ${detour}, and restores`, (stage) => {
    const { machine, note } = stage;
    const saved = machine.snapshot();
    swapWithSpare(stage, spare);
    machine.cpu.fpcr = mode;
    note('the detour', [...Object.values(machine.run({ budget })), ...machine.cpu.x]);
    if (unmaps) machine.memory.unmap(arenaOf(machine), ARENA_BYTES);
    machine.restore(asBytes ? saved.toBytes() : saved);
  });
}

const SNAPSHOTS: Record<string, Change> = {
  'state, to a snapshot': change((context) => snapshot(context, false), { linux: false }),
  "state, to a snapshot's bytes": change((context) => snapshot(context, true), { linux: false }),
};

const LINUX: Record<string, Change> = {
  'the vector length': change(
    ({ random, style }) => {
      const bytes = 16 * (style.isTiny ? 2 : random.pick([1, 2, 3, 16, random.between(1, 16)]));
      return { guest: systemCall(PRCTL, PR_SVE_SET_VL, bytes) };
    },
    { linux: true, needsSve: true },
  ),
  'flow, by a signal that is sent': change(
    (context) => seldom(context, systemCall(GETPID) + systemCall(TGKILL, 'x0', 'x0', SIGUSR1)),
    { linux: true },
  ),
  'flow, by a signal for a fault': change(
    (context) => seldom(context, systemCall(MPROTECT, X.arena, ARENA_BYTES, context.random.below(2))),
    { linux: true },
  ),
};

export const FLOAT_CHANGES: readonly string[] = Object.keys(FLOATS);

export const CHANGES: Readonly<Record<string, Change>> = {
  ...FLOATS,
  ...STEERED,
  ...ADDRESSES,
  ...CODE,
  ...HOOKS,
  ...SNAPSHOTS,
  ...LINUX,
  ...STREAMING_CHANGES,
};
