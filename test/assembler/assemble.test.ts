import { describe, expect, it } from 'vitest';
import { AssemblyError, assemble, Machine } from '../../src/index.js';
import { ENGINES } from '../support/machine.js';

const words = (source: string | Uint8Array) => [...new Uint32Array(assemble(source).bytes.buffer)];
const hex = (source: string) => Buffer.from(assemble(source).bytes).toString('hex');

/** With the words that LLVM 22 or GNU makes of them. */
const SPELLINGS: [string, number][] = [
  ['ADD Z0.S,Z1.S,Z2.S', 0x04a20020],
  ['add z0.s , p0 / m , z0.s , z1.s', 0x04800020],
  ['ld1w z0.s, p0/z, [x0, x1, lsl 2]', 0xa5414000],
  ['ld1w {z0.s}, p0/z, [x0, #0, mul vl]', 0xa540a000],
  ['ld4d {z30.d-z1.d}, p1/z, [sp, -8, MUL VL]', 0xa5eee7fe],
  ['ld1 {v0.4s - v3.4s}, [x0], 64', 0x4cdf2800],
  ['ld1b {z0.b, z1.b, z2.b, z3.b}, pn8/z, [x0]', 0xa0408000],
  ['ldff1b z0.b, p0/z, [x0, xzr]', 0xa41f6000],
  ['ptrue p0.s, all', 0x2598e3e0],
  ['ptrue p0.s, #4', 0x2598e080],
  ['cntw x0, all, mul #1', 0x04a0e3e0],
  ['fmov z0.s, 1.0e+0', 0x25b9ce00],
  ['fmov d0, #0.0', 0x9e6703e0],
  ['fcmla z0.s, p0/m, z1.s, z2.s, #(3 * 90)', 0x64826020],
  ['cmple p0.s, p1/z, z0.s, z1.s', 0x24808420],
  ['and z0.s, z0.s, #-16', 0x0580e360],
  ['and w0, w1, ~0xf', 0x121c6c20],
  ['mov z0.b, #255', 0x2538dfe0],
  ['mov z0.h, #-256', 0x2578ffe0],
  ['mov sp, #0x1000', 0xb27403ff],
  ['mov w0, #-1', 0x12800000],
  ['mov x0, 0xffffffffffff0000', 0x929fffe0],
  ['mov x0, #0x5555555555555555', 0xb200f3e0],
  ['add x0, x1, #-8', 0xd1002020],
  ['cmp x0, 4096', 0xf140041f],
  ['ldr x0, [x1, #-8]', 0xf85f8020],
  ['ldrb w0, [x1, w2, sxtw #0]', 0x3862d820],
  ['stp fp, lr, [sp, -16]!', 0xa9bf7bfd],
  ['cset w0, cs', 0x1a9f37e0],
  ['bne #8', 0x54000041],
  ['b.none #-4', 0x54ffffe0],
  ["mov w0, #'a'", 0x52800c20],
  ["mov w0, #'a + 1", 0x52800c40],
  ['mov w0, #1 + 2 << 3', 0x52800220],
  ['mov w0, #4 + 4 | 4', 0x52800100],
  ['mov w0, #010 + 0b11 - 7 % 4', 0x52800100],
  ['mrs x0, FPCR', 0xd53b4400],
  ['uxth x0, w1', 0x53003c20],
  ['movk x0, #:abs_g1_nc:0x12345678', 0xf2a24680],
  ['movk x0, #:prel_g3:. - 4', 0xf2ffffe0],
];

describe('instructions', () => {
  it.each(SPELLINGS)('%s', (text, word) => expect(words(text)).toEqual([word]));

  it('takes the negative bytes that GCC writes for MOVI', () => {
    expect(words('movi v0.16b, 0xffffffffffffffc8')).toEqual(words('movi v0.16b, #200'));
  });

  it('takes names for registers', () => {
    expect(words('sum .req z3\nadd sum.s, sum.s, z1.s')).toEqual(words('add z3.s, z3.s, z1.s'));
  });

  it('tells a symbol from the register of the same name', () => {
    expect(words('x2 = 5\nd1: add x0, x1, #x2\nadd x0, x1, x2\nb d1')).toEqual(
      words('add x0, x1, 5; add x0, x1, x2; b -8'),
    );
  });
});

