import { expect, it } from 'vitest';
import { Random } from '../../scripts/evidence/random.js';
import { AssemblyError, assemble } from '../../src/index.js';

const LINES = String.raw`start: ld1w {z0.s}, p0/z, [x0, x1, lsl #2]
1: fcmla z0.s, z1.s, z2.s[1], #90
ld4 {v0.4s - v3.4s}, [x0], #64
ldr x0, =start + 8
adrp x1, :got:start
add x0, x1, :lo12:start
fmov d0, #-1.5e+0
b.first 1b
bl start
n = (1 << 4) | ~3 * 'a'
acc .req x9
.section .rodata,"a",@progbits
.pushsection .data; .popsection
.word n, . - start
.double 1.5, -inf
.asciz "a\n\101"
.p2align 4,,11
.fill 2, 4, 1
.comm buffer, 16, 8
.size start, . - start`.split('\n');

const MACROS = String.raw`.macro load r, n=1, rest:vararg
.ifnb \rest
load \rest
.elseif \n > 1 && !0
.exitm
.else
l\@: add \r\().s, \r\().s, \n
.endif
.endm
.irp r, z0, z1
load \r, 2, z3
.endr
.irpc c, 12
.rept \c
.uleb128 1f - ., "a b"
.endr
.endr
1: .include "more"
"a b" = 300
.purgem load`;

const LISTING = `k.o:     file format elf64-littleaarch64
Disassembly of section .text:
0000000000000038 <dot(long)>:
  38:\t5400004b \tb.lt\t40 <dot+0x8>  // b.tstop
  3c:\t90000000 \tadrp\tx0, 0 <f>
\t\t\t3c: R_AARCH64_ADR_PREL_PG_HI21\t.text+0x40
  40: 1f 20 03 d5  nop
\t...
  50:\t94000000 \tbl\t38 <dot(long)>
d65f03c0  ret
A::f<int>(int) const:
  adr x0, A::f<int>(int) const+4`;

const PIECES = [
  ...`, # { } [ ] ( ) - ! : ; = . " ' \\ /* // << 0 0x 1f 1e999 99999999999999999999 constructor __proto__`.split(' '),
  ...['\n', '\0', '\u001b', '\ud800', 'é', '\ufeff'],
  ...[...LINES, MACROS, LISTING].flatMap((text) => text.split(/[\s,]+/)),
];

const someLines = (random: Random): string =>
  [LINES[0], LINES[1], random.pick(LINES), random.pick(LINES)].slice(2 * random.below(2)).join('\n');

function mutated(random: Random, source: string): string {
  const parts = source.split(/\b/);
  for (let edits = random.between(1, 3); edits > 0; edits--) {
    parts.splice(random.below(parts.length + 1), random.below(3), ...(random.oneIn(4) ? [] : [random.pick(PIECES)]));
  }
  return parts.join('');
}

/** Whether a source assembles. If not, the error must be one line that points into it. */
function assembles(source: string | Uint8Array): boolean {
  try {
    assemble(source, { includes: { more: '.balign 4' } });
    return true;
  } catch (error) {
    if (!(error instanceof AssemblyError)) throw new Error(`${JSON.stringify(source)} crashed`, { cause: error });
    expect(error.message).toMatch(/^(more, )?line [1-9]\d*, column [1-9]\d*: \P{C}+$/u);
    // A listing's branch targets and symbols are rewritten, which moves what follows them.
    if (typeof source === 'string' && !source.includes('<dot'))
      expect(error.column).toBeLessThanOrEqual(source.split('\n')[error.line - 1].length + 1);
    return false;
  }
}

it.each([
  ['source', someLines, 3000],
  ['macros', () => MACROS, 1000],
  ['listings', () => LISTING, 1000],
])('gives only located errors for damaged %s', (name, draw, length) => {
  const random = new Random('assembly', name);
  const results = Array.from({ length }, () => assembles(mutated(random, draw(random))));
  expect(new Set(results)).toEqual(new Set([true, false]));
});

it('gives only located errors for random bytes', () => {
  const random = new Random('bytes');
  for (let round = 0; round < 300; round++)
    assembles(Uint8Array.from({ length: random.below(40) }, () => random.word()));
});

it.each([
  ['parentheses', `.word ${'('.repeat(100_000)}`, false],
  ['signs', `.word ${'-'.repeat(100_000)}1`, false],
  ['digits', `.word ${'9'.repeat(100_000)}`, false],
  ['operands', `add ${'x0, '.repeat(20_000)}`, false],
  ['squares', `a = 3 << 64\n${'a = a * a\n'.repeat(100)}.word a`, false],
  [
    'forward definitions',
    `${Array.from({ length: 5000 }, (_, i) => `s${i} = s${i + 1} + s${i + 1}\n`).join('')}.word s0`,
    false,
  ],
  ['spaces', `${' '.repeat(200_000)}\n`.repeat(5), true],
  ['parts of a name', `${'a::'.repeat(50_000)}b:`, false],
  ['labels', `${'1: '.repeat(50_000)}`, true],
  ['symbols in a listing', `0: d503201f b ${'0 <'.repeat(50_000)}`, false],
  ['terms', `.word 0${'+1'.repeat(50_000)}`, true],
  ['redefinitions', `a = 0\n${'a = a + 1\n'.repeat(20_000)}.word a`, true],
  ['characters', `.ascii "${'a'.repeat(500_000)}"`, true],
])('copes with very many %s', { timeout: 30_000 }, (_, source, isValid) => expect(assembles(source)).toBe(isValid));
