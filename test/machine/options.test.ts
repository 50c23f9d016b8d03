import { describe, expect, it } from 'vitest';
import { Machine, type MachineOptions } from '../../src/index.js';
import { ALL_ENGINES, asm, CODE, machineWith, PAGE, tryWords } from '../support/machine.js';
import { HOT } from './programs.js';

const SVE = 'add z0.s, z0.s, z0.s';
const SVE2 = 'sqcadd z0.s, z0.s, z1.s, #90';
const SVE2P1 = 'uzpq2 z0.s, z1.s, z2.s';
const SVE_BF16 = 'bfdot z0.s, z1.h, z2.h';
const NEON_BF16 = 'bfdot v0.4s, v1.8h, v2.8h';

describe('CPUs and features', () => {
  it('set the vector length, unless it is given', () => {
    const cpus = ['a64fx', 'neoverse-v1', 'neoverse-n2', 'neoverse-v2', 'max', undefined] as const;
    expect(cpus.map((cpu) => new Machine({ cpu, memoryLimit: PAGE }).vl)).toEqual([512, 256, 128, 128, 512, 512]);
    expect(new Machine({ cpu: 'a64fx', vl: 128 }).vl).toBe(128);
  });

  it('follow what features build on', () => {
    expect([...new Machine({ features: ['sve2'] }).features].sort()).toEqual([
      'base',
      'fullfp16',
      'neon',
      'sve',
      'sve2',
    ]);
    expect([...new Machine({ features: ['-sve'] }).features].filter((name) => /sve|^f\d\dmm/.test(name))).toEqual([]);
  });

  it("have SME only where it is the model's or is asked for, and lose it with SVE", () => {
    const hasSme = (options: MachineOptions) => new Machine({ ...options, memoryLimit: PAGE }).features.has('sme');
    const without = [['-sve'], ['-sve2'], ['-sme'], ['sve2p1', 'sve-b16b16']].map((features) => ({ features }));
    expect([...without, { cpu: 'neoverse-v2' }].filter(hasSme)).toEqual([]);
    const withSme = [{}, { features: ['-sve2p1'] }, { features: ['-sve', '+sme2'] }, { cpu: 'apple-m4' }];
    expect(withSme.filter(hasSme)).toEqual(withSme);
  });

  describe.each(ALL_ENGINES)('on %s', (engine) => {
    it.each<[MachineOptions, string, string, string]>([
      [{ cpu: 'a64fx' }, SVE, SVE2, 'sve2'],
      [{ cpu: 'neoverse-v2' }, SVE2, SVE2P1, 'sve2p1'],
      [{ cpu: 'a64fx', features: ['+sve2p1'] }, SVE2P1, SVE_BF16, 'bf16'],
      [{ features: ['-sve'] }, NEON_BF16, SVE_BF16, 'sve'],
    ])('gate instructions: %o', (options, allowed, gated, feature) => {
      const { stop } = tryWords(asm(`${allowed}; ${gated}`), { ...options, engine });
      expect(stop).toMatchObject({ reason: 'undefined', pc: CODE + 4 });
      expect(stop.message).toContain(`it needs the feature ${feature},`);
    });
  });

  it.each([
    0xd503477f, // smstart
    0xd503447f, // smstop za
    0x04bf5820, // rdsvl x0, #1
    0x04615840, // addspl x0, x1, #2
    0xd53b4240, // mrs x0, svcr
    0xd51bd0a1, // msr tpidr2_el0, x1
    0xc00800ff, // zero {za}
    0x80812000, // fmopa za0.s, p0/m, p1/m, z0.s, z1.s
    0xe1000000, // ldr za[w12, 0], [x0]
  ])('say that %i belongs to SME', (word) => {
    expect(tryWords([word], { features: ['-sme'] }).stop.message).toContain('it needs the feature sme,');
  });
});

