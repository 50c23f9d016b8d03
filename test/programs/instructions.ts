// Random instructions as text, which keep to the registers of conventions.ts and stay within the arena.
import type { Random } from '../../scripts/evidence/random.js';
import { FORMATS, type Format } from './conventions.js';

/** What all the instructions of a kernel have in common. */
export interface Dialect {
  readonly format: Format;
  readonly governors: readonly string[];
}

function drawOperands(random: Random, { format, governors }: Dialect) {
  const any = (choices: string): string => random.pick(choices.split(' '));
  const three = <Item>(make: () => Item): Item[] => [make(), make(), make()];
  const [size, width] = [random.below(4), any('w x')];
  const { shift, memory } = FORMATS[format];
  const [lane, arrangement] = ['bhsd'[size], ['16b', '8h', '4s', '2d'][size]];
  const numbers = three(() => random.below(8));
  const integers = three(() => random.between(8, 13));
  // Sources are mostly fresh from memory, or all values would soon be infinite.
  const floats = [random.between(2, 5), random.below(2), random.below(random.oneIn(4) ? 6 : 2)];
  return {
    any,
    lane,
    format,
    /** General registers: of either width, whole, halves, and as wide as a lane. */
    r: numbers.map((n) => width + n),
    x: numbers.map((n) => `x${n}`),
    w: numbers.map((n) => `w${n}`),
    element: (size === 3 ? 'x' : 'w') + numbers[0],
    /** Vectors of integers: by number, for AdvSIMD and for SVE. */
    n: integers,
    v: integers.map((n) => `v${n}.${arrangement}`),
    z: integers.map((n) => `z${n}.${lane}`),
    /** Floats: scalar, for AdvSIMD and for SVE, and vectors of integers that are as wide. */
    f: floats.map((n) => format + n),
    vf: floats.map((n) => `v${n}.${16 >> shift}${format}`),
    zf: floats.map((n) => `z${n}.${format}`),
    vi: `v${integers[0]}.${16 >> shift}${format}`,
    zi: `z${integers[0]}.${format}`,
    governor: random.pick(governors),
    predicate: any('p3 p4 p5'),
    condition: any('eq ne hs lo mi pl vs hi ls ge lt gt le'),
    amount: random.between(1, (8 << size) - 1),
    offset: 16 * random.below(8),
    /** The suffix of a load or store, for integers and for floats. */
    unit: 'bhwd'[size],
    memory,
    index: `x17, lsl #${shift}`,
  };
}

type Maker = (operands: ReturnType<typeof drawOperands>) => string;

const SCALAR: Maker[] = [
  ({ any, r }) => `${any('add sub adds subs eor orr ands bic mul udiv sdiv lsl asr ror adcs sbc')} ${r}`,
  ({ any, r }) => `${any('add subs eor')} ${r}, ${any('lsl lsr asr')} #${any('1 9 31')}`,
  ({ any, r, offset }) => `${any('add sub adds subs')} ${r[0]}, ${r[1]}, #${offset + 1}`,
  ({ any, r }) => `${any('madd msub')} ${r}, ${r[0]}`,
  ({ any, x }) => `${any('umulh smulh')} ${x}`,
  ({ any, r, condition }) => `${any('csel csinc csneg')} ${r}, ${condition}`,
  ({ any, r, condition }) => `ccmp ${r[0]}, ${r[1]}, #${any('0 6 11')}, ${condition}`,
  ({ any, r }) => `${any('ubfx sbfx bfi')} ${r[0]}, ${r[1]}, #${any('0 3 17')}, #${any('1 12')}`,
  ({ any, r }) => `${any('clz rbit rev neg')} ${r[0]}, ${r[1]}`,
  ({ any, x }) => `${any('add subs')} ${x[0]}, ${x[1]}, w17, ${any('sxtw uxtw')}`,
  ({ any, x }) => `${any('add eor mul')} ${x[0]}, ${x[1]}, ${any('x17 x23')}`,
  ({ any, x }) => `mrs ${x[0]}, ${any('nzcv fpsr')}`,
  ({ any, r, offset }) => `${any('ldr str')} ${r[0]}, [x24, #${offset}]`,
  ({ any, w, offset }) => `${any('ldrb ldrsb ldrh ldrsh')} ${w[0]}, [${any('x23 x24')}, #${offset}]`,
  ({ any, w, offset }) => `${any('sturb sturh stur')} ${w[0]}, [x24, #${offset - 3}]`,
  ({ any, x, offset }) => `${any('ldp stp')} ${x[0]}, x9, [x24, #${offset}]`,
  ({ any, x }) => `and x9, ${x[1]}, #0x1ff; ${any('ldr str')} ${x[0]}, [x20, x9]`,
  ({ x }) => `stp ${x[1]}, ${x[2]}, [sp, #-16]!; ldp x9, ${x[0]}, [sp], #16`,
];

