// The specializer's unbounded integers against BigInt, on random expressions of random ranges.
import fc from 'fast-check';
import { afterAll, expect, it } from 'vitest';
import { TEMPLATES } from '../../jit/templates/index.js';
import { template } from '../../jit/templates/template.js';
import { decode } from '../../src/isa/decode.js';
import { asm, runWords } from '../support/machine.js';

type Expression = { source: string; value: (inputs: bigint[]) => bigint };

const words = asm('add x0, x1, x2');
const family = decode(words[0])?.family as string;
const original = TEMPLATES[family];
afterAll(() => void Object.assign(TEMPLATES, { [family]: original }));

const sizes = fc.constantFrom(1, 7, 8, 16, 24, 31, 32, 33, 48, 63, 64);
const edges = fc
  .tuple(fc.nat(64), fc.constantFrom(-1n, 0n, 1n), fc.boolean())
  .map(([bit, near, negates]) => ((1n << BigInt(bit)) + near) * (negates ? -1n : 1n));
const values = fc.oneof(edges, fc.bigInt(0n, 2n ** 64n - 1n));

const wrapped = (inner: Expression, bits: number, isSigned: boolean): Expression => ({
  source: `extended(${inner.source}, ${bits}, ${isSigned})`,
  value: (inputs) => (isSigned ? BigInt.asIntN : BigInt.asUintN)(bits, inner.value(inputs)),
});

const OPERATIONS: Record<string, (a: bigint, b: bigint) => bigint> = {
  'A + B': (a, b) => a + b,
  'A - B': (a, b) => a - b,
  'A * B': (a, b) => a * b,
  'A & B': (a, b) => a & b,
  'A | B': (a, b) => a | b,
  'A ^ ~B': (a, b) => a ^ ~b,
  'A << (B & 127)': (a, b) => a << (b & 127n),
  'A >> (B & 127)': (a, b) => a >> (b & 127n),
  'A << (B & 31)': (a, b) => a << (b & 31n),
  'A >> (B & 31)': (a, b) => a >> (b & 31n),
  '((A + B) >> 8) & 255': (a, b) => ((a + b) >> 8n) & 255n,
  '((A >> 3) - (B << 8)) & 0xffff': (a, b) => ((a >> 3n) - (b << 8n)) & 0xffffn,
  'A & ones(B & 127)': (a, b) => a & ((1n << (b & 127n)) - 1n),
  '+(A < B)': (a, b) => BigInt(a < b),
  '+(A === B)': (a, b) => BigInt(a === b),
  'A >= 0 ? A + 1 : B': (a, b) => (a >= 0n ? a + 1n : b),
  'min(A, B)': (a, b) => (a < b ? a + 0n : b),
  'max(A, B)': (a, b) => (a > b ? a + 0n : b),
  'abs(A) + B': (a, b) => (a < 0n ? -a : a) + b,
  'join([A, B], 16)': (a, b) => (a & 0xffffn) | ((b & 0xffffn) << 16n),
  'field(join([A, B, A], 32), 24, 48)': (a, b) =>
    (BigInt.asUintN(32, a) >> 24n) | (BigInt.asUintN(32, b) << 8n) | ((a & 0xffn) << 40n),
};

const { expression } = fc.letrec<{ expression: Expression }>((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3 },
    fc
      .tuple(fc.nat(2), sizes, fc.boolean())
      .map(([n, bits, isSigned]) => wrapped({ source: `x(${n + 1})`, value: (inputs) => inputs[n] }, bits, isSigned)),
    values.map((value) => ({ source: `(${value}n)`, value: () => value })),
    fc.tuple(tie('expression'), sizes, fc.boolean()).map((args) => wrapped(...args)),
    {
      weight: 6,
      arbitrary: fc
        .tuple(fc.constantFrom(...Object.keys(OPERATIONS)), tie('expression'), tie('expression'))
        .map(([name, a, b]) => ({
          source: `((A, B) => ${name})(${a.source}, ${b.source})`,
          value: (inputs: bigint[]) => OPERATIONS[name](a.value(inputs), b.value(inputs)),
        })),
    },
  ),
}));

it('computes the low 128 bits of any expression', () => {
  const inputs = fc.array(
    values.map((value) => BigInt.asUintN(64, value)),
    { minLength: 3, maxLength: 3 },
  );
  fc.assert(
    fc.property(expression, inputs, ({ source, value }, x) => {
      Object.assign(TEMPLATES, {
        [family]: template(`const result = ${source}; setX(1, result); setX(2, result >> 64);`),
      });
      const { cpu, stats } = runWords(words, { engine: 'jit', vl: 128 }, ({ cpu }) => cpu.x.set(x, 1));
      expect(stats.translated).toBe(1);
      expect(cpu.x[1] | (cpu.x[2] << 64n), source).toBe(BigInt.asUintN(128, value(x)));
    }),
    { seed: 1, numRuns: 300 },
  );
}, 120_000);
