// The registers as GDB numbers and names them, from which both their description and their transfer are made.

import type { Cpu } from '../core/cpu.js';
import { FPCR_WRITABLE, FPSR_WRITABLE } from '../core/float-control.js';
import { FFR, SP, THREAD_POINTER } from '../core/layout.js';

export interface Register {
  readonly name: string;
  readonly bytes: number;
  readonly type: string;
  /** GDB looks for each register in a group of a fixed name. */
  readonly feature: 'core' | 'fpu' | 'sve' | 'tls';
  read(): Uint8Array;
  write(value: Uint8Array): void;
}

const LANE_LETTERS = { 128: 'q', 64: 'd', 32: 's', 16: 'h', 8: 'b' } as const;
const FLOAT_TYPES: Readonly<Record<string, string>> = { 64: 'ieee_double', 32: 'ieee_single', 16: 'ieee_half' };
const NZCV_SHIFT = 28;

const upTo = (count: number): number[] => [...Array(count).keys()];

/** The registers at a vector length. Should the CPU's length change, vectors are cut or padded to this one. */
export function registersOf(cpu: Cpu, vl: number): Register[] {
  const scalar = (
    feature: Register['feature'],
    name: string,
    bytes: number,
    type: string,
    get: () => number | bigint,
    set: (value: bigint) => void,
  ): Register => ({
    name,
    bytes,
    type,
    feature,
    read: () => new Uint8Array(BigUint64Array.of(BigInt(get())).buffer, 0, bytes),
    write: (value) => set(value.reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n)),
  });
  const general = (name: string, n: number, type: string = 'uint64', feature: Register['feature'] = 'core'): Register =>
    scalar(
      feature,
      name,
      8,
      type,
      () => cpu.x[n],
      (value) => cpu.x.set([value], n),
    );
  const word = (feature: Register['feature'], name: 'fpsr' | 'fpcr', writable: number): Register =>
    scalar(
      feature,
      name,
      4,
      'uint32',
      () => cpu[name],
      (value) => Object.assign(cpu, { [name]: Number(value) & writable }),
    );
  const hasSve = cpu.features.has('sve');
  const feature = hasSve ? 'sve' : 'fpu';
  const vector = (name: string, bytes: number, type: string, view: () => Uint8Array): Register => ({
    name,
    bytes,
    type,
    feature,
    read() {
      const value = new Uint8Array(bytes);
      value.set(view().subarray(0, bytes));
      return value;
    },
    write: (value) => view().set(value.subarray(0, view().length)),
  });
  const predicates = upTo(FFR + 1).map((n) =>
    vector(n === FFR ? 'ffr' : `p${n}`, vl / 64, 'predicate', () => cpu.p(n)),
  );
  return [
    ...upTo(31).map((n) => general(`x${n}`, n)),
    general('sp', SP, 'data_ptr'),
    scalar(
      'core',
      'pc',
      8,
      'code_ptr',
      () => cpu.fullPc,
      (value) => Object.assign(cpu, { pc: cpu.pcFor(value) }),
    ),
    scalar(
      'core',
      'cpsr',
      4,
      'flags',
      () => cpu.nzcv * 2 ** NZCV_SHIFT,
      (value) => Object.assign(cpu, { nzcv: Number(value) >>> NZCV_SHIFT }),
    ),
    ...upTo(32).map((n) => vector(`${hasSve ? 'z' : 'v'}${n}`, hasSve ? vl / 8 : 16, 'lanes', () => cpu.z(n))),
    word(feature, 'fpsr', FPSR_WRITABLE),
    word(feature, 'fpcr', FPCR_WRITABLE),
    // Only the program itself can change its vector length.
    ...(hasSve
      ? [
          ...predicates,
          scalar(
            'sve',
            'vg',
            8,
            'int',
            () => cpu.vl / 64,
            () => {},
          ),
        ]
      : []),
    general('tpidr', THREAD_POINTER, 'data_ptr', 'tls'),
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

/** The XML in which GDB learns of the registers. */
export function targetDescription(registers: readonly Register[]): string {
  const flags = Array.from(
    'VCZN',
    (name, bit) => `<field name="${name}" start="${NZCV_SHIFT + bit}" end="${NZCV_SHIFT + bit}"/>`,
  );
  const features = [...new Set(registers.map(({ feature }) => feature))].map((feature) => {
    const own = registers.filter((register) => register.feature === feature);
    const types =
      own[0].type === 'lanes'
        ? vectorTypes(8 * own[0].bytes)
        : feature === 'core'
          ? `<flags id="flags" size="4">${flags.join('')}</flags>`
          : '';
    const list = own.map(({ name, bytes, type }) => `<reg name="${name}" bitsize="${8 * bytes}" type="${type}"/>`);
    return `<feature name="org.gnu.gdb.aarch64.${feature}">${types}${list.join('')}</feature>`;
  });
  return `<?xml version="1.0"?><!DOCTYPE target SYSTEM "gdb-target.dtd"><target><architecture>aarch64</architecture><osabi>GNU/Linux</osabi>${features.join('')}</target>`;
}
