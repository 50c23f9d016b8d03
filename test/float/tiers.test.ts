// Generated code against the interpreter, one instruction at a time. FLOAT_CASES makes the run longer.
import { describe, expect, it } from 'vitest';
import { handlerOf } from '../../interp/handlers.js';
import { writeVector } from '../../interp/registers.js';
import { AH, DN, FIZ, FZ, FZ16, IXC, NEP, UFC } from '../../src/core/float-control.js';
import { STATE_BYTES } from '../../src/core/layout.js';
import { decode } from '../../src/isa/decode.js';
import { BFLOAT, DOUBLE, exactInteger, HALF, powerOfTwo, round, SINGLE } from '../../src/softfloat/index.js';
import { aloneInJit, bareCpu } from '../jit/support.js';
import { Adversary } from './operands.js';
import { wordsOf } from './support.js';

const CASES = Number(process.env.FLOAT_CASES ?? 150);
const FLUSH = FZ | FZ16 | DN;
const modes = (fpcrs, fpsrs) => fpcrs.flatMap((fpcr) => fpsrs.map((fpsr) => ({ fpcr, fpsr })));

const ALL_MODES = modes([0, FLUSH, 1 << 22, (2 << 22) | FLUSH, 3 << 22], [0, IXC, IXC | UFC]);

const ALTERNATE_MODES = [
  { fpcr: AH | NEP, fpsr: IXC },
  { fpcr: AH | FZ | FZ16, fpsr: IXC | UFC },
  { fpcr: AH | FIZ | DN | (1 << 22), fpsr: 0 },
  { fpcr: FIZ, fpsr: IXC },
];

/** Each with the least share of cases that a region must run. */
const TIERS = [
  { tier: 'speculative', speculateFloats: true, share: 1 / 8, modes: [...ALL_MODES, ...ALTERNATE_MODES] },
  {
    tier: 'careful',
    speculateFloats: false,
    share: 1,
    modes: [...ALL_MODES.filter((_, index) => index % 2 === 0), ...ALTERNATE_MODES],
  },
].flatMap((tier) => [false, true].map((hasWasm) => ({ ...tier, hasWasm })));

// The factors are in z1 and z2, and the addend is in z0.
const merging = (mnemonic) => `${mnemonic} z1.T, p0/m, z1.T, z2.T`;
const WITH_BFLOAT = [
  ...['fadd', 'fsub', 'fmul', 'fmax', 'fminnm'].map(merging),
  'fmla z0.T, p0/m, z1.T, z2.T',
  'fmls z0.T, p0/m, z1.T, z2.T',
  'fclamp z0.T, z1.T, z2.T',
];
const WITHOUT_BFLOAT = [
  ...['fdiv', 'fabd', 'fmulx', 'fscale', 'faddp'].map(merging),
  ...['frecps', 'frsqrts', 'ftsmul', 'ftssel'].map((mnemonic) => `${mnemonic} z0.T, z1.T, z2.T`),
  ...['fcmeq', 'facgt', 'fcmuo'].map((mnemonic) => `${mnemonic} p1.T, p0/z, z1.T, z2.T`),
  'fsqrt z0.T, p0/m, z1.T',
  'ftmad z1.T, z1.T, z2.T, #1',
  'fcmla z0.T, p0/m, z1.T, z2.T, #90',
  'fadda T1, p0, T1, z2.T',
  'faddv T0, p0, z1.T',
  'fmaxnmv T0, p0, z1.T',
  'fnmadd T0, T1, T2, T0',
  'fnmul T0, T1, T2',
  'fcmpe T1, T2',
  'fneg T0, T1',
];
const FORMS = [
  ...WITH_BFLOAT.map((text) => ({ text: `b${text.replaceAll('T', 'h')}`, format: BFLOAT })),
  ...Object.entries({ h: HALF, s: SINGLE, d: DOUBLE }).flatMap(([letter, format]) =>
    [...WITH_BFLOAT, ...WITHOUT_BFLOAT].map((text) => ({ text: text.replaceAll('T', letter), format })),
  ),
];

const stateOf = (cpu) => Buffer.from(cpu.bytes.subarray(0, STATE_BYTES));

