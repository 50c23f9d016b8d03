// The registers as GDB numbers and names them, from which both their description and their transfer are made.

import { times } from '../core/big-integers.js';
import type { Cpu } from '../core/cpu.js';
import { STREAMING, ZA_ON, ZT0_BYTES } from '../core/layout.js';
import { bytesOfRegister, describeRegisters, type RegisterDescription } from '../core/registers.js';
import { PacketError } from './packets.js';

export interface Register {
  readonly name: string;
  readonly bytes: number;
  readonly type: string;
  /** GDB looks for each register in a group of a fixed name. */
  readonly feature: 'core' | 'fpu' | 'sve' | 'tls' | 'sme' | 'sme2';
  /** It is too large to send at every stop, so GDB must ask for it by itself. Such registers come last. */
  readonly isOnRequest?: boolean;
  read(): Uint8Array;
  write(value: Uint8Array): void;
}

const LANE_LETTERS = { 128: 'q', 64: 'd', 32: 's', 16: 'h', 8: 'b' } as const;
const FLOAT_TYPES: Readonly<Record<string, string>> = { 64: 'ieee_double', 32: 'ieee_single', 16: 'ieee_half' };
const NZCV_SHIFT = 28;

/** One that does not lie in the buffer as GDB wants it. */
const computed = (
  register: Omit<Register, 'read' | 'write'>,
  get: () => number | bigint,
  set: (value: bigint) => void,
): Register => ({
  ...register,
  read: () => new Uint8Array(BigUint64Array.of(BigInt(get())).buffer, 0, register.bytes),
  write: (value) => set(value.reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n)),
});

/** ZA or ZT0, as rows of so many bytes. They read as zeros while ZA is off. */
const inArray = (
  cpu: Cpu,
  name: string,
  feature: 'sme' | 'sme2',
  count: number,
  width: number,
  rows: () => Uint8Array[],
): Register => ({
  name,
  bytes: count * width,
  type: name,
  feature,
  isOnRequest: true,
  read() {
    const bytes = new Uint8Array(count * width);
    if (cpu.svcr & ZA_ON)
      for (const [index, row] of rows().slice(0, count).entries()) bytes.set(row.subarray(0, width), index * width);
    return bytes;
  },
  write(value) {
    if (!(cpu.svcr & ZA_ON)) {
      if (value.some((byte) => byte !== 0)) throw new PacketError('ZA is off');
      // After it has called a function, GDB puts back the zeros that it read.
      return;
    }
    for (const [index, row] of rows().entries())
      row.set(value.subarray(index * width, index * width + Math.min(width, row.length)));
  },
});

function smeRegisters(cpu: Cpu): Register[] {
  const side = cpu.svl / 8;
  return [
    computed(
      { name: 'tpidr2', bytes: 8, type: 'data_ptr', feature: 'tls' },
      () => cpu.tpidr2,
      (tpidr2) => Object.assign(cpu, { tpidr2 }),
    ),
    computed(
      { name: 'svg', bytes: 8, type: 'int', feature: 'sme' },
      () => cpu.svl / 64,
      () => {},
    ),
    computed(
      { name: 'svcr', bytes: 8, type: 'int', feature: 'sme' },
      () => cpu.svcr,
      (value) => cpu.switchTo(Number(value & BigInt(STREAMING | ZA_ON))),
    ),
    inArray(cpu, 'za', 'sme', side, side, () => times(cpu.svl / 8, (row) => cpu.za(row))),
    ...(cpu.features.has('sme2') ? [inArray(cpu, 'zt0', 'sme2', 1, ZT0_BYTES, () => [cpu.zt0])] : []),
  ];
}

/** The length that vectors are shown at. Without SVE, only streaming mode has long ones. */
export const shownLength = ({ features, vl, svl }: Cpu): number =>
  features.has('sme') && !features.has('sve') ? svl : vl;

