// A loop gets hot on ordinary data, and then one thing changes.
import { describe, expect, it } from 'vitest';
import { AH, DN, FIZ, FZ, FZ16, IOC, IXC, OFC, UFC } from '../../src/core/float-control.js';
import { CODE, DATA, machineWith, PAGE } from '../support/machine.js';
import { wordsOf } from './support.js';

const COUNT = 123;
const CHANGED = 101;
const [X, Y, ADDEND, RESULT] = [0, 1, 2, 3].map((page) => DATA + page * PAGE);

/** Factors and an addend for each event, as bit patterns. */
const PRECISIONS = [
  {
    lane: 'h',
    unit: 'h',
    bytes: 2,
    one: 0x3c00n,
    fractionBits: 10n,
    tie: [0x3c20n, 0x3c10n, 0n],
    pastTie: [0x3c20n, 0x3c10n, 1n],
  },
  {
    lane: 's',
    unit: 'w',
    bytes: 4,
    one: 0x3f800000n,
    fractionBits: 23n,
    tie: [0x3f800800n, 0x3f800800n, 0n],
    pastTie: [0x3f800800n, 0x3f800800n, 0x0d800000n],
  },
  {
    lane: 'd',
    unit: 'd',
    bytes: 8,
    one: 0x3ff0000000000000n,
    fractionBits: 52n,
    tie: [0x3ff0000004000000n, 0x3ff0000002000000n, 0n],
    pastTie: [0x3ff0000004000000n, 0x3ff0000002000000n, 0x3000000000000000n],
  },
];

describe.each(PRECISIONS)('a hot FMLA of .$lane', ({ lane, unit, bytes, one, fractionBits, tie, pastTie }) => {
  const element = (base) => `[x${base}, x0, lsl #${Math.log2(bytes)}]`;
  const words = wordsOf(`
      mov x0, #0
      whilelo p0.${lane}, x0, x5
    loop:
      ld1${unit} z1.${lane}, p0/z, ${element(1)}
      ld1${unit} z2.${lane}, p0/z, ${element(2)}
      ld1${unit} z0.${lane}, p0/z, ${element(3)}
      fmla z0.${lane}, p0/m, z1.${lane}, z2.${lane}
      st1${unit} z0.${lane}, p0, ${element(4)}
      inc${unit} x0
      whilelo p0.${lane}, x0, x5
      b.first loop`);
  const smallest = 1n << fractionBits;
  const infinity = 2n * one + smallest;

  const put = (machine, index, operands) =>
    [X, Y, ADDEND].forEach((array, which) => {
      machine.memory.write(array + index * bytes, new Uint8Array(BigUint64Array.of(operands[which]).buffer, 0, bytes));
    });
  const operands = (values) => (machine) => put(machine, CHANGED, values);
  const registers = (values) => (machine) => Object.assign(machine.cpu, values);

  function pass(machine) {
    machine.cpu.pc = CODE;
    machine.run({ until: CODE + 4 * words.length });
    return { result: Buffer.from(machine.memory.read(RESULT, COUNT * bytes)).toString('hex'), fpsr: machine.cpu.fpsr };
  }

  function hotMachine(engine, passes) {
    const machine = machineWith(words, { engine, vl: 256 });
    machine.cpu.x.set([0, X, Y, ADDEND, RESULT, COUNT].map(BigInt));
    const ordinary = (seed) => one + BigInt.asUintN(Number(fractionBits), BigInt(seed) * 0x9e3779b97f4a7c15n);
    for (let index = 0; index < COUNT; index++)
      put(
        machine,
        index,
        [1, 2, 3].map((which) => ordinary(3 * index + which)),
      );
    for (let count = 0; count < passes; count++) pass(machine);
    return machine;
  }

  it.each([
    ['a signalling NaN', operands([infinity + 1n, one, one]), IOC],
    ['an infinity', operands([infinity, one, one]), 0],
    ['a tie', operands(tie), 0],
    ['a result just past a tie', operands(pastTie), 0],
    ['an underflow', operands([smallest + 1n, one - smallest, 0n]), UFC],
    ['an overflow', operands([infinity - 1n, one + smallest, 0n]), OFC],
    ['a new rounding mode', registers({ fpcr: 1 << 22 }), 0],
    ['flushing to zero', registers({ fpcr: FZ | FZ16 | DN }), 0],
    ['the alternate floating point', registers({ fpcr: AH | FIZ }), 0],
    ['a cleared FPSR', registers({ fpsr: 0 }), 0],
  ])('meets %s', (_, change, flags) => {
    const [reference, ...machines] = [hotMachine('interp', 1), hotMachine('jit', 3), hotMachine('auto', 30)];
    change(reference);
    const expected = pass(reference);
    expect(expected.fpsr).toBe(IXC | flags);
    for (const machine of machines) {
      change(machine);
      const before = machine.stats;
      for (let count = 0; count < 12; count++) expect(pass(machine)).toEqual(expected);
      const { instructions, translated } = machine.stats;
      expect(translated - before.translated).toBeGreaterThan(0.5 * (instructions - before.instructions));
    }
  });
});
