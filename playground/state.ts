import type { Machine, Registers } from '../src/index.js';
import { arrayRow, bytesOf, isBitSet, isPredicate, type LaneType, laneText, range, rowNumber } from './lanes.js';

/** The bits of SVCR. */
export const [STREAMING, ZA_ON] = [1, 2];

/** A copy of all that the page shows of a machine. */
export interface State {
  readonly x: BigUint64Array;
  readonly sp: bigint;
  readonly nzcv: number;
  readonly fpsr: number;
  readonly svcr: number;
  /** The Z and P registers and FFR, by name, and while ZA is on, its rows and ZT0. */
  readonly vectors: ReadonlyMap<string, Uint8Array>;
  readonly memory: readonly { readonly start: number; readonly bytes: Uint8Array }[];
}

/** The live bytes of a register such as `z1`, `p2`, `x3` or `ffr`. Those of `sp` are a copy. ZA has none while it is off. */
export function registerBytes(cpu: Registers, name: string): Uint8Array {
  const [number, row] = [Number(name.slice(1)), rowNumber(name)];
  if (/^z[at]/.test(name) && !(cpu.svcr & ZA_ON)) return new Uint8Array();
  if (row !== undefined) return cpu.tile(0)[row] ?? new Uint8Array();
  if (name === 'zt0') return cpu.zt0;
  if (name === 'sp') return new Uint8Array(BigUint64Array.of(cpu.sp).buffer);
  if (name[0] === 'x') return new Uint8Array(cpu.x.buffer, cpu.x.byteOffset + 8 * number, 8);
  return name === 'ffr' ? cpu.ffr : name[0] === 'z' ? cpu.z(number) : cpu.p(number);
}

/** How many bytes of lanes a register has. A predicate has a bit for each. */
export const lengthOf = (register: string, bytes: Uint8Array): number => bytes.length * (isPredicate(register) ? 8 : 1);

/** A register's value, in one line. */
export function describeRegister({ cpu }: Machine, name: string, type: LaneType): string | undefined {
  if (name === 'za' || Number(name.slice(1)) > (name[0] === 'x' ? 30 : name[0] === 'p' ? 15 : 31)) return undefined;
  const bytes = registerBytes(cpu, name);
  if (name[0] === 'x') return `${name} = ${laneText(bytes, 0, 'i64')} = 0x${laneText(bytes, 0, 'x64')}`;
  const lanes = range(lengthOf(name, bytes), bytesOf(type)).map((at) =>
    isPredicate(name) ? Number(isBitSet(bytes, at)) : laneText(bytes, at, type),
  );
  return lanes.length > 0 ? `${name} = ${lanes.join(' ')}` : undefined;
}

export function stateOf({ cpu, memory }: Machine): State {
  const vectors = new Map<string, Uint8Array>();
  for (let n = 0; n < 32; n++) vectors.set(`z${n}`, cpu.z(n).slice());
  for (let n = 0; n < 16; n++) vectors.set(`p${n}`, cpu.p(n).slice());
  vectors.set('ffr', cpu.ffr.slice());
  if (cpu.svcr & ZA_ON) {
    for (const [row, bytes] of cpu.tile(0).entries()) vectors.set(arrayRow(row), bytes.slice());
    vectors.set('zt0', cpu.zt0.slice());
  }
  return {
    x: cpu.x.slice(),
    sp: cpu.sp,
    nzcv: cpu.nzcv,
    fpsr: cpu.fpsr,
    svcr: cpu.svcr,
    vectors,
    memory: memory.mappings.map(({ start, end }) => ({ start, bytes: memory.read(start, end - start) })),
  };
}
