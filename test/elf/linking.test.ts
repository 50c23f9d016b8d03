// What a linker and a dynamic loader would make of the same files.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ElfError, Reader } from '../../src/elf/reader.js';
import { readAndroidRela, readCrel, readRelr } from '../../src/elf/relocation-tables.js';
import { Machine, type Program } from '../../src/index.js';
import { ROOT } from '../support/command.js';
import { COMPILERS, compile, compileText, hasRecentClang, LLD, scratchFolders } from '../support/toolchain.js';

const folder = scratchFolders();
const call = (program: Program, name = 'get') => program.function(name, { args: [], returns: 'i32' })();

describe.skipIf(COMPILERS.length === 0)('machine.load', () => {
  describe.each(COMPILERS)('%s', (compiler) => {
    const build = (text: string, flags: string[], name?: string) =>
      readFileSync(compileText(compiler, text, folder(), flags, name));
    const SHARED = ['-shared', '-fPIC', '-nostdlib'];

    it("moves a library's variable into a program that copies it", () => {
      const library = compileText(
        compiler,
        'int table[4] = {1,2,3,4}; int bump(void) { return ++table[2]; }',
        folder(),
        SHARED,
      );
      const source = 'extern int table[4]; int get(void) { return table[2]; } int main() {}';
      const file = build(source, ['-fno-pic', '-no-pie', library]);
      const warnings: string[] = [];
      const machine = new Machine({ onWarning: (text) => warnings.push(text) });
      const [first, program] = [machine.load(readFileSync(library)), machine.load(file)];
      expect([call(program), call(first, 'bump'), call(program), warnings]).toEqual([3, 4, 4, []]);
      new Machine({ onWarning: (text) => warnings.push(text) }).load(file);
      expect(warnings).toEqual([expect.stringContaining("the variable 'table'")]);
    });

    it('runs DT_INIT before the constructors', () => {
      const source = `static volatile int v; void setup(void) { v = 4; } int get(void) { return v; }
        __attribute__((constructor)) static void then(void) { v = v * 10 + 2; }`;
      expect(call(new Machine().load(build(source, [...SHARED, '-Wl,-init,setup'])))).toBe(42);
    });

    it.each([[['-c']], [SHARED]])("gives a resolver the CPU's capabilities, with %s", (flags) => {
      const file = build(
        `static int v0(void) { return 0; } static int v1(void) { return 1; } static int v2(void) { return 2; }
         static void *pick(unsigned long hwcap, const unsigned long *all) {
           return hwcap >> 62 && all[0] >= 24 && all[2] & 2 ? v2 : hwcap & 1 << 22 ? v1 : v0; }
         int which(void) __attribute__((ifunc("pick"))); int get(void) { return which(); }`,
        flags,
      );
      const programs = [{ features: ['-sve'] }, { cpu: 'a64fx' }, {}].map((options) => new Machine(options).load(file));
      expect(programs.map((program) => call(program))).toEqual([0, 1, 2]);
      expect(call(programs[2], 'which')).toBe(2);
    });

    it('runs constructors by rising priority', () => {
      const step = (digit: number, priority: string) =>
        `__attribute__((constructor${priority})) static void f${digit}(void) { seen = seen * 10 + ${digit}; }`;
      const source = `static volatile int seen; ${step(4, '')} ${step(3, '(1000)')} ${step(2, '(200)')} ${step(1, '(101)')}
        int get(void) { return seen; }`;
      expect(call(new Machine().load(build(source, ['-c'])))).toBe(1234);
      if (compiler === 'clang')
        expect(call(new Machine().load(build(source, ['-c', '-fno-use-init-array'])))).toBe(1234);
    });

    it.each([[['-c', '-fno-pic']], [['-c', '-fPIC']], [SHARED]])('prefers a strong definition, with %s', (flags) => {
      const strong = build('int size = 70; int tile(void) { return 8; }', flags);
      const weak = build(
        `__attribute__((weak)) int size = 10; __attribute__((weak)) int tile(void) { return 1; }
         int get(void) { return size + tile(); }`,
        flags,
      );
      const [after, before] = [new Machine(), new Machine()];
      after.load(strong);
      const [late, early] = [after.load(weak), before.load(weak)];
      expect([call(late), call(late, 'tile'), call(early)]).toEqual([78, 8, 11]);
      before.load(strong);
      expect([call(early), call(early, 'tile')]).toEqual([78, 8]);
    });

    it('keeps one of each COMDAT and common variable', () => {
      const machine = new Machine();
      const counter = 'inline int &count() { static int n; return n; } extern "C" int get() { return ++count(); }';
      for (const file of [
        build(counter, ['-c'], 'a.cc'),
        build('int n; int get(void) { return ++n; }', ['-c', '-fcommon']),
      ]) {
        expect([call(machine.load(file)), call(machine.load(file))]).toEqual([1, 2]);
      }
    });
  });

  const PACKED = [
    { flags: ['-c', '-fPIC', '-Wa,--crel,--allow-experimental-crel'], works: hasRecentClang },
    ...[
      '-z,rel',
      '--pack-dyn-relocs=android',
      '-z,rel,--pack-dyn-relocs=android',
      '--pack-dyn-relocs=relr',
      '--pack-dyn-relocs=android+relr,--use-android-relr-tags',
    ].map((flag) => ({ flags: [`-Wl,${flag}`, '-shared', '-fPIC', `${LLD}`], works: LLD })),
  ];
  it.each(PACKED.filter(({ works }) => works))('applies the relocations of $flags', ({ flags }) => {
    const machine = new Machine();
    machine.define('scale', { args: ['f64'], returns: 'f64' }, (x) => 8 * x);
    const program = machine.load(readFileSync(compile('clang', `${ROOT}test/elf/kernel.c`, folder(), flags)));
    expect(program.function('weigh', { args: ['i32'], returns: 'f64' })(1)).toBe(3.1);
    expect(program.function('initial', { args: ['i32'], returns: 'i32' })(2)).toBe('t'.charCodeAt(0));
    expect(call(program, 'next')).toBe(20);
  });

  it('refuses REL in an object file by name', () => {
    const file = readFileSync(compileText('gcc', 'int n; int get(void) { return n; }', folder(), ['-c']));
    const [table, count] = [Number(file.readBigUInt64LE(40)), file.readUInt16LE(60)];
    for (let at = table + 4; at < table + 64 * count; at += 64)
      if (file.readUInt32LE(at) === 4) file.writeUInt32LE(9, at);
    expect(() => new Machine().load(file)).toThrow('REL relocations');
  });
});

it.each([readCrel, readAndroidRela, readRelr])(
  'reads any bytes as a packed table, or says that they are damaged',
  (read) => {
    const bytes = fc.array(fc.oneof(fc.nat(16), fc.nat(255)), { maxLength: 60 });
    const property = fc.property(bytes, (body) => {
      const table = Uint8Array.of(...(read === readAndroidRela ? Buffer.from('APS2') : []), ...body);
      try {
        expect(read(new Reader(table, 'a table'), 100).length).toBeLessThanOrEqual(100);
      } catch (error) {
        if (!(error instanceof ElfError)) throw error;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  },
);
