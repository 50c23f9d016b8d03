import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { laneText, parseLane } from '../../playground/lanes.js';
import { fromFragment, toFragment } from '../../playground/link.js';
import { vectorWriteOf } from '../../playground/operands.js';
import { Program } from '../../playground/program.js';
import { Session } from '../../playground/session.js';

describe('a link', () => {
  const shared = { source: '// é 😀 </script>\nnop', vl: 384 };
  const fragmentOf = (value) => `#v1.${gzipSync(JSON.stringify(value)).toString('base64url')}`;

  test('holds the text and the vector length, in the documented format', async () => {
    expect(await fromFragment(await toFragment(shared))).toEqual(shared);
    expect(await fromFragment(fragmentOf(shared))).toEqual(shared);
  });

  test('is refused wherever it is cut', async () => {
    const fragment = await toFragment(shared);
    for (let end = 1; end < fragment.length; end++) {
      await expect(fromFragment(fragment.slice(0, end))).rejects.toThrow('damaged');
    }
  });

  test.each([
    ['damaged', fragmentOf({ source: 'nop', vl: 100 })],
    ['damaged', fragmentOf(null)],
    ['damaged', '#v1.%%'],
    ['another version', '#v2.abc'],
    ['at most 100 kB', fragmentOf({ source: ' '.repeat(1e6), vl: 128 })],
  ])('is refused with "%s"', (message, fragment) => expect(fromFragment(fragment)).rejects.toThrow(message));
});

test.each([
  ['f16', 0x3555n, '0.3333'],
  ['f16', 0xfc00n, '-inf'],
  ['f32', 0x3dcccccdn, '0.1'],
  ['f32', 0x80000000n, '-0'],
  ['f32', 0x7f800001n, 'nan'],
  ['f64', 1n, '5e-324'],
  ['i8', 0x80n, '-128'],
  ['u64', 2n ** 64n - 1n, '18446744073709551615'],
  ['x16', 0xabn, '00ab'],
])('a lane of %s with bits %s reads %s', (type, bits, text) => {
  expect(laneText(new Uint8Array(BigUint64Array.of(bits).buffer), 0, type)).toBe(text);
});

test.each([
  ['f16', '0.3333', 0x3555n],
  ['f16', '65520', 0x7c00n],
  ['f16', '6e-8', 1n],
  ['bf16', '-2', 0xc000n],
  ['f32', ' 0.1 ', 0x3dcccccdn],
  ['f32', '0x7f800001', 0x7f800001n],
  ['f64', '-0', 1n << 63n],
  ['i8', '-128', 0x80n],
  ['i8', '255', 0xffn],
  ['x16', 'AB', 0xabn],
])('a lane of %s typed as %j has bits %s', (type, text, bits) => {
  expect(parseLane(text, type).reduceRight((high, byte) => (high << 8n) | BigInt(byte), 0n)).toBe(bits);
});

test.each([
  ['i8', '256'],
  ['i8', '1.5'],
  ['f32', '1,5'],
  ['f32', ''],
  ['x8', '100'],
])('a lane of %s refuses %j', (type, text) => {
  expect(() => parseLane(text, type)).toThrow(/^Type /);
});

test.each([
  ['brka p0.b, p1/z, p2.b', ['p0'], { predicate: 1, elementBytes: 1 }],
  ['fcvtx z1.s, p2/m, z0.d', ['z1'], { predicate: 2, elementBytes: 8 }],
  ['lsl z1.b, p0/m, z1.b, z2.d', ['z1'], { predicate: 0, elementBytes: 1 }],
  ['ld3h { z4.h - z6.h }, p1/z, [x0]', ['z4', 'z5', 'z6'], { predicate: 1, elementBytes: 2 }],
  ['ldp q0, q1, [x0]', ['z0', 'z1'], undefined],
  ['st1w { z0.s }, p0, [x0]', [], undefined],
])('%s writes %j', (text, registers, governor) => {
  expect(vectorWriteOf(text)).toEqual({ registers, governor });
});

test('an endless loop is shown as one function', () => {
  expect(new Program('1: add x0, x0, 1; add x1, x1, 1; b 1b').translate(128)).toHaveLength(1);
});

describe('a session', () => {
  test('runs a word from .inst', async () => {
    const session = new Session(new Program('nop\n.inst 0xd28000a0 // mov x0, 5'), 128);
    await session.run();
    expect(session.machine.cpu.x[0]).toBe(5n);
  });

  test('stops at breakpoints on the first line, on a comment and after a long loop', async () => {
    const session = new Session(new Program('mov x0, 5000\n// next\nnop\n1: subs x0, x0, 1\nb.ne 1b\nnop'), 128);
    session.setBreakpoints([1, 2, 6]);
    const lines = [];
    while (!session.isFinished) lines.push(await session.run().then(() => session.line));
    expect(lines).toEqual([1, 3, 6, undefined]);
  });

  test('steps back from the end of a long run, past an edit, to the start', async () => {
    const session = new Session(new Program('nop\n1: add x1, x1, 2\nsubs x0, x0, 1\nb.ne 1b'), 128);
    const { cpu } = session.machine;
    session.step();
    session.edit(() => cpu.x.set([100_000n]));
    await session.run();
    for (let steps = 0; steps < 3; steps++) session.stepBack();
    expect([session.count, session.line, cpu.x[0], cpu.x[1]]).toEqual([299_998, 2, 1n, 199_998n]);

    const short = new Session(session.program, 128);
    short.edit(() => short.machine.cpu.x.set([5n]));
    short.step();
    short.stepBack();
    expect([short.count, short.machine.cpu.x[0], short.canStepBack]).toEqual([0, 5n, true]);
    short.stepBack();
    expect([short.count, short.machine.cpu.x[0], short.canStepBack]).toEqual([0, 0n, false]);
  });

  test('takes back a store', () => {
    const session = new Session(new Program('mov x0, 7\nstr x0, [sp, -16]!'), 128);
    session.step();
    session.step();
    const { cpu, memory } = session.machine;
    const address = cpu.sp;
    session.stepBack();
    expect([cpu.sp - address, memory.read(address, 1)[0]]).toEqual([16n, 0]);
  });

  test.each(['', 'ret\nudf 0', 'udf 0\nmain: ret'])('finishes %j', async (source) => {
    const session = new Session(new Program(source), 128);
    await session.run();
    expect(session.stop.reason).toBe('until');
  });
});

test('a session runs a hot loop as a region of WebAssembly', async () => {
  const session = new Session(new Program('mov x0, 0x1000000\n1: add z0.s, z0.s, z1.s\nsubs x0, x0, 1\nb.ne 1b'), 256);
  await session.run();
  const { stats, runner } = session.machine;
  expect([session.isFinished, stats.wasm]).toEqual([true, stats.translated]);
  expect(runner.counts.hot).toBeGreaterThan(0);
});
