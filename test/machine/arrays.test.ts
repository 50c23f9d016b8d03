import { describe, expect, it } from 'vitest';
import { Machine } from '../../src/index.js';
import { ENGINES } from '../support/machine.js';

const POINTER_AND_INDEX = { args: ['ptr', 'i64'], returns: 'void' } as const;
/** The classic tail bug: a store under PTRUE. */
const FILL = 'f: ptrue p0.s; mov z0.s, #-1; st1w z0.s, p0, [x0, x1, lsl #2]; ret';

describe.each(ENGINES)('on %s', (engine) => {
  const create = (source: string) => {
    const machine = new Machine({ engine, vl: 512, memoryLimit: 1 << 22 });
    return { machine, program: machine.load(source) };
  };

  it('plain arrays and Buffers are copied in and back, and leave nothing mapped', () => {
    const { machine, program } = create('f: ldr w2, [x0]; add w2, w2, 1; str w2, [x1]; ret');
    const f = program.function('f', { args: ['ptr', 'ptr'], returns: 'void' });
    const [out, buffer] = [new Int32Array(3), Buffer.alloc(9)];
    f(Int32Array.of(6), out.subarray(1, 2));
    const { mappings } = machine.memory;
    f(new DataView(out.buffer, 4), buffer.subarray(3));
    expect([[...out], buffer.readInt32LE(3), machine.memory.mappings]).toEqual([[0, 7, 0], 8, mappings]);
  });

  it('plain arrays that overlap do so in the guest too', () => {
    const { program } = create('f: mov w2, 5; str w2, [x0, 4]; ldr w3, [x1]; sub x0, x1, x0; madd w0, w3, w2, w0; ret');
    const x = new Int32Array(4);
    expect(program.function('f', { args: ['ptr', 'ptr'], returns: 'i32' })(x, x.subarray(1))).toBe(29);
    expect([...x]).toEqual([0, 5, 0, 0]);
  });

  it('an overrun names the array, the lane and the instruction', () => {
    const { machine, program } = create(FILL);
    const fill = program.function('f', POINTER_AND_INDEX);
    const y = machine.alloc(Int32Array, 1000, { guard: true, name: 'y' });
    fill(y, 984);
    expect(() => fill(y, 985)).toThrow(
      /st1w .* \(lane 15 is past the end of 'y', an Int32Array of length 1000 at 0x\w+\); that array is argument 1$/,
    );
    expect(() => fill(new Int32Array(3), 0)).toThrow('lane 3 is past the end of argument 1, an Int32Array of length 3');
    machine.free(y);
    expect(machine.memory.mappings.filter(({ rights }) => rights === '')).toHaveLength(1);
  });

  it('an array with no guard still cannot reach the next one', () => {
    const { machine, program } = create(FILL);
    const [x, y] = [machine.alloc(Int32Array, 1024), machine.alloc(Int32Array, 1024)];
    expect(() => program.function('f', POINTER_AND_INDEX)(y, 1020)).toThrow('lane 4 is past the end of an Int32Array');
    expect(x.every((value) => value === 0)).toBe(true);
  });

  it.each([
    ['ptrue p0.d; index z1.d, 0, 3; ld1b z0.d, p0/z, [x0, z1.d]', 'lane 5'],
    ['ptrue p0.b; ld3b { z0.b - z2.b }, p0/z, [x0]', 'lane 4'],
    ['ld1 { v0.8h }, [x0]', 'lane 6'],
    ['ldrb w0, [x0, 13]', 'the access'],
  ])('the lane of %s is found', (code, words) => {
    const { machine, program } = create(`f: ${code}; ret`);
    const array = machine.alloc(Uint8Array, 13, { guard: true });
    expect(() => program.function('f', POINTER_AND_INDEX)(array, 0)).toThrow(`(${words} is past the end`);
  });
});

it('symbols can be listed and looked up', () => {
  const machine = new Machine();
  const program = machine.load('.global f; f: nop; ret; .data; count: .word 1');
  expect(program.symbols.map(({ name }) => name)).toEqual(['f', 'count']);
  expect(program.symbol('count')).toMatchObject({ kind: 'data', address: program.address('count'), isGlobal: false });
  expect(program.symbol('g')).toBeUndefined();
  expect(machine.symbolAt(program.address('f') + 4)).toEqual(program.symbol('f'));
});
