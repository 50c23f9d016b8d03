import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { AssemblyError, assemble } from '../../src/index.js';
import { hasGcc, scratchFolders } from '../support/toolchain.js';

const folder = scratchFolders();
const hex = (source, options?) => Buffer.from(assemble(source, options).bytes).toString('hex');
const lines = (strings: TemplateStringsArray) => strings.raw[0].replaceAll(' | ', '\n');

/** With the bytes that GNU makes of them, which the tests ask it for again where it is installed. */
const SOURCES: [string, string, string][] = [
  ['defaults', lines`.macro m a, b=2 | .byte \a, \b | .endm | m 1 | m 3, 4 | M 5 6 | m 7,`, '0102030405060702'],
  ['named arguments', lines`.macro m a:req b=2 c=3 | .byte \a, \b, \c | .endm | m 1, c=9 | m b=4, a=5`, '010209050403'],
  [
    'spaces',
    lines`.macro m a, b=9 | .byte \a, \b | .endm | m 1 + 2 | m 3 -1 4 | m (1 + 1)*2, "5, 6"`,
    '03090204040506',
  ],
  ['varargs', lines`.macro m a, r:vararg | .byte \a | .ifnb \r | m \r | .endif | .endm | m 1, 2, 3`, '010203'],
  ['\\@', lines`.macro m | l\@: .byte \@, l\@ - s | .endm | s: m | m`, '00000102'],
  ['\\()', lines`.macro m r, t | add \r\().\t, \r\().\t, z1.\t | .endm | m z0, s`, '0000a104'],
  ['strings', lines`.macro m s | .ascii "<\s>" | .endm | m "a b"`, '3c6120623e'],
  ['a macro in a macro', lines`.macro m v | .macro n | .byte \v | .purgem n | .endm | .endm | m 1; n; m 2; n`, '0102'],
  ['.exitm', lines`.macro m n | .byte \n | .if \n == 0 | .exitm | .endif | m \n-1 | .endm | m 2`, '020100'],
  [
    "an instruction's name",
    lines`.macro nop | .byte 1 | .endm | nop | .purgem nop | .byte 0,0,0 | nop`,
    '010000001f2003d5',
  ],
  [
    'repeats',
    lines`i = 0 | .rept 2 | .irp v, 1, 2 | .byte \v + i | .endr | i = i + 16 | .endr | .rept 0 | x | .endr`,
    '01021112',
  ],
  ['.irpc', lines`.irpc c, 123 | .byte \c | .endr | .irp e | .byte 4\e | .endr`, '01020304'],
  ['labels on their lines', lines`a: .rept 2 | .byte . - a | .endr | b: .if 1 | .byte b - a | .endif`, '000102'],
  [
    '.elseif',
    lines`.irp n, 1, 2, 3 | .if \n < 2 | .byte 7 | .elseif \n == 2 | .byte 8 | .else | .byte 9 | .endif | .endr`,
    '070809',
  ],
  ['skipped text', lines`.if 0 | l: junk | .if nothing | .else | junk | .endif | .else | l: .byte 1 | .endif`, '01'],
  ['.ifdef', lines`a = 1 | .ifdef a | .byte 1 | .endif | .ifndef b | .byte 2 | .endif | b:`, '0102'],
  [
    '.ifc',
    lines`.ifc x0 , x0 | .byte 1 | .endif | .ifnc a,A | .byte 2 | .endif | .ifeqs "a","a" | .byte 3 | .endif`,
    '010203',
  ],
  ['signs', lines`.iflt -1 | .byte 1 | .endif | .ifge -1 | .byte 2 | .endif | .ifeq 0 | .byte 3 | .endif`, '0103'],
  ['comparisons', '.byte 1 < 2, 1 >= 2, 2 <> 1 + 1, 1 && 2, 0 || 0, !0, 1 == 1 && 0 != 1, 3UL', 'ff00000100010103'],
  ['LEB128', '.uleb128 0, 300, 1 << 35\n.sleb128 -1, 63, 64, -65', '00ac028080808080017f3fc000bf7f'],
  ['LEB128 of its own distance', 'a: .uleb128 b - a\n.space 127, 1\nb:', `8101${'01'.repeat(127)}`],
  ['quoted names', '"a b": .byte "c(d)" - "a b"\n"c(d)":', '01'],
  ['code after data', '.text\n.byte 1\nnop', '010000001f2003d5'],
  ['shared literals', 'ldr x0, =1\nldr w1, =2\nldr x2, =1', '80000058410000184200005802000000' + '0100000000000000'],
  ['UXTW', 'uxtw x0, w1', 'e003012a'],
  ['a named register', 'n .req w2\nsub w11, w3, n', '6b00024b'],
];