/** Checks one case after another, and tells for each whether a region ran it. A closure runs the others. */
function bench(text, { bits }, speculateFloats, hasWasm) {
  const instruction = decode(wordsOf(text)[0]);
  const [cpu, reference] = [bareCpu(hasWasm), bareCpu()];
  const run = aloneInJit(cpu, instruction, {
    threshold: 0,
    learns: false,
    passes: { speculateFloats, deferMasks: false },
  });
  return ([x, y, addend], mode, predicate = 0xff) => {
    for (const core of [cpu, reference]) {
      Object.assign(core, { pc: 0, ...mode });
      core.p(0).fill(predicate);
      for (const [n, value] of [addend, x, y].entries()) writeVector(core, n, bits, new Array(128 / bits).fill(value));
    }
    const isInRegion = run();
    handlerOf(instruction)(reference, instruction);
    if (!stateOf(cpu).equals(stateOf(reference))) {
      const outcome = (core) => ({ z: [core.z(0), core.z(1)], p: core.p(1), nzcv: core.nzcv, fpsr: core.fpsr });
      const operands = [x, y, addend].map((value) => value.toString(16));
      expect(outcome(cpu), JSON.stringify({ operands, predicate, ...mode })).toEqual(outcome(reference));
      expect(stateOf(cpu)).toEqual(stateOf(reference));
    }
    return isInRegion;
  };
}

describe.each(TIERS)('$tier code, with hasWasm $hasWasm', ({ speculateFloats, share, modes, hasWasm }) => {
  it.each(FORMS)('$text', (form) => {
    const { text, format } = form;
    // Each mode costs a translation, so the two back ends share the modes between them.
    const own = modes.filter(
      (_, index) => process.env.FLOAT_CASES || (index + FORMS.indexOf(form) + Number(hasWasm)) % 2 > 0,
    );
    const check = bench(text, format, speculateFloats, hasWasm);
    const adversary = new Adversary(format, 7);
    let translated = 0;
    for (let count = 0; count < CASES; count++) {
      const operands = adversary.triple();
      if (text.startsWith('fscale') && count % 5)
        operands[1] = BigInt(adversary.below(5 * format.bias) - 2 * format.bias);
      if (check(operands, own[count % own.length], adversary.pick(0xff, 0xff, adversary.below(256)))) translated++;
    }
    expect(translated).toBeGreaterThanOrEqual(share * CASES);
  });
});

const COMMON_FORMS = FORMS.filter(({ text }) => /^b?f(add|mul|mla) /.test(text));

describe.each(COMMON_FORMS.flatMap((form) => [false, true].map((hasWasm) => ({ ...form, hasWasm }))))(
  '$text stays on the fast path, with hasWasm $hasWasm',
  ({ text, format, hasWasm }) => {
    const number = (value) => round({ fpcr: 0, fpsr: 0 }, format, exactInteger(BigInt(value)));
    const one = powerOfTwo(format, 0);

    it.each([0, FLUSH, AH | FIZ | FLUSH, AH])('for zeros, small integers and ties with FPCR %d', (fpcr) => {
      const check = bench(text, format, true, hasWasm);
      for (const x of [0, 1, -3, 7]) {
        for (const y of [0, -1, 3]) {
          for (const addend of [0, 9]) expect(check([x, y, addend].map(number), { fpcr, fpsr: 0 })).toBe(true);
        }
      }
      const [large, oneAndAHalf] = [powerOfTwo(format, format.fractionBits + 1), one + format.quietBit];
      expect(check([large, one, one], { fpcr, fpsr: IXC })).toBe(true);
      expect(check([one + 1n, oneAndAHalf, 0n], { fpcr, fpsr: IXC })).toBe(true);
    });

    // A double has no room for the error of so small a product.
    if (format === DOUBLE && text.startsWith('fmla')) return;
    it('for underflow that has been seen before', () => {
      const tiny = [2n * format.quietBit + 1n, powerOfTwo(format, -2), 0n];
      for (const fpcr of [0, FLUSH])
        expect(bench(text, format, true, hasWasm)(tiny, { fpcr, fpsr: IXC | UFC })).toBe(true);
    });
  },
);
