// Finds out what this host's WebAssembly can do, by trying it.
import { compileModule, instantiate } from './instantiate.js';
import { encodeModules } from './module/binary.js';
import { type Code, code } from './module/code.js';

export type Run = (argument: number) => number;

export const isShared = ({ buffer }: WebAssembly.Memory): boolean => buffer[Symbol.toStringTag] !== 'ArrayBuffer';

/** What some code gives, or nothing if the host lacks its instructions. */
function attempt(body: Code, memory: WebAssembly.Memory): number | undefined {
  const locals = new Map([['unused', 'i32' as const]]);
  const bytes = encodeModules([{ name: 'trial', locals, body: [body], imports: [] }], {
    pages: 0,
    isShared: isShared(memory),
  });
  return WebAssembly.validate(bytes) ? (instantiate(compileModule(bytes), { memory }).run as Run)(0) : undefined;
}

const vectorOf = (values: Float32Array | Float64Array): Code =>
  code('v128.const', [], [...new Uint8Array(values.buffer)]);

/** (1 + e)(1 - e) - 1 is -e squared only if the product is not rounded. Each lane that is right sets its bits. */
function fusedLanes(type: typeof Float32Array | typeof Float64Array, shape: string, e: number): Code {
  const [x, y, addend, wanted] = [1 + e, 1 - e, -1, -e * e].map((value) =>
    vectorOf(new type(16 / type.BYTES_PER_ELEMENT).fill(value)),
  );
  return code(`${shape}.eq`, [code(`${shape}.relaxed_madd`, [x, y, addend]), wanted]);
}

let vectors: boolean | undefined;
let relaxedMoves: boolean | undefined;
let fuses: boolean | undefined;

export function hasVectors(memory: WebAssembly.Memory): boolean {
  vectors ??= attempt(code('i32x4.bitmask', [vectorOf(Float32Array.of(-1, 1, -1, 1))]), memory) === 5;
  return vectors;
}

/** Relaxed SIMD lets a host round the product, and early versions of it took the addend first. */
export function hasFusedMultiplyAdd(memory: WebAssembly.Memory): boolean {
  const lanes = (): Code =>
    code('v128.and', [fusedLanes(Float32Array, 'f32x4', 2 ** -15), fusedLanes(Float64Array, 'f64x2', 2 ** -30)]);
  fuses ??= attempt(code('i8x16.bitmask', [lanes()]), memory) === 0xffff;
  return fuses;
}

/** Early versions of relaxed SIMD numbered its instructions, and ordered their operands, in other ways. */
export function hasRelaxedMoves(memory: WebAssembly.Memory): boolean {
  const bytes = (...first: number[]): Code =>
    code('v128.const', [], [...first, ...new Array(16 - first.length).fill(0)]);
  const moved = (): Code => code('i8x16.relaxed_swizzle', [bytes(1, 2, 3), bytes(2, 0x80, 1, 0)]);
  const chosen = (): Code => code('i8x16.relaxed_laneselect', [moved(), bytes(5, 6, 7, 8), bytes(255, 255, 0, 255)]);
  relaxedMoves ??= attempt(code('i32x4.extract_lane', [chosen()], 0), memory) === 0x01070003;
  return relaxedMoves;
}
