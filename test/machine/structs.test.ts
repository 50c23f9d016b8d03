// The compiler is the judge of the procedure call standard: it passes each value on to JavaScript, and its result back.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Machine } from '../../src/index.js';
import { COMPILERS, compileText, scratchFolders } from '../support/toolchain.js';

const folder = scratchFolders();
const C_TYPES = {
  i8: 'signed char',
  u16: 'unsigned short',
  i32: 'int',
  i64: 'long',
  bool: '_Bool',
  f16: '_Float16',
  f32: 'float',
  f64: 'double',
  v128: 'uint8x16_t',
  vector: 'svuint8_t',
  predicate: 'svbool_t',
};
const FIXED = Object.keys(C_TYPES).slice(0, -2);

const { fixed } = fc.letrec((tie) => ({
  scalar: fc.constantFrom(...FIXED),
  array: fc
    .tuple(fc.constantFrom('f16', 'f32', 'f64', 'v128', 'i8'), fc.integer({ min: 1, max: 5 }))
    .map(([type, count]) => Array(count).fill(type)),
  struct: fc
    .array(tie('fixed'), { minLength: 1, maxLength: 3 })
    .map((types) => Object.fromEntries(types.map((type, index) => [`m${index}`, type]))),
  fixed: fc.oneof({ maxDepth: 2 }, tie('scalar'), tie('array'), tie('struct')),
}));
const scalable = fc.constantFrom('vector', 'predicate', ...[2, 3, 4].map((count) => Array(count).fill('vector')));
const anyType = fc.oneof({ arbitrary: fixed, weight: 4 }, scalable);
const SIGNATURES = fc.sample(
  fc.record({ args: fc.array(anyType, { minLength: 1, maxLength: 14, size: 'max' }), returns: anyType }),
  { seed: 1, numRuns: 40 },
);

const isTuple = (type) => Array.isArray(type) && type[0] === 'vector';
const cType = (type) =>
  typeof type === 'string'
    ? C_TYPES[type]
    : isTuple(type)
      ? `svuint8x${type.length}_t`
      : `struct { ${Object.values(type)
          .map((member, index) => `${cType(member)} m${index};`)
          .join(' ')} }`;

/** A C expression for each scalar of a value, with its type. */
const scalars = (type, text: string): [string, string][] =>
  typeof type === 'string'
    ? [[type, text]]
    : Object.values(type).flatMap((member, index) =>
        scalars(member, isTuple(type) ? `svget${type.length}(${text}, ${index})` : `${text}.m${index}`),
      );

/** `f` shows JavaScript each scalar alone, then hands all its arguments to `g`, and shows the scalars of the result. */
function source({ args, returns }, n: number) {
  const show = (type, text) =>
    scalars(type, text)
      .map(([scalar, code]) => `show_${scalar}(${code});`)
      .join(' ');
  const parameters = args.map((_, index) => `T${n}_${index} a${index}`).join(', ');
  return `${args.map((type, index) => `typedef ${cType(type)} T${n}_${index};`).join('\n')} typedef ${cType(returns)} R${n};
    R${n} g${n}(${parameters});
    R${n} f${n}(${parameters}) { ${args.map((type, index) => show(type, `a${index}`)).join(' ')}
      R${n} r = g${n}(${args.map((_, index) => `a${index}`)}); ${show(returns, 'r')} return r; }`;
}

function valueFor(type, made: unknown[]) {
  if (Array.isArray(type)) return type.map((member) => valueFor(member, made));
  if (typeof type !== 'string')
    return Object.fromEntries(Object.entries(type).map(([key, member]) => [key, valueFor(member, made)]));
  const n = (made.length % 120) + 1;
  const bytes = { v128: 16, vector: 32, predicate: 4 }[type];
  made.push(
    bytes
      ? Uint8Array.from({ length: bytes }, (_, index) => n + index)
      : ({ i8: -n, i64: BigInt(-n), bool: n % 2 === 1, f16: n + 0.5 }[type] ?? n),
  );
  return made.at(-1);
}

describe.each(COMPILERS)('%s', (compiler) => {
  it('agrees on where random structs, tuples and scalars go, in both directions', () => {
    const shows = Object.entries(C_TYPES).map(([type, name]) => `void show_${type}(${name});`);
    const text = ['#include <arm_neon.h>', '#include <arm_sve.h>', ...shows, ...SIGNATURES.map(source)].join('\n');
    const machine = new Machine({ vl: 256, engine: 'interp' });
    let [shown, passed, result] = [[] as unknown[], [] as unknown[], undefined];
    for (const type of Object.keys(C_TYPES))
      machine.define(`show_${type}`, { args: [type], returns: 'void' }, (value) => shown.push(value));
    machine.define('memcpy', { args: ['ptr', 'ptr', 'i32'], returns: 'ptr' }, (to, from, size) => {
      machine.memory.write(to, machine.memory.read(from, size));
      return to;
    });
    for (const [n, signature] of SIGNATURES.entries()) {
      machine.define(`g${n}`, signature, (...args) => {
        passed = args;
        return result;
      });
    }
    const program = machine.load(
      readFileSync(compileText(compiler, text, folder(), ['-c', '-O1', '-fno-stack-protector'])),
    );
    for (const [n, signature] of SIGNATURES.entries()) {
      const made: unknown[] = [];
      const args = signature.args.map((type) => valueFor(type, made));
      [shown, result] = [[], valueFor(signature.returns, made)];
      expect(program.function(`f${n}`, signature)(...args), JSON.stringify(signature)).toEqual(result);
      expect({ shown, passed }, JSON.stringify(signature)).toEqual({ shown: made, passed: args });
    }
  });
});

describe('a signature', () => {
  const machine = new Machine();
  const program = machine.load('same: ret; narrow: fcvt h0, d0; ret; widen: fcvt d0, h0; ret; peek: ldr w0, [x0]; ret');

  it('converts halves as FCVT does', () => {
    const same = program.function('same', { args: ['f16'], returns: 'f16' });
    const narrow = program.function('narrow', { args: ['f64'], returns: 'f16' });
    const widen = program.function('widen', { args: ['f16'], returns: 'f64' });
    const ties = fc
      .tuple(fc.integer({ min: -4096, max: 4096 }), fc.integer({ min: -27, max: 5 }))
      .map(([n, e]) => n * 2 ** e);
    const property = fc.property(fc.oneof(ties, fc.double(), fc.double({ min: -7e4, max: 7e4 })), (x) => {
      expect([same(x), widen(x)]).toEqual([narrow(x), narrow(x)]);
    });
    fc.assert(property, { seed: 1, numRuns: 2000, examples: [[65520], [65519.9], [-0], [2 ** -25]] });
  });

  it('takes a plain array inside a struct', () => {
    const peek = program.function('peek', { args: [{ data: 'ptr', length: 'i64' }], returns: 'i32' });
    expect(peek({ data: Int32Array.of(9), length: 1 })).toBe(9);
    expect(() => peek({ data: null } as never)).toThrow('must be an object that fits { data: ptr, length: i64 }');
  });

  it('refuses types that C cannot have', () => {
    const circular = { next: {} };
    circular.next = circular;
    const make = (type) => () => program.function('same', { args: [type], returns: 'void' });
    expect(make({})).toThrow('at least one member');
    expect(make({ a: 'int' })).toThrow("a member's type must be one of");
    expect(make(['vector', 'i32'])).toThrow('no fixed size');
    expect(make(circular)).toThrow('16 deep');
  });
});
