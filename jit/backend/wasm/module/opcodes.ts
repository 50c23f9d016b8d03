// The instructions that are used here, by their names in the WebAssembly specification.

/** Names for consecutive opcodes. A dash skips one. */
type Run = readonly [first: number, prefix: string, names: string];

const INTEGER_TESTS = 'eq ne lt_s lt_u gt_s gt_u le_s le_u ge_s ge_u';
const INTEGER_ARITHMETIC = 'clz ctz popcnt add sub mul div_s div_u rem_s rem_u and or xor shl shr_s shr_u rotl rotr';
const halvesOf = (op: string, shape: string): string =>
  `${op}_low_${shape}_s ${op}_high_${shape}_s ${op}_low_${shape}_u ${op}_high_${shape}_u`;
const FLOAT_TESTS = 'eq ne lt gt le ge';
const FLOAT_ARITHMETIC = 'abs neg - sqrt add sub mul div min max';

const PLAIN: readonly Run[] = [
  [0x00, '', 'unreachable nop block loop if else - - - - - end br br_if - return call call_indirect'],
  [0x1a, '', 'drop select - - - - local.get local.set local.tee'],
  [0x28, '', 'i32.load i64.load f32.load f64.load - i32.load8_u'],
  [0x30, 'i64.', 'load8_s load8_u load16_s load16_u load32_s load32_u'],
  [
    0x36,
    '',
    'i32.store i64.store f32.store f64.store i32.store8 - i64.store8 i64.store16 i64.store32 - - i32.const i64.const',
  ],
  [0x45, 'i32.', `eqz ${INTEGER_TESTS}`],
  [0x50, 'i64.', `eqz ${INTEGER_TESTS}`],
  [0x61, 'f64.', FLOAT_TESTS],
  [0x67, 'i32.', INTEGER_ARITHMETIC],
  [0x79, 'i64.', INTEGER_ARITHMETIC],
  [0x99, 'f64.', 'abs neg - floor - - sqrt add sub mul div min max'],
  [0xa7, '', 'i32.wrap_i64 - - - - i64.extend_i32_s i64.extend_i32_u'],
  [0xb6, '', 'f32.demote_f64 - - f64.convert_i64_s - f64.promote_f32 - - - f64.reinterpret_i64'],
  [0xc2, 'i64.', 'extend8_s extend16_s extend32_s'],
];

const LATER: readonly Run[] = [[0x06, '', 'i64.trunc_sat_f64_s - - - memory.copy memory.fill']];

