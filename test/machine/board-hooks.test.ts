// What a board needs of its CPU, each time in the middle of code that is already translated.
import { describe, expect, it, vi } from 'vitest';
import { disassemble, Machine, type MachineOptions } from '../../src/index.js';
import { ALL_ENGINES, asm, CODE, DATA, machineWith, PAGE, tryWords } from '../support/machine.js';

const WARM_TURNS = 100;
const DEVICE = 0x9000_0000;

/** Every engine, and the tiers and the language that those alone would not reach so soon. */
const SETUPS: (MachineOptions & { tier?: string })[] = [
  ...ALL_ENGINES.map((engine) => ({
    engine,
    tier: { interp: undefined, auto: 'cold', jit: 'hot', check: 'hot' }[engine],
  })),
  { engine: 'jit', tier: 'hot', wasm: false },
  { engine: 'auto', tier: 'warm', jit: { baselinePrice: 2, threshold: Infinity } },
];

describe.each(SETUPS)('%j', ({ tier, ...setup }) => {
  /** A loop that counts its turns in x0 round some instructions, at its top after many turns. */
  function warmed(body: string, options: MachineOptions = {}, prepare = (_: Machine) => {}) {
    const words = asm(`1: add x0, x0, #1; ${body}; add x9, x9, x0; b 1b; away: brk #9`);
    const machine = machineWith(words, { ...setup, ...options });
    const turn = words.length - 1;
    machine.cpu.x[1] = BigInt(DATA);
    prepare(machine);
    expect(machine.run({ budget: WARM_TURNS * turn }).reason).toBe('budget');
    if (tier) expect(machine.runner.counts[tier]).toBeGreaterThan(WARM_TURNS);
    return { machine, cpu: machine.cpu, turn, away: CODE + 4 * turn };
  }

  it('calls onWait after each wait, which may stop the run', () => {
    const { machine, cpu, turn } = warmed('wfi; wfe; wfit x0; yield; wfet x1');
    const seen: unknown[] = [];
    const remove = machine.onWait((kind, deadline) => {
      seen.push([kind, deadline, cpu.pc - CODE, machine.stats.instructions % turn]);
      if (kind === 'wfet') machine.stop();
    });
    expect(machine.run()).toEqual({ reason: 'stopped', pc: CODE + 24, executed: 6 });
    remove();
    expect(machine.run({ budget: 99 }).reason).toBe('budget');
    expect(seen).toEqual([
      ['wfi', undefined, 8, 2],
      ['wfe', undefined, 12, 3],
      ['wfit', BigInt(WARM_TURNS + 1), 16, 4],
      ['wfet', BigInt(DATA), 24, 6],
    ]);
  });

  it('counts instructions on its clock, which a snapshot takes back', () => {
    const body = 'mrs x2, cntvct_el0; add x3, x3, x2; mrs x4, cntvctss_el0';
    const { machine, cpu, turn } = warmed(body, { clock: 'instructions' });
    const last = BigInt((WARM_TURNS - 1) * turn);
    expect([cpu.x[2], cpu.x[4], cpu.x[3]]).toEqual([last + 1n, last + 3n, (BigInt(WARM_TURNS) * (last + 2n)) / 2n]);
    cpu.cntvct += 2n ** 60n;
    const snapshot = machine.snapshot();
    const replay = (on: Machine) => [on.run({ budget: 10 * turn }).pc, on.cpu.x[2], on.cpu.x[3], on.cpu.cntvct];
    const first = replay(machine);
    expect(first[3]).toBe(2n ** 60n + BigInt((WARM_TURNS + 10) * turn));
    for (const each of [machine, new Machine({ ...setup, clock: 'instructions', memoryLimit: 1 << 20 })]) {
      each.restore(each === machine ? snapshot : snapshot.toBytes());
      expect(replay(each)).toEqual(first);
    }
  });

  it('lets a hook replace a system register that generated code reads, and gives it back', () => {
    const { machine, cpu, turn } = warmed('msr tpidr_el0, x0; mrs x2, tpidr_el0');
    const written: bigint[] = [];
    const remove = machine.onSystemRegister('TPIDR_EL0', { read: () => -2n, write: (value) => written.push(value) });
    machine.run({ budget: 2 * turn });
    const turns = BigInt(WARM_TURNS);
    expect([written, cpu.x[2], cpu.tpidr]).toEqual([[turns + 1n, turns + 2n], 2n ** 64n - 2n, turns]);
    remove();
    machine.run({ budget: turn });
    expect([written.length, cpu.x[2]]).toEqual([2, turns + 3n]);
  });

  it('adds system registers, and moves immediates to their fields', () => {
    const [values, seen] = [{ daif: 0x200n, vbar_el1: 0n, s3_0_c4_c2_0: 0n }, [] as bigint[]];
    const body = 'msr daifset, #3; mrs x2, daif; msr daifclr, #2; msr vbar_el1, x0; msr spsel, #1; mrs xzr, daif';
    const { machine, cpu, away } = warmed(body, {}, (machine) => {
      for (const name in values)
        machine.onSystemRegister(name, { read: () => values[name], write: (value) => (values[name] = value) });
    });
    expect([values, cpu.x[2]]).toEqual([{ daif: 0x240n, vbar_el1: BigInt(WARM_TURNS), s3_0_c4_c2_0: 1n }, 0x2c0n]);
    machine.onSystemRegister('vbar_el1', { write: (value) => seen.push(value) && Object.assign(cpu, { pc: away }) });
    expect([machine.run(), seen]).toMatchObject([{ immediate: 9, executed: 5 }, [BigInt(WARM_TURNS + 1)]]);
  });

  it('leaves privileged instructions to onUndefined', () => {
    const seen = new Set<string>();
    const { cpu } = warmed('hvc #1; smc #2; eret; msr daifset, #2; mrs x2, vbar_el1', {}, (machine) =>
      machine.onUndefined((word) => seen.add(disassemble(word)).size > 0),
    );
    expect([...seen]).toEqual(['hvc #1', 'smc #2', 'eret', 'msr DAIFSet, #2', 'mrs x2, VBAR_EL1']);
    expect(cpu.x[0]).toBe(BigInt(WARM_TURNS));
  });

  it('goes on at the pc that a device sets, after the rest of the instruction', () => {
    const { machine, cpu, away } = warmed('ldr x2, [x1]; str x0, [x1], #1');
    machine.memory.mapDevice(DEVICE + 3, 8, { read: () => -1, write: () => (cpu.pc = away) });
    cpu.x[1] = BigInt(DEVICE + 3);
    expect(machine.run()).toMatchObject({ immediate: 9, executed: 3 });
    expect([cpu.x[1], cpu.x[2]]).toEqual([BigInt(DEVICE + 4), 2n ** 64n - 1n]);
  });

  it('does no more of an instruction whose device has restored a snapshot', () => {
    const { machine, cpu } = warmed('stp x0, x0, [x1], #16', { clock: 'instructions' });
    const [snapshot, before] = [machine.snapshot(), [CODE, cpu.x[1], cpu.cntvct]];
    let writes = 0;
    machine.memory.mapDevice(DEVICE, 16, {
      write() {
        writes++;
        machine.restore(snapshot);
        machine.stop();
      },
    });
    cpu.x[1] = BigInt(DEVICE);
    expect([machine.run().pc, cpu.x[1], cpu.cntvct, writes]).toEqual([...before, 1]);
  });

  it('stops generated code before an access that goes to a device, for as long as it does', () => {
    const { machine, cpu, turn } = warmed('ldrsh w2, [x1, #2]; add x3, x3, x2; strb w0, [x1, #4]');
    const counts: number[] = [];
    machine.memory.mapDevice(DEVICE + 2, 2, { read: () => 0x18000 });
    machine.memory.mapDevice(DEVICE + 4, 1, {
      write: (_at, _size, value) => counts.push(machine.stats.instructions, Number(value)),
    });
    cpu.x[1] = BigInt(DEVICE);
    machine.run({ budget: 100 * turn });
    const turns = Array.from({ length: 100 }, (_, index) => WARM_TURNS + index);
    expect([cpu.x[3], counts]).toEqual([100n * 0xffff8000n, turns.flatMap((at) => [at * turn + 3, (at + 1) & 255])]);
    expect(machine.runner.intercepts(CODE + 4)).toBe(true);
    cpu.x[1] = BigInt(DATA);
    machine.run({ budget: 100 * turn });
    expect(machine.runner.intercepts(CODE + 4)).toBe(false);
  });

  it('never calls a hook that another has just removed', () => {
    const { machine, turn } = warmed('str x0, [x1]; wfi; svc #0; udf #0', {}, (machine) => {
      machine.onSvc(() => {});
      machine.onUndefined(() => machine.cpu.x[0] <= WARM_TURNS);
    });
    const called: string[] = [];
    for (const kind of ['onInstruction', 'onBlock', 'onMemory', 'onWait', 'onSvc', 'onUndefined'] as const) {
      machine[kind](() => remove());
      const remove = machine[kind](() => called.push(kind));
    }
    machine.onMemory(() => stopWatching());
    const stopWatching = machine.watchpoint({ start: DATA, end: DATA + 8 });
    expect([machine.run({ budget: turn }).reason, called]).toEqual(['undefined', []]);
  });
});

