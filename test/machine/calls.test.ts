import { describe, expect, it } from 'vitest';
import { GuestError, type ValueType } from '../../src/index.js';
import { ALL_ENGINES, asm, CODE, DATA_END, machineWith, registersOf } from '../support/machine.js';
import { HOT, SAXPY, summing, triangle } from './programs.js';

const SAXPY_SIGNATURE = { args: ['i64', 'f32', 'ptr', 'ptr'], returns: 'void' } as const;
const repeat = (type: ValueType, count: number): ValueType[] => Array(count).fill(type);
const upTo = (count: number) => Array.from({ length: count }, (_, index) => index + 1);
const HOST = CODE + 0x800;

describe.each(ALL_ENGINES)('calls on %s', (engine) => {
  it('run saxpy on arrays and parts of them, and put back the pc and SP', () => {
    const machine = machineWith(SAXPY, { engine });
    const saxpy = machine.function(CODE, SAXPY_SIGNATURE);
    const [x, y] = [machine.alloc(Float32Array, 21), machine.alloc(Float32Array, 21)];
    x.set(upTo(21));
    machine.cpu.pc = 0x1234;
    saxpy(20, 2.5, x, y);
    saxpy(1n, -1, x.subarray(3), machine.addressOf(y));
    expect([...y]).toEqual([
      -1.5,
      ...upTo(20)
        .slice(1)
        .map((n) => 2.5 * n),
      0,
    ]);
    expect([machine.cpu.pc, machine.cpu.sp]).toEqual([0x1234, BigInt(DATA_END)]);
  });

  it.each([
    ['i8', -128],
    ['u8', 255],
    ['i16', -2],
    ['u16', 65535],
    ['i32', -(2 ** 31)],
    ['u32', 2 ** 32 - 1],
    ['i64', -(2n ** 63n)],
    ['u64', 2n ** 64n - 1n],
    ['f32', -0],
    ['f64', Math.PI],
    ['ptr', 2 ** 48 - 8],
  ] as const)('pass and return %s', (type, value) => {
    expect(machineWith(asm('ret'), { engine }).function(CODE, { args: [type], returns: type })(value)).toBe(value);
  });

  it('extend numbers to 64 bits, and ignore what lies above a narrow result', () => {
    const machine = machineWith(asm('ret'), { engine });
    expect(machine.function(CODE, { args: ['i64'], returns: 'i64' })(-(2 ** 40) - 1)).toBe(-(2n ** 40n) - 1n);
    expect(machine.function(CODE, { args: ['i64'], returns: 'i8' })(0x1280)).toBe(-128);
  });

  it('put arguments past the eighth on the stack', () => {
    const machine = machineWith(
      asm(`
      ldr x0, [sp]
      ldr s0, [sp, #8]
      fcvtzs x1, s0
      ldrsb x2, [sp, #16]
      madd x0, x0, x1, x2
      add x0, x0, x7
      ret
    `),
      { engine },
    );
    const call = machine.function(CODE, { args: [...repeat('i64', 9), ...repeat('f32', 9), 'i8'], returns: 'i64' });
    expect(call(...upTo(9), ...upTo(8), 100, -3)).toBe(9n * 100n - 3n + 8n);
  });

  it('pass vectors and predicates in registers, and by reference once those run out', () => {
    const machine = machineWith(
      asm(`
      ldr z2, [x0]
      ldr p1, [x1]
      add z0.s, p0/m, z0.s, z2.s
      neg z0.s, p1/m, z0.s
      ret
    `),
      { engine, vl: 128 },
    );
    const call = machine.function(CODE, {
      args: [...repeat('vector', 9), ...repeat('predicate', 5)],
      returns: 'vector',
    });
    const vectors = upTo(9).map((n) => new Int32Array(4).fill(n));
    const predicates = [
      [0x11, 0],
      [0, 0],
      [0, 0],
      [0, 0],
      [0x10, 0x01],
    ].map((bytes) => Uint8Array.from(bytes));
    expect([...new Int32Array(call(...vectors, ...predicates).buffer)]).toEqual([10, -10, -1, 1]);
  });

  it('hand every kind of argument to a host function', () => {
    const machine = machineWith(asm('ret'), { engine, vl: 256 });
    const args = [...repeat('i32', 9), ...repeat('f64', 9), 'v128', 'vector', ...repeat('predicate', 5)] as const;
    const bytes = (size: number, value: number) => new Uint8Array(size).fill(value);
    const values = [...upTo(18), bytes(16, 1), bytes(32, 2), ...upTo(5).map((n) => bytes(4, n))];
    let seen: unknown;
    const address = machine.define('callback', { args, returns: 'predicate' }, (...got) => {
      seen = got;
      return bytes(4, 9);
    });
    const call = machine.function(address, { args, returns: 'predicate' }) as (...args: unknown[]) => unknown;
    expect(call(...values)).toEqual(bytes(4, 9));
    expect(seen).toEqual(values);
  });

  it('nest, through a host function', () => {
    const machine = machineWith(
      asm(`
      stp x0, x30, [sp, #-16]!
      sub x0, x0, #1
      bl .+0x7f8
      ldp x1, x30, [sp], #16
      mul x0, x0, x1
      ret
    `),
      { engine },
    );
    const signature = { args: ['u64'], returns: 'u64' } as const;
    const factorial = machine.function(CODE, signature);
    machine.define(HOST, signature, (n) => (n === 0n ? 1 : factorial(n)));
    expect(factorial(20)).toBe(2432902008176640000n);
  });

  it('leave a run undisturbed when a hook makes them', () => {
    const [machine, plain] = [summing({ engine }, 5), summing({ engine }, 5)];
    machine.memory.write(HOST, Uint32Array.from(SAXPY));
    const saxpy = machine.function(HOST, SAXPY_SIGNATURE);
    const x = machine.alloc(Float32Array, 1).fill(1);
    machine.onInstruction(() => saxpy(1, 1, x, x), { start: CODE + 12, end: CODE + 16 });
    expect(machine.run({ budget: 19 })).toEqual(plain.run({ budget: 19 }));
    expect(registersOf(machine)).toEqual(registersOf(plain));
    expect(x[0]).toBe(16);
  });

  it('reach a host function that replaces translated code', () => {
    const machine = summing({ engine }, HOT + 1);
    machine.run({ budget: 4 * HOT });
    machine.cpu.x[30] = BigInt(CODE + 8);
    machine.define(CODE + 4, { args: ['i64'], returns: 'i64' }, (sum) => -sum);
    expect(machine.run().executed).toBe(4);
    expect(BigInt.asIntN(64, machine.cpu.x[0])).toBe(-triangle(HOT + 1));
  });

  it('throw when the guest does not return, and can be resumed or made again', () => {
    const machine = machineWith(asm('ldr x0, [x0]; ret'), { engine });
    const peek = machine.function(CODE, { args: ['ptr'], returns: 'u64' });
    expect(() => peek(null)).toThrow(GuestError);
    expect(() => peek(0x5008)).toThrow('the function at 0x10000 did not return: read from unmapped address 0x5008');
    machine.memory.map(0x5000, 0x1000);
    expect(machine.run()).toMatchObject({ reason: 'return', executed: 2 });
    expect(peek(machine.alloc(BigUint64Array, 1).fill(5n))).toBe(5n);
  });

  it('end at their budget, and when the stack overflows', () => {
    const machine = machineWith(asm('self: str x30, [sp, #-16]!; bl self'), { engine, stackSize: 4096 });
    expect(machine.function(CODE, { args: [], returns: 'void', budget: 9 })).toThrow("stopped for 'budget'");
    expect(machine.function(CODE, { args: [], returns: 'void' })).toThrow('it needs a larger stackSize');
    const large = machineWith(asm('sub sp, sp, #0x10000; str x30, [sp]'), { engine, stackSize: 4096 });
    expect(large.function(CODE, { args: [], returns: 'void' })).toThrow('it needs a larger stackSize');
  });
});