const VECTOR: readonly Run[] = [
  [0x00, 'v128.', 'load - - - - - - load8_splat load16_splat load32_splat load64_splat store const'],
  [0x0d, '', 'i8x16.shuffle i8x16.swizzle i8x16.splat i16x8.splat i32x4.splat i64x2.splat'],
  [0x15, 'i8x16.', 'extract_lane_s extract_lane_u replace_lane'],
  [0x18, 'i16x8.', 'extract_lane_s extract_lane_u replace_lane'],
  [0x1b, '', 'i32x4.extract_lane i32x4.replace_lane i64x2.extract_lane i64x2.replace_lane'],
  [0x23, 'i8x16.', INTEGER_TESTS],
  [0x2d, 'i16x8.', INTEGER_TESTS],
  [0x37, 'i32x4.', INTEGER_TESTS],
  [0x41, 'f32x4.', FLOAT_TESTS],
  [0x47, 'f64x2.', FLOAT_TESTS],
  [0x4d, 'v128.', 'not and andnot or xor bitselect any_true - - - -'],
  [0x58, 'v128.', 'store8_lane store16_lane store32_lane store64_lane load32_zero load64_zero'],
  [0x5e, '', 'f32x4.demote_f64x2_zero f64x2.promote_low_f32x4'],
  [0x60, 'i8x16.', 'abs neg popcnt - bitmask narrow_i16x8_s narrow_i16x8_u'],
  [0x67, 'f32x4.', 'ceil floor trunc nearest'],
  [
    0x6b,
    'i8x16.',
    'shl shr_s shr_u add add_sat_s add_sat_u sub sub_sat_s sub_sat_u - - min_s min_u max_s max_u - avgr_u',
  ],
  [0x74, 'f64x2.', 'ceil floor - - - - trunc'],
  [0x7d, '', 'i16x8.extadd_pairwise_i8x16_u - i32x4.extadd_pairwise_i16x8_u'],
  [0x80, 'i16x8.', 'abs neg q15mulr_sat_s - bitmask narrow_i32x4_s narrow_i32x4_u'],
  [0x87, 'i16x8.', halvesOf('extend', 'i8x16')],
  [
    0x8b,
    'i16x8.',
    'shl shr_s shr_u add add_sat_s add_sat_u sub sub_sat_s sub_sat_u - mul min_s min_u max_s max_u - avgr_u',
  ],
  [0x94, 'f64x2.', 'nearest'],
  [0xa0, 'i32x4.', 'abs neg - - bitmask'],
  [0xa7, 'i32x4.', halvesOf('extend', 'i16x8')],
  [0xab, 'i32x4.', 'shl shr_s shr_u add - - sub - - - mul min_s min_u max_s max_u dot_i16x8_s'],
  [0x9c, 'i16x8.', halvesOf('extmul', 'i8x16')],
  [0xbc, 'i32x4.', halvesOf('extmul', 'i16x8')],
  [0xdc, 'i64x2.', halvesOf('extmul', 'i32x4')],
  [0xc0, 'i64x2.', 'abs neg - - bitmask'],
  [0xc7, 'i64x2.', halvesOf('extend', 'i32x4')],
  [0xcb, 'i64x2.', 'shl shr_s shr_u add - - sub - - - mul eq ne lt_s'],
  [0xe0, 'f32x4.', FLOAT_ARITHMETIC],
  [0xec, 'f64x2.', FLOAT_ARITHMETIC],
  [0xf8, '', 'i32x4.trunc_sat_f32x4_s i32x4.trunc_sat_f32x4_u f32x4.convert_i32x4_s f32x4.convert_i32x4_u'],
  [
    0xfc,
    '',
    'i32x4.trunc_sat_f64x2_s_zero i32x4.trunc_sat_f64x2_u_zero f64x2.convert_low_i32x4_s f64x2.convert_low_i32x4_u',
  ],
  [0x100, '', 'i8x16.relaxed_swizzle - - - - f32x4.relaxed_madd - f64x2.relaxed_madd - i8x16.relaxed_laneselect'],
];

/** By the byte that comes before them. */
const RUNS = new Map([
  [0, PLAIN],
  [0xfc, LATER],
  [0xfd, VECTOR],
]);

export interface Opcode {
  readonly number: number;
  /** 0 for none. */
  readonly prefix: number;
  /** What follows it. A store of a lane has an offset, and stores lane 0. */
  readonly immediate:
    | 'none'
    | 'offset'
    | 'offsetAndLane'
    | 'lane'
    | 'bytes'
    | 'integer'
    | 'local'
    | 'label'
    | 'function'
    | 'table'
    | 'memories';
}

const IMMEDIATES: readonly [RegExp, Opcode['immediate']][] = [
  [/store\d+_lane/, 'offsetAndLane'],
  [/\.(load|store)/, 'offset'],
  [/(extract|replace)_lane/, 'lane'],
  [/v128.const|shuffle/, 'bytes'],
  [/\.const/, 'integer'],
  [/^local/, 'local'],
  [/^br/, 'label'],
  [/^call$/, 'function'],
  [/^call_indirect/, 'table'],
  [/^memory/, 'memories'],
];

const known = new Map<string, Opcode>();

export function opcodeOf(name: string): Opcode {
  const opcode = known.get(name);
  if (opcode) return opcode;
  for (const [prefix, runs] of RUNS) {
    for (const [first, start, names] of runs) {
      const index = name.startsWith(start) ? names.split(' ').indexOf(name.slice(start.length)) : -1;
      if (index < 0) continue;
      const immediate = IMMEDIATES.find(([pattern]) => pattern.test(name))?.[1] ?? 'none';
      known.set(name, { number: first + index, prefix, immediate });
      return opcodeOf(name);
    }
  }
  throw new Error(`there is no WebAssembly instruction ${name}`);
}
