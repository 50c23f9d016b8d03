// Modules that try what a host's WebAssembly can do. Each gives 1 if it can.
import { encodeModules } from './module/binary.js';
import { type Code, code, i32 } from './module/code.js';

const equals = (value: Code, wanted: number): Code => code('i32.eq', [value, i32(wanted)]);
const vectorOf = ({ buffer }: ArrayBufferView): Code => code('v128.const', [], [...new Uint8Array(buffer)]);
const bytesOf = (...first: number[]): Code => vectorOf(new Uint8Array(16).map((_, index) => first[index]));

/** (1 + e)(1 - e) - 1 is -e squared only if the product is not rounded. Each lane that is right sets its bits. */
function fusedLanes(type: typeof Float32Array | typeof Float64Array, shape: string, e: number): Code {
  const [x, y, addend, wanted] = [1 + e, 1 - e, -1, -e * e].map((value) =>
    vectorOf(new type(16 / type.BYTES_PER_ELEMENT).fill(value)),
  );
  return code(`${shape}.eq`, [code(`${shape}.relaxed_madd`, [x, y, addend]), wanted]);
}

const TRIALS = {
  vectors: (): Code => equals(code('i32x4.bitmask', [vectorOf(Float32Array.of(-1, 1, -1, 1))]), 5),

  // Relaxed SIMD lets a host round the product, and early versions of it took the addend first.
  'fused multiply-add'(): Code {
    const lanes = [fusedLanes(Float32Array, 'f32x4', 2 ** -15), fusedLanes(Float64Array, 'f64x2', 2 ** -30)];
    return equals(code('i8x16.bitmask', [code('v128.and', lanes)]), 0xffff);
  },

  // Early versions of relaxed SIMD numbered its instructions, and ordered their operands, in other ways.
  'relaxed moves'(): Code {
    const moved = code('i8x16.relaxed_swizzle', [bytesOf(1, 2, 3), bytesOf(2, 0x80, 1, 0)]);
    const chosen = code('i8x16.relaxed_laneselect', [moved, bytesOf(5, 6, 7, 8), bytesOf(255, 255, 0, 255)]);
    return equals(code('i32x4.extract_lane', [chosen], 0), 0x01070003);
  },
};

export type Ability = keyof typeof TRIALS;

export const abilities = (): Ability[] => Object.keys(TRIALS) as Ability[];

export function trialOf(ability: Ability): Uint8Array<ArrayBuffer> {
  const locals = new Map([['unused', 'i32' as const]]);
  return encodeModules([{ name: 'trial', locals, body: [TRIALS[ability]()], imports: [] }], { pages: 0 });
}