describe('labels and constants', () => {
  it('finds the nearest numeric label', () => {
    expect(words('1: b 1f\n1: b 1b\nb 1b\nb 1f\n1:')).toEqual(words('b 4; b 0; b -4; b 4'));
  });

  it('uses the value that a constant had at the time, or gets later', () => {
    expect(hex('.byte n\n.set n, 1\n.byte n\nn = n + 1\n.byte n, end - start\nstart: .hword 0\nend:')).toBe(
      '010102020000',
    );
  });

  it('gives addresses, and the line of each instruction', () => {
    const source =
      '.data\nvalue: .word 7\n.text\n/* two\nlines */ f: adrp x0, value\n\n.Lown: ldr w0, [x0, :lo12:value + 4]';
    const { bytes, symbols, lines } = assemble(source, { address: 0x7ff8 });
    expect(Object.fromEntries(symbols)).toEqual({ f: 0x7ff8, value: 0x8000 });
    expect([lines.size, lines.get(0x7ff8), lines.get(0x7ffc)]).toEqual([2, 5, 7]);
    expect([...new Uint32Array(bytes.buffer)]).toEqual([0xb0000000, 0xb9400400, 7]);
  });
});

describe('data', () => {
  it.each([
    ['.byte 255, -1\n.hword 0x1234\n.word -2\n.xword 1 << 63', 'ffff3412feffffff0000000000000080'],
    ['.float 1, -0.0, -inf\n.double 0.1', '0000803f00000080000080ff9a9999999999b93f'],
    ['.float nan, -0, +inf, 1e-45', 'ffffff7f000000800000807f01000000'],
    ['.float16 1.5, -2, 0.1, 6e-8, -nan\n.bfloat16 1.5, 0.1', '003e00c0662e0100ffffc03fcd3d'],
    [String.raw`.ascii "é;//\"", "\101\x42"; .asciz "\n"`, 'c3a93b2f2f2241420a00'],
    ['.space 2, 7\n.fill 3, 2, 0x102\n.org 9\n.byte 1', '07070201020102010001'],
    ['.byte 1\n.p2align 3\n.byte 2\n.balign 4, 9\n.byte 3\n.p2align 4,,2\n.byte 4', '010000001f2003d5020909090304'],
    ['.section .debug_info,"",@progbits\n.uleb128 x\n.word y\n.previous\n.byte 1\n.end\nanything', '01'],
  ])('%j', (source, bytes) => expect(hex(source)).toBe(bytes));
});

describe('text as people save it', () => {
  const source = '# größe\nloop:\tsubs x0, x0, #1 // noch einmal\n\tb.ne loop\n';
  const utf16 = (text: string) => Buffer.from(text, 'utf16le');
  it.each([
    ['CRLF', source.replaceAll('\n', '\r\n')],
    ['CR', source.replaceAll('\n', '\r')],
    ['no-break spaces', source.replaceAll(' ', '\u00a0')],
    ['a byte-order mark', Buffer.from(`\ufeff${source}`)],
    ['UTF-16', utf16(`\ufeff${source}`)],
    ['UTF-16 with no mark', utf16(source)],
    ['big-endian UTF-16', utf16(`\ufeff${source}`).swap16()],
    ['Latin-1', Buffer.from(source, 'latin1')],
  ])('%s', (_, saved) => expect(words(saved)).toEqual([0xf1000400, 0x54ffffe1]));
});

