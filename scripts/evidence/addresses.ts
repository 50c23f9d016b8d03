// Makes memory instructions land in a case's data. It goes by their text, which is LLVM's and so does not change.
import { SP } from '../../src/core/layout.js';
import type { Random } from './random.js';
import { DATA_CENTRE, type State } from './state.js';
import { packed } from './values.js';

/** A general register, or a vector with elements of `bits`. */
interface Register {
  readonly number: number;
  readonly bits?: number;
}

export interface Address {
  readonly base: Register;
  readonly index: Register | undefined;
  readonly isIndexUnsigned: boolean;
  /** In bytes. An offset in vectors is left out: the data is long enough for most, and `aim` handles the rest. */
  readonly offset: number;
  readonly vectors: number;
  readonly writesBack: boolean;
}

function registerIn(operand: string | undefined): Register | undefined {
  if (operand === 'sp') return { number: SP };
  const [, number, size] = operand?.match(/^[wxz](\d+)(?:\.([sd]))?$/) ?? [];
  return number ? { number: Number(number), bits: { s: 32, d: 64 }[size] } : undefined;
}

export const isMemoryOperation = (text: string): boolean => /^(cpyf?|set)[pme]/.test(text);

export function addressIn(text: string): Address | undefined {
  if (isMemoryOperation(text)) return undefined;
  const [, inside, after] = text.match(/ \[(.*)\](.*)/) ?? [];
  if (!inside || text.startsWith('adr')) return undefined;
  const [base, second, modifier] = inside.split(', ');
  const immediate = second?.startsWith('#') ? Number(second.slice(1)) : 0;
  return {
    base: registerIn(base) as Register,
    index: registerIn(second),
    isIndexUnsigned: modifier?.startsWith('uxtw'),
    offset: modifier === 'mul vl' ? 0 : immediate,
    vectors: modifier === 'mul vl' ? immediate : 0,
    writesBack: after !== '',
  };
}

/** Atomic, exclusive and ordered accesses fault unless they are aligned. */
export const mustAlign = (text: string): boolean => !/^((ld|st)(u?r|n?p|\d|n[tf]1|ff1)|prf)/.test(text);

/** Rules out the clock, chance, the overlaps of registers that the architecture leaves open, and what `aim` cannot do. */
export function isPredictable(text: string, address: Address | undefined): boolean {
  if (!address) return !/cntvct|rndr|xzr!/i.test(text);
  const { base, index, offset, writesBack } = address;
  if (base.number === index?.number && !base.bits === !index.bits) return false;
  if (base.number === SP && mustAlign(text) && offset % 16 !== 0) return false;
  if (!writesBack && !/^(ldn?p|ldiapp|(ldclr|ldset|swp)p|(ld|st)[al]?x)/.test(text)) return true;
  const general = text.match(/(?<=\b[wx])(\d+|zr)/g) ?? [];
  const [, first, second] = text.match(/^ldn?p [sdq](\d+), [sdq](\d+)/) ?? [];
  return new Set(general).size === general.length && (!first || first !== second);
}

/** Sets the registers of an address so that it falls near the centre of the data. */
export function aim(random: Random, state: State, text: string, address: Address): void {
  const { base, index, isIndexUnsigned, offset, vectors } = address;
  const set = ({ number, bits }: Register, value: () => number): void => {
    if (bits) state.z(number).set(packed(state.vl / 8, bits, value));
    else state.x[number] = BigInt(value());
  };
  // Only LDR and STR reach further than the data, in steps of one whole register.
  const [, bank] = text.match(/^(?:ld|st)r ([zp])/) ?? [];
  const reach = offset + (bank ? (vectors * state.vl) / (bank === 'z' ? 8 : 64) : 0);
  const skew = mustAlign(text) || random.oneIn(2) ? 0 : random.below(16);
  const start = DATA_CENTRE - reach + skew;
  set(base, () => (base.bits ? start + random.below(256) : base.number === SP ? start & ~15 : start));
  if (index) set(index, () => random.between(isIndexUnsigned ? 0 : -24, 24));
}

/** Sets up a copy or a fill within the data. After the prologue, the registers are as QEMU's prologue leaves them. */
export function aimMemoryOperation(random: Random, state: State, text: string): void {
  const [, op, stage] = text.match(/^(cpyf?|set)([pme])/) ?? [];
  const registers = [...text.matchAll(/x(\d+)\]?!/g)].map(([, number]) => Number(number));
  const longest = Math.min(random.pick([0, 20, 80, Infinity]), stage === 'e' ? 4095 : state.data.length - 100);
  const size = random.between(0, longest);
  const to = random.below(state.data.length - size);
  const near = Math.max(Math.min(to + random.between(-40, 40), state.data.length - size), 0);
  const from = random.oneIn(2) ? near : random.below(state.data.length - size);
  const isFromEnd = stage !== 'p' && !(op === 'cpy' && from < to);
  const addresses = (op === 'set' ? [to] : [to, from]).map((at) => state.dataAddress + at + (isFromEnd ? size : 0));
  for (const [at, value] of [...addresses, isFromEnd ? -size : size].entries()) state.x[registers[at]] = BigInt(value);
  if (stage !== 'p') state.control[0] = 0n;
}