it.each([
  ['eret', 0xd69f03e0],
  ['eretaa', 0xd69f0bff],
  ['eretab', 0xd69f0fff],
  ['hvc #4660', 0xd4024682],
  ['smc #0', 0xd4000003],
  ['drps', 0xd6bf03e0],
  ['dcps1', 0xd4a00001],
  ['dcps3 #3', 0xd4a00063],
  ['sysl x0, #1, c2, c3, #4', 0xd5292380],
  ['msr DAIFSet, #2', 0xd50342df],
  ['msr DAIFClr, #15', 0xd5034fff],
  ['msr SPSel, #1', 0xd50041bf],
  ['msr PAN, #1', 0xd500419f],
  ['msr UAO, #1', 0xd500417f],
  ['msr VBAR_EL1, x0', 0xd518c000],
])('knows %s by the word that LLVM gives it, and does not run it', (text, word) => {
  expect([disassemble(word), asm(text.toLowerCase())]).toEqual([text, [word]]);
  expect(tryWords([word], { engine: 'interp' }).stop).toMatchObject({
    reason: 'undefined',
    pc: CODE,
    message: expect.stringContaining(text),
  });
});

describe('small devices', () => {
  const device = { read: (offset: number) => 0x40 + offset };
  const load = (machine: Machine, address: number) => {
    Object.assign(machine.cpu, { pc: CODE, sp: address });
    const { reason, address: missing } = machine.step();
    return reason === 'fault' ? { missing } : Number(machine.cpu.x[0]);
  };

  it('share a page, with faults between them, and are unmapped one at a time', () => {
    const machine = machineWith(asm('ldrh w0, [sp]'));
    const { memory } = machine;
    memory.mapDevice(DEVICE, 4, device);
    expect(load(machine, DEVICE + 16), 'alone, it has the whole page').toBe(0x50);
    memory.mapDevice(DEVICE + 4, 3, device);
    expect([0, 3, 5, 6, 16].map((offset) => load(machine, DEVICE + offset))).toEqual([
      0x40,
      0x4043,
      0x41,
      { missing: DEVICE + 7 },
      { missing: DEVICE + 16 },
    ]);
    expect(() => memory.mapDevice(DEVICE + 6, 2, device)).toThrow('0x90000006 is already mapped');
    expect(() => memory.mapDevice(DATA + 8, 8, device)).toThrow('0x20008 is already mapped');
    expect(() => memory.map(DEVICE, PAGE)).toThrow('is already mapped');
    memory.unmap(DEVICE, 4);
    expect(memory.mappings.at(-1)).toEqual({ start: DEVICE + 4, end: DEVICE + 7, rights: 'r', device });
  });

  it('get the same from the quick way for common accesses as from the interpreter', () => {
    const loads = 'ldrb w2, [x1]; ldrh w3, [x1, #2]; ldur w4, [x1, #-1]; ldr x5, [x1, #8]; ldr xzr, [x1]; mov x6, xzr';
    const machine = machineWith(asm(`1: ${loads}; strb w0, [x1]; strh w0, [x1]; str w0, [x1]; str x0, [x1]; b 1b`));
    const written: bigint[] = [];
    let value: number | bigint;
    machine.memory.mapDevice(DEVICE + 1, 17, { read: () => value, write: (_at, _size, bits) => written.push(bits) });
    machine.cpu.x.set([0x8899aabbccddeeffn, (0xabn << 56n) | BigInt(DEVICE + 2)]);
    const interpreted = vi.spyOn(machine.runner.interpreter, 'execute');
    for (let turn = 0; turn < 20; turn++) {
      value = [-2, 2 ** 52 + 0x80818283, 2n ** 70n - 0x12345678n, 7][turn % 4];
      interpreted.mockClear();
      machine.run({ budget: 11 });
      const cut = (whole: bigint) => [8, 16, 32, 64].map((bits) => BigInt.asUintN(bits, whole));
      expect([...machine.cpu.x.slice(2, 7), ...written.splice(0)]).toEqual([
        ...cut(BigInt(value)),
        0n,
        ...cut(machine.cpu.x[0]),
      ]);
      if (turn === 0 || turn === 19) expect(interpreted).toHaveBeenCalledTimes(turn === 0 ? 9 : 0);
    }
  });

  it('keep their page from alloc', () => {
    const machine = new Machine({ memoryLimit: 1 << 20 });
    machine.memory.mapDevice((1 << 20) - 8, 4, device);
    expect(machine.addressOf(machine.alloc(Uint8Array, PAGE))).toBe((1 << 20) - 3 * PAGE);
  });
});

it('names the mistakes of a board', () => {
  const machine = machineWith(asm('mrs x0, vbar_el1; msr vbar_el1, x0'));
  expect(() => machine.onSystemRegister('vbar', { read: () => 0n })).toThrow("must be such as 'vbar_el1'");
  expect(() => machine.onSystemRegister('vbar_el1', {})).toThrow('an object with read, write or both');
  expect(() => Object.assign(machine.cpu, { cntvct: 1n })).toThrow("only with the option clock: 'instructions'");
  expect(() => machine.restore(machineWith([0], { clock: 'instructions' }).snapshot())).toThrow("needs clock: 'instr");
  machine.onSystemRegister('vbar_el1', { read: () => undefined });
  expect(() => machine.step()).toThrow('vbar_el1 must return a bigint, not undefined');
  machine.cpu.pc += 4;
  expect(machine.step().message).toContain('the hook for the system register VBAR_EL1 has no write');
});
