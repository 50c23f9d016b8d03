import { describe, expect, it } from 'vitest';
import { assemble, disassemble } from '../../src/index.js';

const words = (source: string) => [...new Uint32Array(assemble(source).bytes.buffer)];

/** With the words that LLVM 22 makes of them, or GNU for the last four. */
const SPELLINGS: [string, number][] = [
  ['smstart', 0xd503477f],
  ['SMSTOP ZA', 0xd503447f],
  ['msr svcrsm, #1', 0xd503437f],
  ['msr SVCRSMZA, 0', 0xd503467f],
  ['mrs x0, svcr', 0xd53b4240],
  ['msr tpidr2_el0, xzr', 0xd51bd0bf],
  ['zero {}', 0xc0080000],
  ['zero { za }', 0xc00800ff],
  ['zero {za0.b}', 0xc00800ff],
  ['zero {za1.h,za0.h}', 0xc00800ff],
  ['zero {za0.d, za4.d}', 0xc0080011],
  ['zero {zt0}', 0xc0480001],
  ['ld1w { za3v.s[w15, #1 + 2] }, p0/z, [x0]', 0xe09fe00f],
  ['ld1w za0h.s[w12, 0], p0/z, [x0, xzr, lsl #2]', 0xe09f0000],
  ['st1b {za0v.b[w15, 15]}, p0, [sp, xzr]', 0xe03fe3ef],
  ['ldr za[w12, 3], [x0, 3, MUL VL]', 0xe1000003],
  ['mova z0.s, p0/m, za0h.s[w12, 0]', 0xc0820000],
  ['mov {z0.s-z3.s}, za0h.s[w12, 0:3]', 0xc0860400],
  ['mova {z0.b-z1.b}, za0h.b[w12, 0x2 : 0x3]', 0xc0060020],
  ['mova {z0.s, z1.s}, za.s[w8, 0]', 0xc0060800],
  ['mov za.h[w8, 7, vgx2], { z0.h, z1.h }', 0xc0040807],
  ['movt zt0[8], x0', 0xc04e13e0],
  ['movt zt0, z0', 0xc04f03e0],
  ['luti4 {z0.b-z3.b}, zt0, {z0-z1}', 0xc08b0000],
  ['fmla za.s[w8, #0, VGx4], {z30.s-z1.s}, z0.s', 0xc1301bc0],
  ['fmlal za.s[w8, 0:1], {z0.h-z1.h}, z0.h', 0xc1200800],
  ['fmlal za.s[w8, 0:1, vgx2], {z0.h-z1.h}, z0.h', 0xc1200800],
  ['ld1w {z0.s, z4.s, z8.s, z12.s}, pn8/z, [x0, #4, mul vl]', 0xa141c000],
  ['cbge w0, #64, 8', 0x751f8040],
  ['cbls x0, #-1, 8', 0xf5600040],
  ['cble w0, w1, 8', 0x74200041],
  ['cbhlo w0, w1, -8', 0x7440ffc1],
  ['zero {za0.s, za1.d}', 0xc0080013],
  ['zero {za7.d, za0.h, za3.s}', 0xc00800dd],
  ['ld1w {za0h.s[w12, 0]}, p0/z, [x0, x1]', 0xe0810000],
  ['st1q {za15v.q[w12, 0]}, p0, [x0, xzr]', 0xe1ff800f],
];

describe("SME's syntax", () => {
  it.each(SPELLINGS)('takes %s', (source, word) => {
    expect(words(`.arch armv9-a+sme2\n${source}`)).toEqual([word]);
  });

  it('takes every set of tiles as it is printed', () => {
    const all = Array.from({ length: 256 }, (_, mask) => 0xc0080000 + mask);
    expect(words(all.map((word) => disassemble(word)).join('\n'))).toEqual(all);
  });

  it.each([
    ['zero', 'but found the end of the line'],
    ['zero {za4.s}', "za0.s to za3.s or za0.d to za7.d, but found 'za4.s'"],
    ['zero {za0.d', "expected ',' or '}', but found the end of the line"],
    ['smstart smza', "expected sm, za or the end of the line, but found 'smza'"],
    ['ld1w {za4h.s[w12, 0]}, p0/z, [x0]', "expected za0h.s to za3h.s or za0v.s to za3v.s, but found 'za4h.s'"],
    ['ld1w {za0h.s[w11, 0]}, p0/z, [x0]', "expected w12 to w15, but found 'w11'"],
    ['ld1w {za0h.s[w12, 0], p0/z, [x0]', "expected '}', but found ','"],
    ['ld1w {za0h.s[', "expected '}', but found the end of the line"],
    ['ld1w {', 'expected a register, but found the end of the line'],
    ['ld1w {z8.s, z16.s}, pn8/z, [x0]', 'a list like {z0.s, z8.s} that starts at z0 to z7 or z16 to z23'],
    ['ldr za[w12, 3], [x0, #2, mul vl]', "expected 3, but found '2'"],
    ['mova {z0.b-z1.b}, za0h.b[w12, 1:2]', 'expected 0 to 14 in steps of 2'],
    ['fmla za[w8, 0], {z0.s-z1.s}, z0.s', "expected za.s, za.d or za.h, but found 'za'"],
    ['fmla za.s[w8, 0, vgx2], {z0.s-z3.s}, z0.s', "expected a list like {z0.s, z1.s}, but found '{z0.s-z3.s}'"],
    ['sqrshr z0.b, {z0.s-z3.s}, #33', "expected 1 to 32, but found '33'"],
    ['cbge w0, #0, 8', "expected 1 to 64, but found '0'"],
  ])('says what is wrong with %s', (source, reason) => {
    expect(() => assemble(source)).toThrow(reason);
  });
});