// Products and sums of small whole numbers raise no flag.
const EXACT_SCALAR: Maker[] = [({ any, f }) => `${any('fmul fmul fadd fsub')} ${f}`, ({ f }) => `fmadd ${f}, ${f[1]}`];
const EXACT_ADVSIMD: Maker[] = [({ any, vf }) => `${any('fmul fmul fadd fsub')} ${vf}`];
const EXACT_SVE: Maker[] = [
  ({ any, zf }) => `${any('fmul fmul fadd fsub')} ${zf}`,
  ({ zf, format, governor }) => `movprfx z6, z0; fmla z6.${format}, ${governor}/m, ${zf[1]}, z1.${format}`,
];

const SCALAR_FLOAT: Maker[] = [
  ...EXACT_SCALAR,
  ({ any, f }) => `${any('fdiv fmax fminnm fnmul')} ${f}`,
  ({ any, f }) => `${any('fsqrt fabs fneg frintx frintm')} ${f[0]}, ${f[1]}`,
  ({ any, f, condition }) => `${any('fcmp fcmpe')} ${f[1]}, ${f[2]}; fcsel ${f}, ${condition}`,
  ({ any, f, r }) => `${any('fcvtzs fcvtzu fcvtns')} ${r[0]}, ${f[1]}`,
  ({ any, f, r }) => `${any('scvtf ucvtf')} ${f[0]}, ${r[0]}`,
  ({ f, format }) => `fcvt ${format === 's' ? 'd' : 's'}14, ${f[1]}`,
  ({ f, format }) => `fadd ${format}6, ${format}6, ${f[1]}`,
  ({ f, index }) => `str ${f[0]}, [x22, ${index}]`,
];

const ADVSIMD: Maker[] = [
  ...EXACT_ADVSIMD,
  ({ any, v }) => `${any('add sub sqadd uqsub cmhi cmeq addp zip1 uzp2 ushl')} ${v}`,
  ({ any, n }) => `${any('eor bsl orn mul umax')} ${n.map((each) => `v${each}.16b`)}`,
  ({ any, v, amount }) => `${any('ushr ssra shl sli')} ${v[0]}, ${v[1]}, #${amount}`,
  ({ v, element }) => `dup ${v[0]}, ${element}`,
  ({ n, lane, element }) => `umov ${element}, v${n[0]}.${lane}[1]`,
  ({ any, n }) => `${any('smull umlal')} v${n[0]}.4s, v${n[1]}.4h, v${n[2]}.4h`,
  ({ n }) => `tbl v${n[0]}.16b, { v${n[1]}.16b }, v${n[2]}.16b`,
  ({ any, n, offset }) => `${any('ldr str')} ${any('q d')}${n[0]}, [x24, #${offset}]`,
  ({ any }) => `${any('ld1 ld2 st2')} { v8.8h, v9.8h }, [x24]`,
  ({ any, vf }) => `${any('fmla fmls fdiv fmin faddp')} ${vf}`,
  ({ vi, vf }) => `fcmge ${vi}, ${vf[1]}, ${vf[2]}`,
  ({ vi, vf }) => `fcvtzs ${vi}, ${vf[1]}`,
];

const SVE_INTEGER: Maker[] = [
  ({ any, z }) => `${any('add sub sqadd uqsub zip2 uzp1 trn1 tbl')} ${z}`,
  ({ any, z, governor }) => `${any('add mul smax umin uabd eor lsr umulh')} ${z[0]}, ${governor}/m, ${z[0]}, ${z[1]}`,
  ({ any, z, governor }) => `${any('mla msb')} ${z[0]}, ${governor}/m, ${z[1]}, ${z[2]}`,
  ({ any, z, governor }) => `${any('abs cnt clz not')} ${z[0]}, ${governor}/m, ${z[1]}`,
  ({ any, z, amount }) => `${any('lsl asr')} ${z[0]}, ${z[1]}, #${amount}`,
  ({ any, z, governor }) => `${any('sel splice')} ${z[0]}, ${governor}, ${z[0]}, ${z[1]}`,
  ({ z, element }) => `index ${z[0]}, ${element[0]}17, ${element}`,
  ({ z, n, governor }) => `uaddv d${n[0]}, ${governor}, ${z[1]}`,
  ({ z, element, governor }) => `lastb ${element}, ${governor}, ${z[0]}`,
  ({ n, governor }) => `compact z${n[0]}.s, ${governor}, z${n[1]}.s`,
  ({ n }) => `udot z${n[0]}.s, z${n[1]}.b, z${n[2]}.b`,
  ({ any, z, lane, predicate, governor }) =>
    `cmp${any('ne gt hs')} ${predicate}.${lane}, ${governor}/z, ${z[0]}, ${z[1]}`,
  ({ any, predicate, governor }) => `${any('ands eor nor brkpb')} ${predicate}.b, ${governor}/z, p2.b, p4.b`,
  ({ any, lane, predicate }) => `while${any('lo lt le')} ${predicate}.${lane}, ${any('x17,x16 w17,w16 x0,x1')}`,
  ({ x, lane, predicate, governor }) => `cntp ${x[0]}, ${governor}, ${predicate}.${lane}`,
  ({ any, x, unit }) => `${any('inc sqdec')}${unit} ${x[0]}`,
];

