import { describe, expect, it } from 'vitest';
import { Random } from '../../scripts/evidence/random.js';
import { ALL_ENGINES, asm, CODE, DATA, DATA_END, machineWith, PAGE } from '../support/machine.js';

const SIZE = DATA_END - DATA;
const sequence = (op) =>
  asm([...'pme'].map((stage) => `${op}${stage} [x0]!, ${op === 'set' ? 'x2!, x1' : '[x1]!, x2!'}`).join('\n'));
const END = CODE + 12;
const pattern = (size) => Uint8Array.from({ length: size }, (_, at) => at * 7 + (at >> 8));

function start(machine, ...registers) {
  machine.cpu.x.set(registers.map(BigInt));
  machine.cpu.pc = CODE;
}

describe.each(ALL_ENGINES)('MOPS in %s', (engine) => {
  const machineFor = (op) => {
    const machine = machineWith(sequence(op), { engine });
    machine.memory.write(DATA, pattern(SIZE));
    return machine;
  };

  it.each(['cpy', 'cpyf', 'set'])('does %s as the host does, at every short size and some long ones', (op) => {
    const [machine, expected, random] = [machineFor(op), pattern(SIZE), new Random(op)];
    for (let round = 0; round < 200; round++) {
      const size = round < 140 ? round >> 1 : random.below(2 * PAGE);
      const first = 100 + random.below(PAGE);
      const places = [first, first + random.below(round % 2 ? Math.min(size + 1, 3000) : 3000)];
      const [to, from] = op === 'cpy' && random.oneIn(2) ? places.reverse() : places;
      start(machine, DATA + to, DATA + from, size);
      expect(machine.run({ until: END }).reason).toBe('until');
      if (op === 'set') expected.fill(from, to, to + size);
      else expected.copyWithin(to, from, from + size);
      expect(Buffer.compare(machine.memory.read(DATA, SIZE), expected)).toBe(0);
      const step = from < to && to < from + size ? 0 : size;
      const registers = [DATA + to + (op === 'set' ? size : step), DATA + from + (op === 'set' ? 0 : step), 0];
      expect([...machine.cpu.x.subarray(0, 3)].map(Number)).toEqual(registers);
    }
  });

  it('resumes after a fault, and after each instruction', () => {
    const machine = machineFor('cpy');
    const size = 3 * PAGE + 50;
    start(machine, DATA_END - PAGE + 9, DATA, size);
    machine.memory.protect(DATA_END - PAGE, PAGE, 'r');
    const before = [...machine.cpu.x];
    machine.cpu.x[2] = before[2] = 100n;
    expect(machine.run({ until: END })).toMatchObject({ reason: 'fault', pc: CODE, cause: 'protected' });
    expect([...machine.cpu.x]).toEqual(before);

    const target = DATA_END + 16 * PAGE;
    machine.memory.map(target, PAGE, 'rw');
    start(machine, target + 9, DATA, size);
    const faults = [];
    while (machine.cpu.pc !== END) {
      const stop = machine.run({ budget: 1 });
      if (stop.reason !== 'fault') continue;
      faults.push((stop.address - target) / PAGE);
      machine.memory.map(stop.address, PAGE, 'rw');
    }
    expect(faults).toEqual([1, 2, 3]);
    expect(machine.memory.read(target + 9, size)).toEqual(pattern(size));
  });

  it('faults where memory ends, when the count is absurd', () => {
    const machine = machineFor('set');
    start(machine, DATA, 5, 2n ** 64n - 1n);
    expect(machine.run({ until: END })).toMatchObject({ reason: 'fault', address: DATA_END, pc: CODE + 4 });
  });

  it('shows a hook each byte', () => {
    const [machine, written] = [machineFor('cpy'), []];
    machine.onMemory(({ access, address }) => access === 'write' && void written.push(address - DATA));
    start(machine, DATA + 1, DATA, 3);
    machine.run({ until: END });
    expect([written, [...machine.memory.read(DATA, 4)]]).toEqual([
      [3, 2, 1],
      [0, 0, 7, 14],
    ]);
  });

  it('replaces code that has run', () => {
    const machine = machineWith([...sequence('cpyf'), ...asm('mov x5, #1')], { engine });
    machine.memory.write(DATA, Uint32Array.from(asm('mov x5, #2')));
    for (const size of [0, 4]) {
      start(machine, END, DATA, size);
      machine.run({ until: END + 4 });
    }
    expect(machine.cpu.x[5]).toBe(2n);
  });
});

it('translates a short copy', () => {
  const machine = machineWith(sequence('cpy'), { engine: 'jit' });
  start(machine, DATA, DATA + 100, 37);
  machine.run({ until: END });
  expect(machine.stats.translated).toBe(3);
});