describe.each(SOURCES)('%s', (_, source, bytes) => {
  it('assembles', () => expect(hex(source)).toBe(bytes));

  it.skipIf(!hasGcc)('is the same to GNU', () => {
    const path = join(folder(), 'out');
    execFileSync('aarch64-linux-gnu-as', ['-march=armv8.2-a+sve', '-o', path], { input: `${source}\n` });
    execFileSync('aarch64-linux-gnu-objcopy', ['-O', 'binary', '-j', '.text', path]);
    expect(readFileSync(path, 'hex')).toBe(bytes);
  });
});

describe('includes', () => {
  const includes = { 'a.inc': '.macro one\n.byte 1\n.endm\n.include "b.inc"', 'b.inc': Buffer.from('one'), bad: '\nx' };

  it('are those given', () => {
    expect(hex('.include "a.inc"\none\n.incbin "b.inc", 1, 2', { includes })).toBe('01016e65');
    expect(hex('.include "n"', { includes: new Map([['n', '.byte 2']]) })).toBe('02');
    expect(() => assemble('.include "package.json"')).toThrow("there is no file 'package.json' to include");
    expect(() => assemble('.include "constructor"', { includes })).toThrow('there is no file');
    expect(() => assemble('.include "n"', { includes: { n: 1 } })).toThrow(TypeError);
  });

  it('are named in errors', () => {
    expect(() => assemble('.include "bad"', { includes })).toThrow(
      "bad, line 2, column 1: there is no instruction 'x'",
    );
  });
});

it('gives an instruction the line of the call, or its own in a repeat', () => {
  expect([...assemble(lines`.macro m | nop | .endm | m | .rept 2 | nop | .endr`).lines.values()]).toEqual([4, 6, 6]);
});

it.each([
  [
    lines`.macro in r | ptrue \r | .endm | .macro out | in p16.s | .endm | out`,
    /^line 2, column 1: expected p0 to p15.* \(in the macro 'in', called at line 5, within 'out', called at line 7\)$/,
  ],
  [lines`.macro m a:req | .endm | m`, "needs a value for 'a'"],
  [lines`.macro m a | .endm | m 1, 2`, 'takes 1 argument'],
  [lines`.macro m a | .endm | m b=2`, "has no parameter 'b'"],
  [lines`.macro m | .endm | .macro M | .endm`, 'already a macro, from line 1'],
  [lines`nop | .macro m`, 'line 2, column 1: this has no .endm'],
  [lines`.rept 2`, 'has no .endr'],
  [lines`.if 1`, 'has no .endif'],
  [lines`.if 1 | .else | .else`, 'has had its .else'],
  [lines`.endif`, 'no .if before'],
  [lines`.endr`, 'no .rept, .irp or .irpc before'],
  [lines`.if later | .endif | later = 1`, "'later' is not defined before this"],
  [lines`.error "too \033 wide"`, String.raw`too \u{1b} wide`],
  [lines`.macro m | m | .endm | m`, 'nested over 100 deep'],
  [lines`.include "self"`, 'nested over 100 deep'],
  [lines`.macro m a | m \a\a | .endm | m x`, 'more than 8 MiB'],
  [lines`.rept 1 << 60 | nop | .endr`, 'more than 500000 statements'],
  [lines`.rept 1000 | .rept 1000 | .rept 1000 | .list | .endr | .endr | .endr`, 'more than 500000 statements'],
  [lines`.macro m n | .if \n | m \n>>1 | m \n>>1 | .endif | .endm | m 1<<40`, 'expand to more than'],
  [lines`add x0, x0, :tprel_lo12:t`, "'t' is not defined"],
  [lines`t: add x0, x0, :tprel_lo12:t`, 'thread-local data needs a linker'],
  [lines`movz x0, :abs_g0:0x10000`, 'over 16 bits'],
])('refuses %j', (source, message) => {
  const attempt = () => assemble(source, { includes: { self: '.include "self"' } });
  expect(attempt).toThrow(message);
  if (!`${message}`.includes('more than')) expect(attempt).toThrow(AssemblyError);
});

it('gives a line a start for each of its expansions', () => {
  const source = lines`.macro m r | nop; nop | mov \r, 1 | .endm | m x0 | .rept 2 | m x1 | .endr | .rept 2; nop; .endr`;
  expect(Object.fromEntries(assemble(source).lineStarts)).toEqual({
    2: [0, 12, 24],
    3: [8, 20, 32],
    5: [0],
    7: [12, 24],
    9: [36, 40],
  });
});