const SVE2: Maker[] = [
  ({ any, z }) => `${any('mul sqdmulh saba eorbt')} ${z}`,
  ({ any, z, governor }) => `${any('addp urhadd sqsub')} ${z[0]}, ${governor}/m, ${z[0]}, ${z[1]}`,
  ({ z, amount }) => `xar ${z[0]}, ${z[0]}, ${z[1]}, #${amount}`,
  ({ any, lane, predicate }) => `${any('whilerw whilewr')} ${predicate}.${lane}, x23, x24`,
];

const SVE_FLOAT: Maker[] = [
  ...EXACT_SVE,
  ({ any, zf, governor }) => `${any('fmla fnmls fmad')} ${zf[0]}, ${governor}/m, ${zf[1]}, ${zf[2]}`,
  ({ any, zf, governor }) => `${any('fadd fmul fdivr fmax fminnm')} ${zf[0]}, ${governor}/m, ${zf[0]}, ${zf[1]}`,
  ({ any, zf, governor }) => `${any('fsqrt fneg frintx frinta')} ${zf[0]}, ${governor}/m, ${zf[1]}`,
  ({ any, zf, format, predicate, governor }) =>
    `${any('fcmgt fcmne fcmuo')} ${predicate}.${format}, ${governor}/z, ${zf[1]}, ${zf[2]}`,
  ({ zi, zf, governor }) => `fcvtzs ${zi}, ${governor}/m, ${zf[1]}`,
  ({ zi, zf, governor }) => `scvtf ${zf[0]}, ${governor}/m, ${zi}`,
  ({ any, f, zf, governor }) => `${any('faddv fmaxnmv')} ${f[0]}, ${governor}, ${zf[1]}`,
  ({ zf, format, governor }) => `fadda ${format}6, ${governor}, ${format}6, ${zf[1]}`,
  ({ zf, memory, index, governor }) => `st1${memory} ${zf[0]}, ${governor}, [x22, ${index}]`,
];

const SVE_MEMORY: Maker[] = [
  ({ any, z, unit, governor }) => `ld1${unit} ${z[0]}, ${governor}/z, [${any('x23 x24')}, #${any('0 1')}, mul vl]`,
  ({ z, unit, governor }) => `st1${unit} ${z[0]}, ${governor}, [x24]`,
  ({ any, z, governor }) => `${any('ld1b ld1rb')} ${z[0]}, ${governor}/z, [x23]`,
  ({ z, governor }) => `st1b ${z[0]}, ${governor}, [x24]`,
  ({ zi, memory, index, governor }) => `st1${memory} ${zi}, ${governor}, [x22, ${index}]`,
  ({ any, n }) => `${any('ldr str')} z${n[0]}, [x24]`,
  ({ governor }) => `ld2w { z10.s, z11.s }, ${governor}/z, [x23]`,
  ({ governor }) => `st3h { z8.h - z10.h }, ${governor}, [x24]`,
  ({ z, unit, governor, predicate }) => `setffr; ldff1${unit} ${z[0]}, ${governor}/z, [x23]; rdffr ${predicate}.b`,
  ({ n, governor }) => `lsr z14.s, z${n[1]}.s, #24; ld1w z${n[0]}.s, ${governor}/z, [x19, z14.s, uxtw #2]`,
  ({ n, governor }) => `asr z14.s, z${n[1]}.s, #25; st1w z${n[0]}.s, ${governor}, [x24, z14.s, sxtw]`,
  ({ n, governor }) => `index z14.d, x23, #12; ld1d z${n[0]}.d, ${governor}/z, [z14.d, #8]`,
  ({ n, governor }) => `lsr z14.d, z${n[1]}.d, #57; st1d z${n[0]}.d, ${governor}, [x20, z14.d, lsl #3]`,
];

const GROUPS = {
  scalar: SCALAR,
  float: SCALAR_FLOAT,
  advsimd: ADVSIMD,
  'exact float': EXACT_SCALAR,
  'exact advsimd': EXACT_ADVSIMD,
  'sve integer': SVE_INTEGER,
  'sve float': SVE_FLOAT,
  'sve exact float': EXACT_SVE,
  'sve memory': SVE_MEMORY,
  sve2: SVE2,
};

export type Group = keyof typeof GROUPS;

/** An instruction of a group, or a few that belong together, with semicolons between them. */
export const drawInstruction = (random: Random, group: Group, dialect: Dialect): string =>
  random
    .pick(GROUPS[group])(drawOperands(random, dialect))
    .replace(/,(?! )/g, ', ');
