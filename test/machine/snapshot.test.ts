import { readFileSync } from 'node:fs';
import { crc32, gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Machine } from '../../src/index.js';
import { asm, CODE, DATA, machineWith, PAGE, registersOf } from '../support/machine.js';
import { HOT, SAXPY, summing, triangle } from './programs.js';

const HIGH = 0xffff_0000_0000;

function stateOf(machine: Machine) {
  const { mappings } = machine.memory;
  const contents = mappings.map(
    ({ start, end, device }) => device ?? Buffer.from(machine.memory.read(start, end - start)).toString('hex'),
  );
  return { registers: registersOf(machine), mappings, contents };
}

function busyMachine() {
  const machine = summing({ vl: 384 });
  machine.memory.map(HIGH, 2 * PAGE, 'r');
  machine.memory.write(HIGH + PAGE - 2, Int32Array.of(-2));
  machine.cpu.z(31).fill(3);
  machine.cpu.p(15).fill(4);
  machine.cpu.ffr.fill(5);
  Object.assign(machine.cpu, { tpidr: 2n ** 64n - 6n, fpcr: 1 << 24, fpsr: 16 });
  machine.run({ budget: 1003 });
  return machine;
}

describe('a snapshot', () => {
  it('undoes changes to registers, contents, rights and mappings, any number of times', () => {
    const machine = busyMachine();
    const [before, snapshot] = [stateOf(machine), machine.snapshot()];
    for (let round = 0; round < 2; round++) {
      machine.run();
      machine.memory.write(DATA + PAGE, Int32Array.of(1));
      machine.memory.unmap(HIGH, PAGE);
      machine.memory.protect(DATA, PAGE, '');
      machine.alloc(Uint8Array, 9).fill(1);
      machine.restore(snapshot);
      expect(stateOf(machine)).toEqual(before);
    }
  });

  it('carries a run to another machine as bytes, and leaves its devices', () => {
    const machine = busyMachine();
    const other = new Machine({ vl: 384, memoryLimit: 8 * PAGE });
    other.restore(machine.snapshot().toBytes());
    expect(stateOf(other)).toEqual(stateOf(machine));
    other.memory.mapDevice(0, PAGE, { read: () => 0 });
    other.restore(machine.snapshot());
    expect(other.memory.mappings[0].device).toBeDefined();
    other.run();
    expect(other.cpu.x[0]).toBe(triangle(HOT));
  });

  it('that release 0.1.0 stored goes on from where it was', () => {
    // It was taken in the tenth of 50 passes, each of which adds 1 to the lanes 1 to 8 and stores them at 0x8000.
    const machine = new Machine({ vl: 256 });
    machine.restore(gunzipSync(readFileSync(new URL('stored/snapshot-1.gz', import.meta.url))));
    const stored = () => [...machine.memory.view(0x8000, Int32Array, 8)];
    expect([stored()[0], machine.cpu.x[1], machine.run().reason]).toEqual([11, 40n, 'brk']);
    expect(stored()).toEqual([51, 52, 53, 54, 55, 56, 57, 58]);
  });

  it('of version 2 goes on with its clock', () => {
    // It was taken after 1,000 instructions of `1: mrs x0, cntvct_el0; b 1b`.
    const machine = new Machine({ vl: 128, clock: 'instructions' });
    machine.restore(gunzipSync(readFileSync(new URL('stored/snapshot-2.gz', import.meta.url))));
    machine.run({ budget: 3 });
    expect([machine.cpu.x[0], machine.cpu.cntvct]).toEqual([1002n, 1003n]);
  });

  it('of version 3 goes on in streaming mode, with ZA', () => {
    // It was taken after 4 of 10 outer products of the lanes 1 to 4 with themselves, into za1.s.
    const bytes = gunzipSync(readFileSync(new URL('stored/snapshot-3.gz', import.meta.url)));
    const machine = new Machine({ vl: 384, svl: 128 });
    machine.restore(bytes);
    const { cpu } = machine;
    expect([cpu.svcr, cpu.tpidr2, cpu.fpmr, cpu.zt0[63], cpu.tile(1, Float32Array)[1][2]]).toEqual([3, 5n, 9n, 7, 24]);
    expect(machine.run().reason).toBe('brk');
    expect([...cpu.tile(1, Float32Array)[3]]).toEqual([40, 80, 120, 160]);
    expect(() => new Machine({ vl: 384 }).restore(bytes)).toThrow('streaming length is 128, and this machine');
    expect(() => new Machine({ vl: 384, svl: 128, features: ['-sme'] }).restore(bytes)).toThrow('has no SME');
  });

  it.each([0, 1, 2, 3])('holds the state of SME where SVCR is %i, as bytes too', (svcr) => {
    const options = { vl: 128, svl: 2048, clock: 'instructions', memoryLimit: PAGE } as const;
    const [machine, other] = [new Machine(options), new Machine(options)];
    const smeOf = ({ cpu }: Machine) => [cpu.svcr, cpu.cntvct, [...cpu.z(31)], svcr & 2 && [...cpu.tile(0)[255]]];
    Object.assign(machine.cpu, { svcr, cntvct: 8 });
    machine.cpu.z(31).fill(1);
    if (svcr & 2) machine.cpu.tile(0)[255].fill(2);
    const [before, snapshot] = [smeOf(machine), machine.snapshot()];
    machine.cpu.svcr = other.cpu.svcr = 3 - svcr;
    machine.restore(snapshot);
    other.restore(snapshot.toBytes());
    expect([smeOf(machine), smeOf(other)]).toEqual([before, before]);
  });

  it('keeps the first version while SME is not used', () => {
    expect(busyMachine().snapshot().toBytes()[8]).toBe(1);
  });

  it('keeps arrays and functions usable, though it was taken before the first call', () => {
    const machine = machineWith([...asm('str xzr, [sp, #-16]!'), ...SAXPY]);
    const saxpy = machine.function(CODE, { args: ['i64', 'f32', 'ptr', 'ptr'], returns: 'void' });
    const x = machine.alloc(Float32Array, 1).fill(1);
    const snapshot = machine.snapshot();
    saxpy(1, 2, x, x);
    machine.restore(snapshot);
    const whereTheStackWas = machine.alloc(Uint8Array, PAGE).fill(1);
    saxpy(1, 4, x, x);
    expect(x[0]).toBe(5);
    expect(whereTheStackWas).not.toContain(0);
  });

  it.each([
    [{ vl: 512 }, "the snapshot's vector length is 384, and this machine's is 512"],
    [{ vl: 384, memoryLimit: PAGE }, 'memoryLimit'],
    [{ vl: 384 }, 'the snapshot has memory at 0x20000, where this machine has a device'],
  ])('is refused by a machine that it does not fit: %o', (options, message) => {
    const machine = new Machine(options);
    machine.memory.map(0, PAGE);
    machine.memory.mapDevice(DATA, PAGE, { read: () => 0 });
    const before = stateOf(machine);
    expect(() => machine.restore(busyMachine().snapshot())).toThrow(message);
    expect(stateOf(machine)).toEqual(before);
  });

  it('is refused if any bit is flipped or it is cut short, and the machine is unchanged', () => {
    const bytes = busyMachine().snapshot().toBytes();
    const machine = summing({ vl: 384 });
    const before = stateOf(machine);
    fc.assert(
      fc.property(fc.nat(bytes.length - 1), fc.nat(7), (at, bit) => {
        expect(() => machine.restore(bytes.with(at, bytes[at] ^ (1 << bit)))).toThrow(/snapshot/);
        expect(() => machine.restore(bytes.subarray(0, at))).toThrow(/snapshot/);
      }),
      { seed: 1, numRuns: 200 },
    );
    expect(() => machine.restore(bytes.with(8, 4))).toThrow('the snapshot has version 4');
    expect(stateOf(machine)).toEqual(before);
  });

  it.skipIf(!crc32)('is refused if its checksum is right and its mappings are not', () => {
    const machine = new Machine({ memoryLimit: PAGE });
    machine.memory.map(PAGE, PAGE);
    const bytes = Buffer.from(machine.snapshot().toBytes());
    bytes[bytes.length - 24] = 1;
    bytes.writeUInt32LE(crc32(bytes.subarray(0, -4)), bytes.length - 4);
    expect(() => machine.restore(bytes)).toThrow('its mappings are impossible');
  });
});
