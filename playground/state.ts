import type { Machine, Registers } from '../src/index.js';
import { bytesOf, isBitSet, isPredicate, type LaneType, laneText, range } from './lanes.js';

/** A copy of all that the page shows of a machine. */
export interface State {
  readonly x: BigUint64Array;
  readonly sp: bigint;
  readonly nzcv: number;
  readonly fpsr: number;
  /** The Z and P registers and FFR, by name. */
  readonly vectors: ReadonlyMap<string, Uint8Array>;
  readonly memory: readonly { readonly start: number; readonly bytes: Uint8Array }[];
}

/** The live bytes of a register such as `z1`, `p2`, `x3` or `ffr`. Those of `sp` are a copy. */
export function registerBytes(cpu: Registers, name: string): Uint8Array {
  const number = Number(name.slice(1));
  if (name === 'sp') return new Uint8Array(BigUint64Array.of(cpu.sp).buffer);
  if (name[0] === 'x') return new Uint8Array(cpu.x.buffer, cpu.x.byteOffset + 8 * number, 8);
  return name === 'ffr' ? cpu.ffr : name[0] === 'z' ? cpu.z(number) : cpu.p(number);
}

/** A register's value, in one line. */
export function describeRegister({ cpu, vl }: Machine, name: string, type: LaneType): string | undefined {
  if (Number(name.slice(1)) > (name[0] === 'x' ? 30 : name[0] === 'p' ? 15 : 31)) return undefined;
  const bytes = registerBytes(cpu, name);
  if (name[0] === 'x') return `${name} = ${laneText(bytes, 0, 'i64')} = 0x${laneText(bytes, 0, 'x64')}`;
  const lanes = range(vl / 8, bytesOf(type)).map((at) =>
    isPredicate(name) ? Number(isBitSet(bytes, at)) : laneText(bytes, at, type),
  );
  return `${name} = ${lanes.join(' ')}`;
}

export function stateOf({ cpu, memory }: Machine): State {
  const vectors = new Map<string, Uint8Array>();
  for (let n = 0; n < 32; n++) vectors.set(`z${n}`, cpu.z(n).slice());
  for (let n = 0; n < 16; n++) vectors.set(`p${n}`, cpu.p(n).slice());
  vectors.set('ffr', cpu.ffr.slice());
  return {
    x: cpu.x.slice(),
    sp: cpu.sp,
    nzcv: cpu.nzcv,
    fpsr: cpu.fpsr,
    vectors,
    memory: memory.mappings.map(({ start, end }) => ({ start, bytes: memory.read(start, end - start) })),
  };
}
