// FPCR.AH, FIZ, NEP and EBF. The answers are QEMU's, unless a comment says otherwise.
import { describe, expect, it } from 'vitest';
import { AH, DN, DZC, EBF, FIZ, FZ, IDC, IOC, IXC, NEP, UFC } from '../../src/core/float-control.js';
import { Machine } from '../../src/index.js';
import { ENGINES, runWords } from '../support/machine.js';
import { wordsOf } from './support.js';

const UP = 1 << 22;
const [ONE, INFINITY, QUIET, SIGNALLING] = [0x3f800000n, 0x7f800000n, 0x7fc00001n, 0x7f800002n];
const ALL = FIZ | AH | NEP | EBF;

describe.each(ENGINES)('the alternate floating point in %s', (engine) => {
  /** The sources are the low doublewords of z1, z2 and z3. */
  function outcome(text, fpcr, sources, features = []) {
    const { cpu } = runWords(wordsOf(text), { engine, vl: 128, features }, ({ cpu }) => {
      cpu.fpcr = fpcr;
      cpu.p(0).fill(0xff);
      for (const [n, source] of sources.entries()) cpu.z(n + 1, BigUint64Array)[0] = source;
    });
    return [cpu.z(0, BigUint64Array)[0], cpu.fpsr];
  }

  it.each([
    // FIZ flushes operands silently. Under AH, FZ leaves them alone, and using one raises IDC.
    ['fadd s0, s1, s2', FIZ, [1n, ONE], ONE, 0],
    ['fadd s0, s1, s2', FIZ | FZ, [1n, ONE], ONE, IDC],
    ['fadd s0, s1, s2', AH | FZ, [1n, ONE], ONE, IXC | IDC],
    ['fadd h0, h1, h2', AH | FIZ, [1n, 0n], 1n, 0],
    ['fdiv s0, s1, s2', AH, [1n, 0n], INFINITY, DZC],
    ['fsqrt s0, s1', AH, [0x80000001n], 0xffc00000n, IOC],
    ['fcmgt s0, s1, s2', AH, [1n, 0n], 0xffffffffn, IDC],
    ['fcvt d0, s1', AH, [1n], 0x36a0000000000000n, IDC],
    ['fcvtps s0, s1', AH, [1n], 1n, IXC],
    ['flogb z0.s, p0/m, z1.s', AH, [0x3f80000000000001n], 0xffffff6bn, IOC | IDC],
    // The first NaN wins, an addend's comes last, and the default one is negative.
    ['fadd s0, s1, s2', AH, [QUIET, SIGNALLING], QUIET, IOC],
    ['fmadd s0, s1, s2, s3', AH, [ONE, QUIET, SIGNALLING], QUIET, IOC],
    ['fmadd s0, s1, s2, s3', AH, [0n, INFINITY, QUIET], QUIET, 0],
    ['fsub s0, s1, s2', AH, [INFINITY, INFINITY], 0xffc00000n, IOC],
    ['fmaxnm s0, s1, s2', AH, [QUIET, SIGNALLING], QUIET, IOC],
    ['fmaxnmv s0, p1, z1.s', AH, [], 0xffc00000n, 0],
    ['fdot z0.s, z1.h, z2.h', AH, [0x7c027e01n, 0n], 0x7fc04000n, IOC],
    // A NaN keeps its sign.
    ['fneg s0, s1', AH, [QUIET], QUIET, 0],
    ['fabs z0.s, p0/m, z1.s', AH, [0xbf800000ffc00001n], 0x3f800000ffc00001n, 0],
    ['fnmadd s0, s1, s2, s3', AH, [QUIET, ONE, ONE], QUIET, 0],
    ['fabd s0, s1, s2', AH, [0xffc00001n, ONE], 0xffc00001n, 0],
    ['fmlsl v0.2s, v1.2h, v2.2h', AH, [0x3c007e01n, 0x3c003c00n], 0xbf8000007fc02000n, 0],
    // Tininess is judged after rounding, and a flushed result is inexact.
    ['fmul s0, s1, s2', AH | FZ, [0x800001n, 0x3f7ffffen], 0x800000n, IXC],
    ['fmul s0, s1, s2', AH, [0x800000n, 0x3f7fffffn], 0x800000n, UFC | IXC],
    ['fmul s0, s1, s2', AH | FZ, [0x800000n, 0x3f000000n], 0n, UFC | IXC],
    ['fmul d0, d1, d2', AH, [0x10000000000001n, 0x3feffffffffffffen], 0x10000000000000n, IXC],
    ['fcvt h0, s1', AH, [0x387ff000n], 0x400n, IXC],
    ['fcvt h0, s1', AH, [0x387fefffn], 0x400n, UFC | IXC],
    ['fcvt h0, s1', AH | UP, [0x387fe001n], 0x400n, IXC],
    ['fcvtxn s0, d1', AH | FZ, [0x3800000000000001n], 0n, UFC | IXC],
    // FMAX and FMIN prefer their second operand, and do not flush it.
    ['fmax s0, s1, s2', AH, [QUIET, ONE], ONE, IOC],
    ['fmax s0, s1, s2', AH | DN, [ONE, SIGNALLING], SIGNALLING, IOC],
    ['fmin s0, s1, s2', AH, [0x80000000n, 0n], 0n, 0],
    ['fmax s0, s1, s2', AH | FZ, [1n, 0n], 1n, IDC],
    ['fmaxnm s0, s1, s2', AH | FZ, [1n, 0n], 0n, UFC | IXC | IDC],
    // These flush, round to nearest and raise nothing. The estimates of singles have 12 bits.
    ['frecpe s0, s1', AH, [0x40400000n], 0x3eaaa000n, 0],
    ['frsqrte s0, s1', AH, [0x40400000n], 0x3f13c800n, 0],
    ['frsqrte s0, s1', AH, [0x3fc12345n], 0x3f506000n, 0],
    ['frecpe d0, d1', AH, [0x4008000000000000n], 0x3fd5500000000000n, 0],
    ['frecpe s0, s1', AH, [0x7fffffn], INFINITY, 0],
    ['frecpe s0, s1', AH, [0x7e800000n], 0n, 0],
    ['frecpx s0, s1', AH, [SIGNALLING], 0x7fc00002n, 0],
    ['frecps s0, s1, s2', AH | UP, [0x3f800001n, 0x3f800001n], 0x3f7ffffcn, 0],
    ['bfcvt h0, s1', AH | UP, [0x3f800001n], 0x3f80n, 0],
    ['bfmlalb v0.4s, v1.8h, v2.8h', AH, [0x7f8100000001n, 0x3f8000007f00n], 0x7fc1000000000000n, 0],
    // EBF fuses the two products of BFDOT, and has it obey FPCR.
    ['bfdot v0.2s, v1.4h, v2.4h', EBF, [0x7f7f7f7f3f803080n, 0xc00040003f803f80n], ONE, 0],
    ['bfdot v0.2s, v1.4h, v2.4h', EBF | UP, [0x13f803080n, 0x3f803f803f80n], 0x100003f800001n, 0],
    ['bfdot v0.2s, v1.4h, v2.4h', AH, [0x7f81n, 0n], 0xffc00000n, 0],
    // By Arm's definitions. QEMU ignores AH in these three.
    ['fabs v0.2s, v1.2s', AH, [0xbf800000ffc00001n], 0x3f800000ffc00001n, 0],
    ['fneg v0.2s, v1.2s', AH, [0xbf8000007fc00001n], 0x3f8000007fc00001n, 0],
    ['fcmla z0.s, z1.s, z2.s[0], #180', AH, [ONE, 0x3f8000007fc00001n], 0xbf8000007fc00001n, 0],
  ])('%s with FPCR %d, case %#', (text, fpcr, sources, result, fpsr) => {
    expect(outcome(text, fpcr, sources)).toEqual([result, fpsr]);
  });

  // By Arm's definition, since a flushed operand is not the zero that it converts to.
  it('has FJCVTZS call a flushed operand inexact', () => {
    expect(outcome('fjcvtzs w0, d1; cset x0, ne; fmov d0, x0', FIZ, [1n])).toEqual([1n, 0]);
  });

  it('keeps the estimates at 8 bits without RPRES', () => {
    expect(outcome('frecpe s0, s1', AH, [0x40400000n], ['-rpres'])).toEqual([0x3eaa8000n, 0]);
  });

  it.each([
    ['fadd s0, s1, s2', 0x1111111112365656n, 0x1111111111111111n],
    ['fmul h0, h1, v2.h[0]', 0x1111111111110008n, 0x1111111111111111n],
    ['fmadd d0, d1, d2, d3', 0x1313131313131313n, 0x1313131313131313n],
    ['fmla s0, s1, v2.s[0]', 0x1010101010101010n, 0x1010101010101010n],
    ['fcmeq s0, s1, s2', 0x1212121200000000n, 0x1212121212121212n],
    ['fcmeq s0, s1, #0.0', 0n, 0n],
    ['fsqrt s0, s1', 0x101010102840b5b5n, 0x1010101010101010n],
    ['fcvt h0, d1', 0x1010101010100000n, 0x1010101010101010n],
    ['scvtf s0, xzr', 0x1010101000000000n, 0x1010101010101010n],
    ['fcvtzs s0, s1', 0x1010101000000000n, 0x1010101010101010n],
    ['fmov s0, s1', 0x11111111n, 0n],
    ['fcsel s0, s1, s2, al', 0x11111111n, 0n],
    ['faddp s0, v1.2s', 0x11911111n, 0n],
  ])('%s under NEP', (text, low, high) => {
    const { cpu } = runWords(wordsOf(text), { engine, vl: 256 }, ({ cpu }) => {
      cpu.fpcr = NEP;
      for (const n of [0, 1, 2, 3]) cpu.z(n).fill(0x10 + n);
    });
    // By Arm's definition, what lies above 128 bits becomes zero. QEMU keeps that in FCVTZS and its kin.
    expect([...cpu.z(0, BigUint64Array)]).toEqual([low, high, 0n, 0n]);
  });

  it.each([
    [[], 0x3f80000040000000n],
    [['-sme-fa64'], 0x40000000n],
  ])('obeys NEP in streaming mode only with FA64, given the features %j', (features, result) => {
    expect(outcome('smstart sm; fmov z1.s, #1.0; fadd s0, s1, s1', NEP, [], features)[0]).toBe(result);
  });

  it.each([
    [{}, ALL],
    [{ features: ['-afp'] }, EBF],
    [{ features: ['-ebf16'] }, FIZ | AH | NEP],
    [{ cpu: 'neoverse-v2' }, 0],
  ])('has only the bits of its features, given %j', (options, kept) => {
    const { cpu } = runWords(wordsOf(`mov x0, #${ALL}; msr fpcr, x0; mrs x0, fpcr`), { engine, ...options });
    expect(cpu.x[0]).toBe(BigInt(kept));
    cpu.fpcr = ALL | DN;
    expect(cpu.fpcr).toBe(kept | DN);
  });
});

it('keeps the bits in a snapshot, which a CPU without them refuses', () => {
  const [machine, same, older] = [[], [], ['-afp']].map((features) => new Machine({ features }));
  machine.cpu.fpcr = ALL;
  const bytes = machine.snapshot().toBytes();
  same.restore(bytes);
  expect(same.cpu.fpcr).toBe(ALL);
  expect(() => older.restore(bytes)).toThrow('afp');
});