/** The registers at the CPU's vector lengths. Should those change, vectors and ZA are cut or padded to these. */
export function registersOf(cpu: Cpu): Register[] {
  const vl = shownLength(cpu);
  const hasSme = cpu.features.has('sme');
  const hasSve = cpu.features.has('sve') || hasSme;
  const vectors = hasSve ? 'sve' : 'fpu';
  const described = describeRegisters(hasSve ? vl : 128);
  const stored = (
    register: RegisterDescription,
    feature: Register['feature'],
    type: string,
    name = register.name,
  ): Register => ({
    name,
    bytes: register.bytes,
    type,
    feature,
    // What lies beyond the CPU's length is zero, and must stay so.
    read: () => bytesOfRegister(cpu.bytes, register).slice(),
    write(value) {
      const bytes = bytesOfRegister(cpu.bytes, describeRegisters(cpu.vl)[described.indexOf(register)]);
      const mask = register.name === 'fpcr' ? cpu.fpcrMask : register.mask;
      bytes.set(
        value.subarray(0, bytes.length).map((byte, at) => (mask === undefined ? byte : byte & (mask >> (8 * at)))),
      );
    },
  });
  const named = (name: string): RegisterDescription => described.find((it) => it.name === name) as RegisterDescription;
  const ofKind = (kind: RegisterDescription['kind']): RegisterDescription[] =>
    described.filter((it) => it.kind === kind);
  // Only the program itself can change its vector length.
  const granules = computed(
    { name: 'vg', bytes: 8, type: 'int', feature: 'sve' },
    () => shownLength(cpu) / 64,
    () => {},
  );
  return [
    ...ofKind('general').flatMap((it) => (it.name.startsWith('x') ? stored(it, 'core', 'uint64') : [])),
    stored(named('sp'), 'core', 'data_ptr'),
    computed(
      { name: 'pc', bytes: 8, type: 'code_ptr', feature: 'core' },
      () => cpu.fullPc,
      (value) => Object.assign(cpu, { pc: cpu.pcFor(value) }),
    ),
    computed(
      { name: 'cpsr', bytes: 4, type: 'flags', feature: 'core' },
      () => cpu.nzcv * 2 ** NZCV_SHIFT,
      (value) => Object.assign(cpu, { nzcv: Number(value) >>> NZCV_SHIFT }),
    ),
    ...ofKind('vector').map((it) => stored(it, vectors, 'lanes', hasSve ? it.name : it.name.replace('z', 'v'))),
    ...['fpsr', 'fpcr'].map((name) => stored(named(name), vectors, 'uint32')),
    ...(hasSve ? [...ofKind('predicate').map((it) => stored(it, 'sve', 'predicate')), granules] : []),
    stored(named('tpidr_el0'), 'tls', 'data_ptr', 'tpidr'),
    ...(hasSme ? smeRegisters(cpu) : []),
  ];
}

/** A vector is a union, so that `$z0.s.f[1]` is its second float. */
function vectorTypes(bits: number): string {
  const union = (id: string, fields: readonly (readonly string[])[]): string =>
    `<union id="${id}">${fields.map(([name, type]) => `<field name="${name}" type="${type}"/>`).join('')}</union>`;
  const sizes = Object.entries(LANE_LETTERS).reverse();
  const types = sizes.map(([size, letter]) => {
    const kinds = [
      ['f', FLOAT_TYPES[size]],
      ['u', `uint${size}`],
      ['s', `int${size}`],
    ].filter(([, type]) => type);
    const vectors = kinds.map(
      ([kind, type]) => `<vector id="${letter}${kind}" type="${type}" count="${bits / Number(size)}"/>`,
    );
    return (
      vectors.join('') +
      union(
        letter,
        kinds.map(([kind]) => [kind, letter + kind]),
      )
    );
  });
  const predicate = `<vector id="predicate" type="uint8" count="${bits / 64}"/>`;
  return (
    types.join('') +
    union(
      'lanes',
      sizes.map(([, letter]) => [letter, letter]),
    ) +
    predicate
  );
}

/** The definition of a register's type, unless GDB has it built in. */
function definitionOf({ type, bytes }: Register): string {
  const vector = (id: string, element: string, count: number): string =>
    `<vector id="${id}" type="${element}" count="${count}"/>`;
  if (type === 'lanes') return vectorTypes(8 * bytes);
  if (type === 'za') return vector('row', 'uint8', Math.sqrt(bytes)) + vector(type, 'row', Math.sqrt(bytes));
  if (type === 'zt0') return vector(type, 'uint8', bytes);
  const flags = Array.from(
    'VCZN',
    (name, bit) => `<field name="${name}" start="${NZCV_SHIFT + bit}" end="${NZCV_SHIFT + bit}"/>`,
  );
  return type === 'flags' ? `<flags id="flags" size="4">${flags.join('')}</flags>` : '';
}

/** The XML in which GDB learns of the registers. */
export function targetDescription(registers: readonly Register[]): string {
  const features = [...new Set(registers.map(({ feature }) => feature))].map((feature) => {
    const own = registers.filter((register) => register.feature === feature);
    const types = [...new Set(own.map(definitionOf))].join('');
    const list = own.map(({ name, bytes, type }) => `<reg name="${name}" bitsize="${8 * bytes}" type="${type}"/>`);
    return `<feature name="org.gnu.gdb.aarch64.${feature}">${types}${list.join('')}</feature>`;
  });
  return `<?xml version="1.0"?><!DOCTYPE target SYSTEM "gdb-target.dtd"><target><architecture>aarch64</architecture><osabi>GNU/Linux</osabi>${features.join('')}</target>`;
}