describe.each(ALL_ENGINES)('a bad MOVPRFX pair on %s', (engine) => {
  const GOOD = asm('loop: movprfx z0, z1; add z0.s, p0/m, z0.s, z1.s; subs x0, x0, #1; b.ne loop');
  const BAD = GOOD.with(1, asm('add z2.s, p0/m, z2.s, z1.s')[0]);
  const MESSAGE = /MOVPRFX pair at pc 0x10000: movprfx z0, z1 .*same destination/;

  it('runs as a move and its instruction, and is reported once', () => {
    const warnings: string[] = [];
    const { machine } = tryWords(BAD, { engine, onWarning: (message) => warnings.push(message) }, ({ cpu }) => {
      cpu.x[0] = BigInt(HOT);
      cpu.z(1, Int32Array).fill(2);
      cpu.p(0).fill(255);
    });
    expect([0, 2].map((n) => machine.cpu.z(n, Int32Array)[0])).toEqual([2, 2 * HOT]);
    expect(warnings).toEqual([expect.stringMatching(MESSAGE)]);
  });

  it('stops a strict machine, also where a patch made it bad', () => {
    const machine = machineWith(GOOD, { engine, strict: true });
    expect(machine.run({ budget: 4 * HOT }).reason).toBe('budget');
    machine.memory.write(CODE + 4, Uint32Array.of(BAD[1]));
    expect(machine.run({ budget: 9 })).toEqual({
      reason: 'unpredictable',
      pc: CODE,
      executed: 0,
      message: expect.stringMatching(MESSAGE),
    });
  });
});

// biome-ignore lint/suspicious/noExplicitAny: these are the mistakes that JavaScript lets through
const mistakes: [(machine: any, Machine: any) => unknown, string][] = [
  [(_, Machine) => new Machine({ vl: 64 }), 'vl is in bits, and must be a multiple of 128 up to 2048, not 64'],
  [(_, Machine) => new Machine({ engine: 'fast' }), "engine must be one of auto, jit, interp, check, not 'fast'"],
  [(_, Machine) => new Machine({ VL: 128 }), "'VL' is not among a Machine's options: vl, cpu"],
  [(_, Machine) => new Machine(512), 'must be an object such as { vl }, not 512'],
  [(_, Machine) => new Machine({ features: ['mte'] }), 'a feature must be one of base, neon'],
  [(_, Machine) => new Machine({ memoryLimit: 2 ** 32 }), 'memoryLimit must be an integer from 0 to 0xe0000000'],
  [(machine) => machine.run({ budget: -1 }), 'budget must be an integer of 0 or more, not -1'],
  [(machine) => machine.run({ until: 2 }), 'until must be a multiple of 4, not 0x2'],
  [(machine) => machine.memory.map(0x1234, 1), '0x1234 is not a multiple of the page size'],
  [(machine) => machine.memory.map(CODE - PAGE, 2 * PAGE), '0x10000 is already mapped'],
  [(machine) => machine.memory.map(2 ** 48, 1), 'from 0 to 0xffffffffffff'],
  [(machine) => machine.memory.map(0, 1, 'xr'), "the rights must be some of 'rwx', in that order, not 'xr'"],
  [(machine) => machine.memory.map(2 ** 40, 2 ** 40), 'within the memoryLimit'],
  [(machine) => machine.memory.protect(CODE, 2 * PAGE, 'r'), '0x11000 is not mapped'],
  [(machine) => machine.memory.read(CODE, 2 ** 40), '0x11000 is not mapped'],
  [(machine) => machine.memory.write(CODE, [1]), 'the data must be a typed array or an ArrayBuffer, not an Array'],
  [(machine) => machine.cpu.z(32), "a Z register's number must be an integer from 0 to 31, not 32"],
  [(machine) => machine.alloc(10), "the type must be a typed array's constructor"],
  [(machine) => machine.alloc(Float64Array, 2 ** 50), 'within the memoryLimit'],
  [(machine) => machine.free(new Uint8Array(1)), 'free takes an array that alloc returned'],
  [(machine) => machine.watchpoint(CODE), 'a range must be an object with a start and an end'],
  [(machine) => machine.onBlock(() => {}, { start: 8, end: 8 }), 'is empty'],
  [(machine) => machine.function(CODE, { args: ['int'], returns: 'void' }), "an argument's type must be one of i8"],
  [(machine) => machine.function(CODE), "a signature's fields must be an object"],
  [(machine) => machine.load(new Uint8Array(99)), 'ELF'],
];

it.each(mistakes)('names the mistake in %s', (mistake, message) => {
  expect(() => mistake(machineWith([0]), Machine)).toThrow(message);
});
