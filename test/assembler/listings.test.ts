import { describe, expect, it } from 'vitest';
import { parseWords } from '../../src/cli/hex-words.js';
import { assemble, disassemble, Machine } from '../../src/index.js';

const words = (source: string) => [...new Uint32Array(assemble(source).bytes.buffer)];

const COUNT = [0xf1000400, 0x54ffffe1, 0x90000020, 0x94000010, 0xd65f03c0];

describe('a listing gives its words', () => {
  it.each([
    [
      'objdump',
      `k:     file format elf64-littleaarch64


Disassembly of section .text:

0000000000400ff8 <count(long)>:
  400ff8:\tf1000400 \tsubs\tx0, x0, #0x1
  400ffc:\t54ffffe1 \tb.ne\t400ff8 <count(long)>  // b.any
  401000:\t90000020 \tadrp\tx0, 405000 <table+0x8>
  401004:\t94000010 \tbl\t401044 <other@plt>
  401008:\td65f03c0 \tret`,
    ],
    [
      'llvm-objdump, with bytes',
      `ffc: 00 04 00 f1  \tsubs\tx0, x0, #0x1
1000: e1 ff ff 54  \tb.ne\t0xffc <count>
1004: 20 00 00 90  \tadrp\tx0, 0x5000 <table>
1008: 10 00 00 94  \t<unknown>
100c: c0 03 5f d6  \tret`,
    ],
    [
      'objdump, with no words',
      '   0:\tsubs\tx0, x0, #0x1\n   4:\tb.ne\t0 <count>\n   8:\tadrp\tx0, 4000 <t>\n   c:\tbl\t4c <f+0x4>\n  10:\tret',
    ],
    [
      'GDB',
      `Dump of assembler code for function count:
   0x0000000000400580 <+0>:\tsubs\tx0, x0, #0x1
=> 0x0000000000400584 <+4>:\tb.ne\t0x400580 <count>  // b.any
   0x0000000000400588 <+8>:\tadrp\tx0, 0x404000
   0x000000000040058c <+12>:\tbl\t0x4005cc <other>
   0x0000000000400590 <+16>:\tret
End of assembler dump.`,
    ],
    ['disasm', COUNT.map((word) => `${word.toString(16)}  ${disassemble(word)}\r\n`).join('')],
  ])('%s', (_, listing) => expect(words(listing)).toEqual(COUNT));

  it('with zeros left out, relocations and unknown words', () => {
    const listing = `0: 90000000 adrp x0, 0 <f>\n\t0: R_AARCH64_ADR_PREL_PG_HI21\t.data\n\t...\nc: ffffffff .inst 0xffffffff ; undefined`;
    expect(words(listing)).toEqual([0x90000000, 0, 0, 0xffffffff]);
  });
});

it('follows edits to a listing, and locates mistakes in it', () => {
  const listing = (added) => `38: f1000400 subs x0, x0, #2\n${added}\n3c: 54ffffe1 b.ne 38 <count>`;
  expect(words(listing('1: nop'))).toEqual([0xf1000800, 0xd503201f, 0x54ffffc1]);
  expect(() => assemble(listing('40: d503201f nop x0'))).toThrow('line 2, column 18');
});

it('takes no listing from a comment', () => {
  expect(words('/*\n0000000000000038 <dot>:\n*/\n10: nop\nb 10b')).toEqual([0xd503201f, 0x17ffffff]);
});

it("runs Compiler Explorer's view", () => {
  const program = new Machine({ memoryLimit: 1 << 24 }).load(`
.LC0:
        .string "ab"
int (anonymous namespace)::twice<int>(int) [clone .isra.0]:
.Lfunc_begin0:
        lsl     w0, w0, 1
        ret
Box::operator()(long, float) const:           // @Box::operator()(long, float) const
        adrp    x1, vtable for Box+4
        ldr     w0, [x1, #:lo12:vtable for Box+4]
        adrp    x1, .LC1
        ldr     q0, [x1, :lo12:.LC1]
        fmov    w1, s0
        add     w0, w0, w1
        b       int (anonymous namespace)::twice<int>(int) [clone .isra.0]
"quoted(int)":
        b       "Box::operator()(long, float) const"
vtable for Box:
        .word   1, 20, 3
.LC1:
        .word   1, 0, 0, 0`);
  expect(program.function('quoted(int)', { args: [], returns: 'i32' })()).toBe(42);
});

describe('words in hex', () => {
  it.each([
    '65a20020 0xd65f03c0',
    '20 00 a2 65\nc0 03 5f d6',
    '[0x20,0x00,0xa2,0x65], [0xc0,0x3,0x5f,0xd6]',
    String.raw`"\x20\x00\xa2\x65\xc0\x03\x5f\xd6"`,
    '\tfmla z0.s, p0/m, z1.s, z2.s // encoding: [0x20,0x00,0xa2,0x65]\n\tret // encoding: [0xc0,0x03,0x5f,0xd6]',
  ])('%j', (text) => expect(parseWords(text)).toEqual([0x65a20020, 0xd65f03c0]));

  it.each([
    ['20 00 a2', '3 bytes make no whole number'],
    ['20 00 a2 65 d65f03c0', 'mixes bytes and words'],
    ['2000 a265', 'groups of four digits'],
    ['2000a265c0035fd6', 'not an instruction word'],
  ])('refuses %j', (text, message) => expect(() => parseWords(text)).toThrow(message));

  it.each(['65a20020', '0x65a20020', undefined, null, 1.5, Number.NaN, 2 ** 32, [0x20]])(
    'disassemble refuses %j',
    (word) => expect(() => disassemble(word)).toThrow('an instruction word'),
  );
});
