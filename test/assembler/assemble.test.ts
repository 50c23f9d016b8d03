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
  ['mov v1.2d[1], x1', 0x4e181c21],
  ['umov w3, v2.4s[3]', 0x0e1c3c43],
  ['fmla v0.4s, v1.4s, v2.4s[0]', 0x4f821020],
  ['sdot v0.4s, v1.16b, v2.4b[1]', 0x4fa2e020],
  ['ld1 {v0.4s-v0.4s}, [x0]', 0x4c407800],
  ['ld1w z0.s, p0/z, [x0, #0]', 0xa540a000],
  ['st2w {z0.s, z1.s}, p0, [sp, 1 - 1]', 0xe530e3e0],
  ['str p0, [x0, #0]', 0xe5800000],
  ['prfb pldl1keep, p0, [x0, #0]', 0x85c00000],
  ['ldff1w z0.s, p0/z, [x0, xzr]', 0xa55f6000],
  ['add x0, x1, x2, sxtw 2', 0x8b22c820],
  ['add x0, x1, #-1, lsl #12', 0xd1400420],
  ['mov x0, x1, lsl #2', 0xaa010be0],
  ['movi v0.4s, #-1', 0x4f0707e0],
  ['fmov s0, #0x3f800000', 0x1e2e1000],
  ['fmov d0, #0xc000000000000000', 0x1e701000],
  ['movz x0, #:abs_g1_s:0x12345678', 0xd2a24680],
  ["mov x0, #'\\n", 0xd2800140],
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
    [
      '.byte ~0x80, -3, 0x1e, 010, 0b11\n.word 0xffffffffffffffff\n.quad -2, 0x1fffffffffffff',
      '7ffd1e0803fffffffffeffffffffffffffffffffffffff1f00',
    ],
    ['.quad (0xff << 60) >> 60, 0xfffffffffffffff0 / 2\n.byte 3 ! 1', '0f00000000000000f8ffffffffffffffff'],
    [
      '.float 0f1.5, 010, 16777217.0000000001, snan\n.double 0d-2.5e-1',
      '0000c03f000020410100804bffffbf7f000000000000d0bf',
    ],
    [
      '.dc.b 1\n.even\n.dc.w 2\n.string16 "a"\n.ascii "\\x414bcd"\n.byte 1, 2, 3\n.p2alignl 4, 0x01020304',
      '0100020061000000cd01020304030201',
    ],
    ['a: # nothing\n.space n, 1\n. = . + 2\n.p2align 3,,\nn = 2', '010100001f2003d5'],
    ['.data 2\n.balign 4\n.byte 1\n.data 1\n.byte 2, b - a\nb:\n.data\na: .byte 3', '0302030001'],
    [
      '.text 1\n1: ldr w0, =5\n.balign 16\nb 2f\n.text\n2: ldrsw x1, =6\nb 1b',
      '41000098020000140600000040000018fcffff1705000000',
    ],
    [
      '.byte 1\n.subsection 2\n.byte 2\n.previous\n.byte 3\n.pushsection .text, 1\n.byte 4\n.popsection\n.previous\n.byte 5',
      '0103040205',
    ],
    ['r .req x0\nr .req x1\nmov r, 1', '200080d2'],
  ])('%j', (source, bytes) => expect(hex(source)).toBe(bytes));
});

describe('large data', () => {
  const table = Array.from({ length: 5000 }, (_, index) => (index * 37) & 255);

  it('may be on one line, in a macro too, and its mistakes keep their columns', () => {
    const line = `table: .byte ${table.join()}`;
    expect([...assemble(line).bytes]).toEqual(table);
    expect([...assemble(`.macro m\n${line}\n.endm\nm`).bytes]).toEqual(table);
    expect(() => assemble(`${line},256`)).toThrow(`column ${line.length + 2}:`);
  });

  it('is stored as it is read, so it may have more values than can wait for an address', () => {
    const { bytes } = assemble(`.byte ${table.join()}\n`.repeat(210));
    expect([bytes.length, [...bytes.subarray(-5000)]]).toEqual([1_050_000, table]);
  });

  it('is refused unread if its source is too long', () => {
    expect(() => assemble(new Uint8Array(2 ** 27 + 1))).toThrow('over 128 MiB');
  });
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
    ['.byte 256', 'expected -255 to 255'],
    ['.word 1 / 0', 'divides by zero'],
    ['.balign n\nn = 4', "'n' is not defined before this"],
    ['.space n', "'n' is not defined"],
    ['.space -1', 'expected 0 to 268435456'],
    ['1: .space 2f - 1b + 1\n2:', 'have not settled'],
    ['ld1w z0.s, p0/z, [x0, #1]', "expected ','"],
    ['dup v0.4s, v1.4h[1]', 'expected v1.s'],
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

  it('finds an address in the table that GCC uses with -fpic, across pages', () => {
    const source = `f: adrp x0, _GLOBAL_OFFSET_TABLE_; ldr x1, [x0, #:gotpage_lo15:a]; ldr x0, [x0, #:gotpage_lo15:b]
      ldr w0, [x0]; ret; .org 4088; .data; a: .word 1; b: .word 7`;
    const program = new Machine({ engine, memoryLimit: 1 << 24 }).load(source);
    expect(program.function('f', { args: [], returns: 'i32' })()).toBe(7);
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
