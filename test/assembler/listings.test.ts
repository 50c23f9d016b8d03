import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { parseWords } from '../../src/cli/hex-words.js';
import { assemble, disassemble, Machine } from '../../src/index.js';
import { compileText, findTool, hasGcc, scratchFolders } from '../support/toolchain.js';

const words = (source: string | Uint8Array) => [...new Uint32Array(assemble(source).bytes.buffer)];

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

  it('with zeros left out and unknown words', () => {
    const listing = `0: d503201f nop\n\t...\nc: ffffffff .inst 0xffffffff ; undefined`;
    expect(words(listing)).toEqual([0xd503201f, 0, 0, 0xffffffff]);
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

describe('a relocation', () => {
  const listing = (...rows: string[]) =>
    [
      'Disassembly of section .text.f:\n0000000000000000 <f>:',
      ...rows,
      'Disassembly of section .text.g:\n0000000000000000 <g>:\n0: d503201f nop\n4: d65f03c0 ret',
    ].join('\n');

  // f is at 0, and g at 4.
  it.each([
    ['94000000 bl 0 <f>', 'CALL26 g', 0x94000001],
    ['14000000 b 0x0 <f>', 'JUMP26 .text.g+0x4', 0x14000002],
    ['54000001 b.ne 0 <f>', 'CONDBR19 g+0x4', 0x54000041],
    ['36080000 tbz w0, #1, 0 <f>', 'TSTBR14 .text.g', 0x36080020],
    ['10000000 adr x0, 0 <f>', 'ADR_PREL_LO21 g-0x3', 0x30000000],
    ['18000000 ldr w0, 0 <f>', 'LD_PREL_LO19 g', 0x18000020],
    ['90000000 adrp x0, 0 <f>', 'ADR_PREL_PG_HI21 g+0x4000', 0x90000020],
    ['91000000 add x0, x0, #0x0', 'ADD_ABS_LO12_NC g', 0x91001000],
    ['b9400000 ldr w0, [x0]', 'LDST32_ABS_LO12_NC g', 0xb9400400],
    ['d2800000 mov x0, #0x0 // #0', 'MOVW_UABS_G0 g', 0xd2800080],
    ['f2a00000 movk x0, #0x0, lsl #16', 'MOVW_UABS_G1_NC g+0x10000', 0xf2a00020],
  ])('fills in %s from %s', (row, relocation, word) => {
    expect(words(listing(`0: ${row}`, `\t0: R_AARCH64_${relocation}`))[0]).toBe(word);
    expect(words(listing(`0: ${row}\t0: R_AARCH64_${relocation}`))[0]).toBe(word);
  });

  it.each([
    ['0: 94000000 bl 0x0 <f>\n0: R_AARCH64_CALL26 puts', "'puts' is not defined"],
    ['0: 90000000 adrp x0, 0 <f>\n0: R_AARCH64_ADR_PREL_PG_HI21 .data', "needs '.data', which is not in the listing"],
    ['0: 94000000 bl 0 <f>\n0: R_AARCH64_CALL26 .text.g+0x40', "needs '.text.g+0x40'"],
    ['0: 91000000 add x0, x0, #0x0\n0: R_AARCH64_TLSLE_ADD_TPREL_LO12_NC v', 'thread-local data'],
    ['0: d65f03c0 ret\n...\n8: R_AARCH64_ABS64 g', 'only a linker can fill in R_AARCH64_ABS64'],
    ['0: d503201f nop\n4: 94000000 bl 0 <f>', 'list the object file with -dr'],
    ['0: d503201f nop\n4: 14000000 b 0x4 <f+0x4>', 'list the object file with -dr'],
  ])('is missed in %j', (rows, message) => expect(() => assemble(listing(rows))).toThrow(message));
});

it('keeps an instruction that was added among lines of source', () => {
  const listing = `0000000000000000 <f>:
   add x0, x0, x1
*/
int f(int x) { /* open
   0:\t11000400 \tadd\tw0, w0, #0x1
  nop
  return x;
   4:\td65f03c0 \tret`;
  expect(words(listing)).toEqual([0x11000400, 0xd503201f, 0xd65f03c0]);
});

describe.skipIf(!hasGcc)("the tools' own listings", { timeout: 60_000 }, () => {
  const folder = scratchFolders();
  const source = `/* Each step
   adds a digit. */
static __attribute__((noipa)) int digit(int x, int n) {
  // 12: is no row
  for (int i = 0; i < n; i++) x += i & 1;
add:
  return 10 * x;
}
__attribute__((noipa)) int twice(int x) { return 2 * x; }
int run(int x) {
  int (*volatile f)(int) = twice;
  return twice(f(digit(x, 5)) + 1);
}`;
  const LAYOUTS = ['', '-S', '-l', '-Slw', '--no-show-raw-insn -S'];
  const GNU = [
    '--no-addresses',
    '--no-addresses --no-show-raw-insn -S',
    '--prefix-addresses -l',
    '--visualize-jumps -F',
  ];
  const tools = [
    ['aarch64-linux-gnu-objdump', [...LAYOUTS, ...GNU]],
    [findTool('llvm-objdump-22', 'llvm-objdump'), [...LAYOUTS, '--no-leading-addr']],
  ] as const;
  const list = (tool, flags, object) => execFileSync(tool, ['-dr', ...flags.split(' ').filter(Boolean), object]);

  it.each(['-ffunction-sections -fPIC', '-fno-pic'])('run, from an object built with %s', (flags) => {
    const object = compileText('gcc', source, folder(), ['-c', '-g', ...flags.split(' ')]);
    for (const [tool, layouts] of tools) {
      for (const layout of tool ? layouts : []) {
        const program = new Machine({ engine: 'interp', memoryLimit: 1 << 22 }).load(list(tool, layout, object));
        expect(program.function('run', { args: ['i32'], returns: 'i32' })(1), `${tool} ${layout}`).toBe(122);
      }
    }
  });

  it('have each instruction once when the source is assembly', () => {
    const text = 'count:\n subs x0, x0, 1\n b.ne count\n ret\n';
    const object = compileText('gcc', text, folder(), ['-c', '-g'], 'count.s');
    expect(words(list(tools[0][0], '-S', object))).toEqual([0xf1000400, 0x54ffffe1, 0xd65f03c0]);
  });
});
