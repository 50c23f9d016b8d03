import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { laneText, parseLane } from '../../playground/lanes.js';
import { fromFragment, toFragment } from '../../playground/link.js';
import { vectorWriteOf } from '../../playground/operands.js';
import { Program } from '../../playground/program.js';
import { withRegisterNames } from '../../playground/register-names.js';
import { Session } from '../../playground/session.js';

describe('a link', () => {
  const input = { register: 'z31', offset: 8, type: 'f32', value: '1.5', after: { instruction: 'nop', times: 1 } };
  const shared = { source: '// é 😀 </script>\nnop', vl: 384, svl: 512, inputs: [input], count: 1 };
  const fragmentOf = (value) => `#v3.${gzipSync(JSON.stringify(value)).toString('base64url')}`;

  test('holds the text, the vector lengths and the inputs, in the documented format', async () => {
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
    ['damaged', fragmentOf({ ...shared, svl: 384 })],
    ['damaged', fragmentOf(null)],
    ['damaged', '#v1.%%'],
    ['damaged', fragmentOf({ ...shared, count: -1 })],
    ...[
      { register: 'z32' },
      { offset: 256 },
      { type: 'f8' },
      { value: 'one' },
      { register: 'p0' },
      { after: null },
    ].map((change) => ['damaged', fragmentOf({ ...shared, inputs: [{ ...input, ...change }] })]),
    ['another version', '#v4.abc'],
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

test('a long loop is shown as few functions, however its run is sliced', async () => {
  const body = '.rept 20; add z0.s, z0.s, z1.s; .endr';
  const session = new Session(new Program(`mov x0, 0x40000\n1: ${body}\nsubs x0, x0, 1\nb.ne 1b`), 128);
  await session.run();
  expect(session.generated.code.text.match(/^function/gm).length).toBeLessThan(4);
});

test.each([
  ['i32[256] = i32[320] ^ i32[385];', 'z0[0] = z1[0] ^ z2[1];'],
  ['f32[(t0 >> 2) + 321] = i32[320];', 'z1[(t0 >> 2) + 1] = z1_i32[0];'],
  ['u8[(u8[t0 + 1536] & 15) + 1280], u8[t0 + 1279]', 'z1[(z2[t0] & 15)], z1[t0 - 1]'],
  ['x1 = i32[2], x1hi = i32[3], i32[70] = u16[176]', 'x1 = cpu.x1, x1hi = cpu.x1hi, cpu.nzcv = p1[0]'],
  ['i32[(t0 >> 2) + 0x700003], i32[t1]', 'readTlb[(t0 >> 2) + 3], i32[t1]'],
])('the generated code %s is shown as %s', (code, shown) => {
  expect(withRegisterNames(code).split('\n').at(-1)).toBe(shown);
});

describe('an input', () => {
  async function ran(source, vl = 128, inputs = []) {
    const session = new Session(new Program(source), vl, inputs);
    await session.runTo(Infinity);
    return session;
  }
  const typed = (session, register, value) => ({
    register,
    offset: 0,
    type: 'i64',
    value,
    after: session.momentOf(register),
  });
  const sum = (passes) => `mov x0, ${passes}\nmov x1, 3\n1: add x2, x2, x1\nsubs x0, x0, 1\nb.ne 1b`;

  test.each([5, 5000])('takes the place of a value that was set before %i passes of a loop', async (passes) => {
    const first = await ran(sum(passes));
    const { cpu } = (await ran(sum(passes), 128, [typed(first, 'x1', '7')])).machine;
    expect(cpu.x[2]).toBe(BigInt(7 * passes));
  });

  test.each([2, 4000])('comes in the pass in which it was typed, the one after %i', async (done) => {
    const paused = new Session(new Program(sum(5000)), 128);
    await paused.runTo(2 + 3 * done);
    const { cpu } = (await ran(sum(5000), 128, [typed(paused, 'x2', '0')])).machine;
    expect(cpu.x[2]).toBe(BigInt(3 * (5000 - done)));
  });

  test('follows its instruction as other lines change, and goes with it', async () => {
    const inputs = [typed(await ran('adr x1, end\nadd x2, x1, 1\nend:'), 'x1', '7')];
    expect((await ran('nop\nadr x1, end\nnop\nadd x2, x1, 2\nend:', 128, inputs)).machine.cpu.x[2]).toBe(9n);
    expect((await ran('mov x1, 1\nadd x2, x1, 2', 128, inputs)).machine.cpu.x[2]).toBe(3n);
  });

  test('sets a flag for the branch that comes next', async () => {
    const source = 'mov x0, 2\ncmp x0, 1\nb.eq 1f\nmov x1, 5\n1: nop';
    const paused = new Session(new Program(source), 128);
    await paused.runTo(2);
    const zero = { register: 'nzcv', offset: 1, type: 'u8', value: '1', after: paused.momentOf('nzcv') };
    expect((await ran(source, 128, [zero])).machine.cpu.x[1]).toBe(0n);
  });

  test('has the streaming length after SMSTART, which would clear it', async () => {
    const source = 'smstart; ptrue p0.d; uaddv d1, p0, z0.d';
    const inputs = [{ ...typed(await ran(source), 'z0', '9'), offset: 24 }];
    expect((await ran(source, 128, inputs)).machine.cpu.z(1)[0]).toBe(9);
  });

  test('goes into ZA after the instruction that wrote its cell', async () => {
    const source = 'smstart; ptrue p0.d; mov z0.d, 1; addha za1.d, p0/m, p0/m, z0.d; mov z1.d, p0/m, za1v.d[w12, 0]';
    const inputs = [typed(await ran(source), 'za[9]', '7')];
    expect([...(await ran(source, 128, inputs)).machine.cpu.z(1, BigInt64Array)]).toEqual([1n, 7n, 1n, 1n]);
  });

  test('waits for a vector that is long enough', async () => {
    const inputs = [{ register: 'z0', offset: 16, type: 'i32', value: '9', after: { times: 0 } }];
    const sums = [128, 256].map(
      async (vl) => (await ran('ptrue p0.s; uaddv d1, p0, z0.s', vl, inputs)).machine.cpu.z(1)[0],
    );
    expect(await Promise.all(sums)).toEqual([0, 9]);
  });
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

  test('steps back from the end of a long run, and keeps its inputs at the start', async () => {
    const inputs = [{ register: 'x0', offset: 0, type: 'i64', value: '100000', after: { times: 0 } }];
    const session = new Session(new Program('nop\n1: add x1, x1, 2\nsubs x0, x0, 1\nb.ne 1b'), 128, inputs);
    const { cpu } = session.machine;
    session.step();
    session.stepBack();
    expect([session.count, cpu.x[0], session.canStepBack]).toEqual([0, 100_000n, false]);
    await session.run();
    for (let steps = 0; steps < 3; steps++) session.stepBack();
    expect([session.count, session.line, cpu.x[0], cpu.x[1]]).toEqual([299_998, 2, 1n, 199_998n]);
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
