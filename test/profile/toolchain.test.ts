// The parts of the profile that need compiled programs, or the user's own tools.
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { disassemble } from '../../src/index.js';
import { CHROMIUM, launchChromium } from '../support/browser.js';
import { execute, ROOT, svejit } from '../support/command.js';
import { compile, compileText, hasGcc, hasMca, scratchFolders } from '../support/toolchain.js';

const folder = scratchFolders();
const SOURCE = `${ROOT}test/profile/lanes.c`;

const lanes = (n: number, inlining = 'noipa') =>
  compile('gcc', SOURCE, folder(), ['-O3', '-g', `-DN=${n}`, `-DINLINING=${inlining}`]);

function profiled(args: string[], env = process.env) {
  const json = join(folder(), 'profile.json');
  const result = svejit(['profile', '--json', json, ...args], { env });
  const profile = JSON.parse(readFileSync(json, 'utf8'));
  const poly = profile.functions.find(({ name }) => name.startsWith('poly'));
  return { ...result, json, profile, poly, code: poly?.blocks.flatMap(({ code }) => code) };
}

describe.skipIf(!hasGcc)('a compiled program', () => {
  let program: string;
  let html: string;
  let short: ReturnType<typeof profiled>;
  beforeAll(() => {
    [program, html] = [lanes(3), join(folder(), 'page.html')];
    short = profiled(['--html', html, ...(hasMca ? ['--cycles', 'a64fx'] : []), program]);
  });
  const linesOfFmads = ({ code }) =>
    code.filter(({ text }) => text.startsWith('fmad')).map(({ file, line }) => `${file}:${line}`);

  it('has useful lanes, source lines, named targets, and names for stripped code', () => {
    expect(short.poly.usefulLaneUse).toBe(3 / 16);
    expect(short.poly.laneUse).toBeGreaterThan(0.7);
    expect(new Set(linesOfFmads(short))).toEqual(new Set([`${SOURCE}:5`]));
    expect(short.code.map(({ text }) => text)).toContainEqual(expect.stringMatching(/^b\.ne [\da-f]+ <poly\+0x\w+>$/));
    const names = short.profile.functions.map(({ name }) => name);
    expect(names).toContain('__libc_start_main@plt');
    expect(names).toContainEqual(expect.stringMatching(/^libc\.so\.6\+0x[\da-f]{5}$/));
  });

  it('fails against a baseline that it has outgrown', () => {
    const long = profiled(['--baseline', short.json, '--fail-above', '5', lanes(64)]);
    expect([long.status, long.poly.usefulLaneUse]).toEqual([1, 1]);
    expect(long.stderr).toMatch(/18\.8% to 100% {2}poly\n.*more instructions than in the baseline/s);
    expect(svejit(['profile', '--baseline', short.json, '--fail-above', '0', program]).status).toBe(0);
  });

  it.each([[[]], [['-static']], [['-s']]])('passes against itself in a larger environment, with %j', (flags) => {
    const path = compile('gcc', SOURCE, folder(), ['-DN=3', '-DINLINING=noipa', ...flags]);
    const { json, profile } = profiled([path], {});
    const env = Object.fromEntries(Array.from({ length: 100 }, (_, index) => [`VARIABLE_${index}`, 'value']));
    const crowded = profiled(['--baseline', json, '--fail-above', '0.5', path], env);
    expect(crowded.profile.instructions / profile.instructions).toBeGreaterThan(1.1);
    expect(crowded.status, crowded.stderr).toBe(0);
  });

  it.each([
    ['--function', 'poly'],
    ['--vl', '1024'],
  ])('does not pass against a baseline of something else, with %s', (...args) => {
    const { status, stderr } = svejit(['profile', ...args, '--baseline', short.json, '--fail-above', '5', program]);
    expect([status, stderr]).toEqual([1, expect.stringContaining('svejit: the baseline was counted at VL 512, and')]);
  });

  it('makes do with binutils, and says what to install where there are no tools', () => {
    const PATH = folder();
    expect(profiled([program], { PATH }).stderr).toContain('install llvm-symbolizer (llvm) or addr2line');
    expect(svejit(['profile', '--cycles', 'a64fx', program], { env: { PATH } }).stderr).toContain('needs llvm-mca');
    symlinkSync(execute('which', ['aarch64-linux-gnu-addr2line']).stdout.trim(), join(PATH, 'addr2line'));
    expect(linesOfFmads(profiled([program], { PATH }))).toEqual(linesOfFmads(short));
  });

  it.skipIf(!hasMca)('gets an estimate of cycles from llvm-mca', () => {
    const loop = short.profile.cycles.loops.find((each) => each.function === 'poly');
    // The A64FX has two pipes for the loop's five multiply-adds.
    expect([loop.iterations, loop.cyclesPerIteration >= 2.5]).toEqual([1000, true]);
    expect(short.stderr).toContain('knows no caches');
    expect(svejit(['profile', '--cycles', 'z80', program]).stderr).toContain("no model of a core 'z80'");
  });

  it.skipIf(!hasMca)('is compared with a baseline by its cycles, on the page too', () => {
    const [page, gate] = [
      join(folder(), 'page.html'),
      ['--baseline', short.json, '--fail-above', '50', '--measure', 'cycles'],
    ];
    const { status, stderr } = svejit(['profile', '--cycles', 'a64fx', '--html', page, ...gate, lanes(48)]);
    expect(status).toBe(1);
    // Three vectors are done for one.
    expect(stderr).toMatch(
      /cycles of the hot loops against the baseline:.*\+200\.0% {2}poly\n.*more estimated cycles/s,
    );
    expect(readFileSync(page, 'utf8')).toMatch(/cycles of the hot loops against the baseline.*poly.*\+200\.0%/s);
    expect(svejit(['profile', ...gate, program]).stderr).toContain('estimated for a64fx; add --cycles a64fx');
  });

  it('has no idle lanes in the selects of an argmax of whole vectors', () => {
    const source = `#include <arm_sve.h>
      float x[1600];
      __attribute__((noipa)) int argmax(void) {
        svbool_t all = svptrue_b32();
        svfloat32_t best = svdup_f32(-1);
        svint32_t at = svdup_s32(0);
        for (int i = 0; i < 1600; i += svcntw()) {
          svfloat32_t v = svld1(all, x + i);
          svbool_t more = svcmpgt(all, v, best);
          best = svsel(more, v, best), at = svsel(more, svindex_s32(i, 1), at);
        }
        return svminv(svcmpeq(all, best, svmaxv(all, best)), at);
      }
      int main(void) { return argmax(); }`;
    expect(
      profiled(['--function', 'argmax', compileText('gcc', source, folder(), ['-static'])]).profile.usefulLaneUse,
    ).toBe(1);
  });

  it('is found by the name of a clone, and by C++ names', () => {
    expect(profiled(['--function', 'poly', lanes(3, 'noinline')]).profile.functions[0].name).toBe('poly.constprop.0');
    const source = `namespace k { template <class T> __attribute__((noipa)) T twice(T x) { return x + x; } }
      int main() { return k::twice(0) + k::twice(0.0); }`;
    const path = compileText('gcc', source, folder(), ['-static'], 'a.cc');
    const found = (name: string) =>
      profiled(['--function', name, path])
        .profile.functions.map(({ demangled }) => demangled)
        .sort();
    expect(found('k::twice')).toEqual(['double k::twice<double>(double)', 'int k::twice<int>(int)']);
    expect(found('twice<int>')).toEqual(['int k::twice<int>(int)']);
  });

  it.skipIf(!CHROMIUM)('has a page with a flame graph, and its source as text beside the instructions', async () => {
    const browser = await launchChromium();
    try {
      const page = await browser.newPage();
      await page.setContent(readFileSync(html, 'utf8'));
      expect(await page.locator('img, script').count()).toBe(0);
      expect(await page.locator('.figures').innerText()).toMatch(/useful lanes\s+18\.8%/i);
      expect(await page.locator('.source', { hasText: 'lanes.c:5' }).first().innerText()).toContain(
        '/* </td><img src=x> */',
      );
      const box = (selector: string) => page.locator(selector).boundingBox() as Promise<{ y: number; width: number }>;
      const [all, main, poly] = await Promise.all(['.flame', '[title^="main:"]', '[title^="poly:"]'].map(box));
      expect(poly.width / all.width).toBeCloseTo(short.poly.instructions / short.profile.instructions, 2);
      expect([poly.y > main.y, poly.width < main.width]).toEqual([true, true]);
    } finally {
      await browser.close();
    }
  });

  it.each([[['-c']], [['-shared', '-fPIC', '-nostartfiles']]])('is listed as objdump lists it, with %s', (flags) => {
    const source = `void other(void); static int __attribute__((noipa)) twice(int n) { return 2 * n; }
      int f(int n) { while (n < 99) { other(); n = twice(n); } asm("ldr x0, 1f; b 2f; 1: .quad 5; 2:" ::: "x0"); return n; }`;
    const path = compileText('gcc', source, folder(), flags);
    // The two spell immediates differently, and objdump names a page after any symbol at all.
    const layout = (text: string) =>
      text
        .replace(/ +\/\/.*/g, '')
        .replace(/(\tadrp\t.*) <.*/g, '$1')
        .replace(/#-?\w+/g, '#')
        .replace(/^\w+ <(\.plt|.*-0x\w+)>:$/m, '');
    expect(layout(svejit(['disasm', '--listing', path]).stdout)).toBe(
      layout(execute('aarch64-linux-gnu-objdump', ['-d', path]).stdout),
    );
  });
});

it('disassembles a target as an address, given the pc', () => {
  const words = [0x54fffe61, 0xf00000f0, 0x58000040, 0xd503201f];
  expect(words.map((word) => disassemble(word, 0x181c))).toEqual([
    'b.ne 0x17e8',
    'adrp x16, 0x20000',
    'ldr x0, 0x1824',
    'nop',
  ]);
  expect(words.map(disassemble)[0]).toBe('b.ne #-52');
  expect(Array.from(new Uint32Array(10).fill(words[0]), disassemble).slice(1)).toEqual(Array(9).fill('b.ne #-52'));
  expect([0x34, 0x38].map((pc) => disassemble(words[0], pc))).toEqual(['b.ne 0x0', 'b.ne 0x4']);
  expect(() => disassemble(0, '4' as never)).toThrow('the pc must be');
});
