// Compiled, never run: what the published types must accept, and what they must refuse.
import { GuestError, type GuestFunction, Machine, openLibrary, type Program, type Stop } from 'svejit';
import { openLibrary as openPath } from 'svejit/node';

const machine = new Machine({ cpu: 'neoverse-v2', features: ['-sve-sm4'] });
const program = machine.load(new Uint8Array());
export const libraries: Promise<Program>[] = [
  openLibrary(machine, new Uint8Array(), { files: {} }),
  openPath(machine, 'a.so'),
];
const x = machine.alloc(Float32Array, 8);
export const elements: Float32Array = x;
export const lanes: BigInt64Array = machine.cpu.z(0, BigInt64Array);

const saxpy = program.function('saxpy', { args: ['i64', 'f32', 'ptr', 'ptr'], returns: 'void' });
saxpy(8, 2.5, x, 0x1000n);
// @ts-expect-error: an argument is missing
saxpy(8, 2.5, x);
// @ts-expect-error: a float is no bigint
saxpy(8, 2n, x, x);
// @ts-expect-error: there is no such type
program.function('f', { args: ['int'], returns: 'void' });

export const count: GuestFunction<{ args: ['ptr']; returns: 'u64' }> = machine.function(0, {
  args: ['ptr'],
  returns: 'u64',
});
export const total: bigint = count(null);

machine.define('scale', { args: ['i64', 'f64'], returns: 'f64' }, (n, factor) => Number(n << 1n) * factor);
// @ts-expect-error: the result must be a number
machine.define('name', { args: [], returns: 'i32' }, () => 'text');

const complex = { re: 'f32', im: 'f32' } as const;
const turn = program.function('turn', { args: [complex, 'bool', ['vector', 'vector']], returns: complex });
export const real: number = turn({ re: 1, im: 2 }, true, [x, x]).re;
// @ts-expect-error: a member is missing
turn({ re: 1 }, true, [x, x]);

machine.onWait((kind, deadline = 0n) => kind === 'wfit' && machine.cpu.cntvct < deadline);
machine.onSystemRegister('vbar_el1', { read: () => 0n, write: (value) => value + 1n });
export const dispose = (): void => machine[Symbol.dispose]();

machine.cpu.pc = 0x1000n;
machine.memory.map(machine.cpu.pc + 0x1000, 0x1000, 'r-x');
// @ts-expect-error: these are no rights
machine.memory.map(0, 0x1000, 'read');
// @ts-expect-error: internals are not published
machine.runner;

export const stopOf = (error: unknown): Stop => (error instanceof GuestError ? error.stop : machine.step());