describe('errors', () => {
  it.each([
    ['nop\n  mla z0.s, z1.s, z7.s[4]', "line 2, column 24: expected 0 to 3, but found '4'"],
    ['mla z0.s, z1.s, z8.s[0]', "line 1, column 17: expected z0 to z7, but found 'z8.s'"],
    ['fadd z0.b, z1.b, z2.b', "column 6: expected z0.h, z0.s or z0.d, but found 'z0.b'"],
    ['add z0.s, p0/m, z1.s, z2.s', "column 17: expected z0, but found 'z1.s'"],
    ['ldr x0, [x1, #3333]', 'expected -256 to 255 or 0 to 32760 in steps of 8'],
    ['smax z0.b, z0.b, #200', 'expected -128 to 127'],
    ['ld2w {z0.s, z2.s}, p0/z, [x0]', 'expected a list like {z0.s, z1.s}'],
    ['add x0, x1', "column 11: expected ',', but found the end of the line"],
    [
      'ldr x0, x1',
      "column 9: expected a label at a distance of -1048576 to 1048572 in steps of 4 or '[', but found 'x1'",
    ],
    ['nop x0', "expected the end of the line, but found 'x0'"],
    ['ld9w z0.s', "column 1: there is no instruction 'ld9w'"],
    ['tbz x0, 1, far\n.space 40000\nfar:', 'a label at a distance of -32768 to 32764'],
    ['bl nowhere', "column 4: 'nowhere' is not defined"],
    ['b 1b', "there is no label '1' before this"],
    ['a:\na:', "line 2, column 1: 'a' is already defined, on line 1"],
    ['a = b\nb = a\n.word a', 'is defined by itself'],
    ['.byte 256', 'expected -128 to 255'],
    ['.word 1 / 0', 'divides by zero'],
    ['.space n\nn = 4', "'n' is not defined before this"],
    ['.space 1 << 28\n.byte 0', 'more than 256 MiB'],
    ['.altmacro', "the directive '.altmacro' is not supported"],
    ['#define N 4', 'C preprocessor'],
    ['nop /* open', "no closing '*/'"],
    ['nop \u001b[2J', String.raw`found '\u{1b}'`],
  ])('%j', (source, message) => {
    expect(() => assemble(source)).toThrow(AssemblyError);
    expect(() => assemble(source)).toThrow(message);
  });
});

describe.each(ENGINES)('Machine.load with %s', (engine) => {
  it('runs a kernel that has constants, data and a call to JavaScript', () => {
    const machine = new Machine({ engine, vl: 256, memoryLimit: 1 << 24 });
    machine.define('twice', { args: ['i32'], returns: 'i32' }, (x) => 2 * x);
    const program = machine.load(`
      total:  ldr     x1, =table
              ptrue   p0.s, vl4
              ld1w    z0.s, p0/z, [x1]
              uaddv   d0, p0, z0.s
              fmov    w0, s0
              adrp    x2, :got:calls
              ldr     x2, [x2, :got_lo12:calls]
              ldr     w3, [x2]
              add     w3, w3, 1
              str     w3, [x2]
              add     w0, w0, w3
              b       twice
              .section .rodata
      table:  .word   10, 20, 30, 40
              .comm   calls, 4, 4`);
    const total = program.function('total', { args: [], returns: 'i32' });
    expect([total(), total()]).toEqual([202, 204]);
  });

  it('reads includes, runs constructors in order, and takes a missing weak symbol as zero', () => {
    const includes = {
      digit:
        '.macro digit n\nadr x1, v; ldr w0, [x1]; mov w2, 10; mul w0, w0, w2; add w0, w0, \\n; str w0, [x1]; ret\n.endm',
    };
    const source = `.include "digit"; .weak none
      a: digit 1; b: digit 2; get: ldr w0, v; ldr w1, =none; add w0, w0, w1; ret
      .section .init_array; .xword a
      .section .init_array.00101; .xword b
      .data; v: .word 0`;
    const program = new Machine({ engine, memoryLimit: 1 << 24 }).load(source, { includes });
    expect(program.function('get', { args: [], returns: 'i32' })()).toBe(21);
  });

  it("says so when it is given a file's name", () => {
    expect(() => new Machine({ engine, memoryLimit: 1 << 22 }).load('build/kernel.o')).toThrow('looks like its name');
  });
});
