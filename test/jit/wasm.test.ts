import { execFileSync, spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { CLI, ROOT } from '../support/command.js';
import { asm, CODE, DATA, machineWith } from '../support/machine.js';
import { harness, SAXPY } from './support.js';

function wasmOf(source: string, vl = 128): string {
  const words = asm(source);
  const machine = machineWith(words, { engine: 'jit', vl });
  const texts: string[] = [];
  machine.onTranslate(({ wasm }) => texts.push(wasm));
  machine.cpu.x[1] = BigInt(DATA);
  machine.cpu.p(0).fill(0xff);
  machine.run({ until: CODE + 4 * words.length });
  expect(machine.stats.wasm).toBe(words.length);
  return texts.join('\n');
}

describe('lanes are packed', () => {
  it.each([
    ['add z0.s, z1.s, z2.s', 'i32x4.add'],
    ['mul z0.d, z1.d, z2.d', 'i64x2.mul'],
    ['sqadd z0.b, z1.b, z2.b', 'i8x16.add_sat_s'],
    ['urhadd v0.8h, v1.8h, v2.8h', 'i16x8.avgr_u'],
    ['uabd v0.16b, v1.16b, v2.16b', 'i8x16.max_u'],
    ['sqrdcmlah z0.h, z1.h, z2.h, #0', 'i16x8.narrow_i32x4_s'],
    ['sqxtnb z0.b, z1.h', 'i16x8.min_s'],
    ['sqrdmulh z0.h, z1.h, z2.h', 'i16x8.q15mulr_sat_s'],
    ['sqrdmlah z0.d, z1.d, z2.d', 'i64x2.extmul_high_i32x4_u'],
    ['sqrshl z0.d, p0/m, z0.d, z1.d', 'i64x2.shl'],
    ['asr z0.s, p0/m, z0.s, z1.s', 'i64x2.extmul_high_i32x4_u'],
    ['sqcadd z0.h, z0.h, z1.h, #90', 'i16x8.sub_sat_s'],
    ['sdot z0.d, z1.h, z2.h', 'i32x4.dot_i16x8_s'],
    ['udot z0.d, z1.h, z2.h', 'i32x4.extmul_high_i16x8_u'],
    ['sdiv z0.s, p0/m, z0.s, z1.s', 'f64x2.div'],
    ['histseg z0.b, z1.b, z2.b', 'i8x16.eq'],
    ['histcnt z0.s, p0/z, z1.s, z2.s', 'i32x4.eq'],
    ['splice z0.b, p0, z0.b, z1.b', 'v128.load'],
    ['eor z0.d, z0.d, z1.d; shrnb z0.b, z0.h, #7', 'i16x8.shr_u'],
    ['sqrdmulh z0.s, z1.s, z2.s', 'i64x2.extmul_low_i32x4_s'],
    ['sdot z0.s, z1.b, z2.b', 'i32x4.dot_i16x8_s'],
    ['cdot z0.s, z1.b, z2.b, #90', 'i32x4.dot_i16x8_s'],
    ['fadd z0.s, z1.s, z2.s', 'f32x4.add'],
    ['fcmla z0.d, p0/m, z1.d, z2.d, #90', 'f64x2.mul'],
    ['fmul z0.h, z1.h, z2.h', 'f32x4.mul'],
    ['cmpgt p1.h, p0/z, z1.h, z2.h', 'i8x16.bitmask'],
    ['tbl z0.b, { z1.b }, z2.b', 'i8x16.swizzle'],
    ['st2b { z0.b, z1.b }, p0, [x1]', 'i8x16.shuffle'],
    ['clz z0.s, p0/m, z1.s', 'f32x4.convert_i32x4_s'],
    ['lsl z0.h, p0/m, z0.h, z1.h', 'i16x8.mul'],
    ['fmlalb z0.s, z1.h, z2.h', 'f32x4.mul'],
    ['ld1b z0.b, p0/z, [x1]; cmpeq p1.b, p0/z, z0.b, #0', 'i8x16.eq'],
    ['umaxv b0, p0, z1.b', 'i8x16.max_u'],
  ])('%s becomes %s, with no lane on its own', (source, instruction) => {
    const text = wasmOf(source);
    expect(text).toContain(`(${instruction}`);
    expect(text).not.toContain('replace_lane');
  });

  it('SPLICE of words calls no function', () => {
    expect(wasmOf('splice z0.s, p0, z0.s, z1.s', 512)).not.toContain('call');
  });

  it('what is the same on every pass comes before the loop', () => {
    const [before, loop] = wasmOf('1: mla z0.s, z1.s, z2.s[1]; add z1.s, z1.s, #1; subs x9, x9, #0; b.ne 1b').split(
      '(loop',
    );
    expect(before).toContain('i8x16.shuffle');
    expect(loop).toContain('i32x4.mul');
    expect(loop).not.toContain('i8x16.shuffle');
  });

  it('and what WebAssembly lacks is done by lanes, in the same function', () => {
    const text = wasmOf('udiv z0.d, p0/m, z0.d, z2.d; add z0.d, z0.d, z1.d');
    expect(text.match(/^\(func/gm)).toHaveLength(1);
    for (const part of ['i64x2.replace_lane', 'i64x2.add', ';; 10000  udiv']) expect(text).toContain(part);
  });
});

describe('without WebAssembly', () => {
  const PROGRAM = ['run', '--stats', 'examples/sweep/assumes-512.s'];
  const statsOf = (stderr: string) => JSON.parse(stderr.trim().split('\n').pop());
  const limited = (kibibytes: number) =>
    spawnSync('sh', ['-c', `ulimit -v ${kibibytes}; exec "$@"`, 'sh', process.execPath, CLI, ...PROGRAM], {
      cwd: ROOT,
      encoding: 'utf8',
    });

  it('a machine that has turned it off still translates', () => {
    const { machine, run } = harness(SAXPY, { wasm: false, engine: 'jit' });
    machine.cpu.x.set([100n, BigInt(DATA), BigInt(DATA)]);
    run();
    expect(machine.stats).toMatchObject({ wasm: 0, translated: machine.stats.instructions });
  });

  it.each([
    ['is told not to', [CLI, 'run', '--no-wasm', ...PROGRAM.slice(1)]],
    ['has none', ['--import', 'data:text/javascript,delete globalThis.WebAssembly', CLI, ...PROGRAM]],
  ])('the command runs in JavaScript where it %s', (_, args) => {
    const { status, stderr } = spawnSync(process.execPath, args, { cwd: ROOT, encoding: 'utf8' });
    expect(status).toBe(0);
    expect(statsOf(stderr).wasm).toBe(0);
    expect(statsOf(stderr).translated).toBeGreaterThan(0);
  });

  it.runIf(process.platform === 'linux')('the command falls back where there is no room for its memory', () => {
    const { status, stderr } = limited(8_000_000);
    expect([status, statsOf(stderr).wasm]).toEqual([0, 0]);
  });

  it.runIf(process.platform === 'linux')('the command names --memory where there is no room for the guest', () => {
    const { status, stderr } = limited(1_800_000);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^svejit: .*no room.*--memory.*\n$/)]);
  });
});

it('hundreds of machines that are dropped leave nothing behind', () => {
  const script = `
    import { Machine } from './dist/lib/src/index.js';
    const sizes = [];
    function use() {
      const machine = new Machine({ engine: 'jit' });
      machine.load('f: add z0.s, z0.s, z1.s; ret').function('f', { args: [], returns: 'void' })();
      if (machine.stats.wasm !== 2) throw new Error('it did not run as WebAssembly');
    }
    for (let count = 1; count <= 300; count++) {
      use();
      if (count % 75 !== 0) continue;
      gc();
      await new Promise(setImmediate);
      gc();
      sizes.push(process.memoryUsage());
    }
    console.log(sizes[3].heapUsed - sizes[0].heapUsed, sizes[3].external);`;
  const output = execFileSync(process.execPath, ['--expose-gc', '--input-type=module', '--eval', script], {
    cwd: ROOT,
  });
  const [grown, buffers] = `${output}`.split(' ').map(Number);
  expect(grown).toBeLessThan(2 ** 21);
  // V8's compiler may still hold the machine that it last worked for.
  expect(buffers).toBeLessThan(2 ** 31);
});