describe('a wrong argument', () => {
  const machine = machineWith(asm('ret'));
  const freed = machine.alloc(Uint8Array, 1);
  const call = (type: ValueType, ...args: unknown[]) =>
    (machine.function(CODE, { args: [type], returns: 'void' }) as (...args: unknown[]) => void)(...args);

  it.each<[ValueType, unknown, string]>([
    ['i32', 1.5, 'argument 1 of the function at 0x10000 must be an integer from -2147483648 to 2147483647, not 1.5'],
    ['u8', 256, 'from 0 to 255, not 256'],
    ['u64', -1, 'fits in 64 unsigned bits, not -1'],
    ['i64', 2 ** 60, 'a safe integer'],
    ['i64', '1', "not '1'"],
    ['f32', 1n, 'must be a number, not 1n'],
    ['ptr', [1, 2], 'such as one from alloc, not an Array'],
    ['bool', 1, 'true or false, not 1'],
    ['ptr', undefined, 'not undefined'],
    ['vector', new Uint8Array(16), 'a typed array of 64 bytes'],
  ])('for %s is named', (type, value, message) => {
    expect(() => call(type, value)).toThrow(message);
  });

  it('may be one too many, or an array that has been freed', () => {
    expect(() => call('i32', 1, 2)).toThrow('takes 1 argument, not 2');
    const use = machine.function(CODE, { args: ['ptr'], returns: 'void' });
    use(freed);
    machine.free(freed);
    expect(() => use(freed)).toThrow("an array in this machine's memory");
  });
});
