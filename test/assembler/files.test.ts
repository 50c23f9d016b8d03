import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Machine } from '../../src/index.js';
import { ROOT, svejit } from '../support/command.js';
import { COMPILERS, compile, hasGcc, scratchFolders } from '../support/toolchain.js';

const folder = scratchFolders();

function saved(contents: string | Uint8Array, name = 'program.s'): string {
  const path = join(folder(), name);
  writeFileSync(path, contents);
  return path;
}

describe('the command', () => {
  it('lists the words of assembly', () => {
    const stdout = '04a20020  add z0.s, z1.s, z2.s\nd65f03c0  ret\n';
    const input = 'ADD Z0.S,Z1.S,Z2.S\r\nret\r\n.data\r\n.word 1';
    expect(svejit(['asm', '--hex'], { input })).toEqual({ status: 0, stdout, stderr: '' });
    expect(svejit(['asm', saved(Buffer.from(`\ufeff${input}`, 'utf16le'))]).stdout).toBe(stdout);
  });

  it('runs assembly from _start or main', () => {
    expect(svejit(['run', '--vl', '384', saved('_start: cntw x0; mov x8, 93; svc 0')]).status).toBe(12);
    expect(svejit(['run', saved('main: add w0, w0, 40; ret'), 'argument']).status).toBe(42);
  });

  it('runs a program with a subsection from main', () => {
    const source = 'main: b 1f\n.subsection 1\n1: mov w0, 7\nb 2f\n.previous\n2: ret';
    expect(svejit(['run', saved(source)]).status).toBe(7);
  });

  it('lists a source that needs a linker as its object file, and says so', () => {
    expect(svejit(['asm', '--hex'], { input: 'bl puts' })).toMatchObject({
      stdout: '94000000  bl #0\n',
      stderr: expect.stringContaining("does not define 'puts'"),
    });
    expect(svejit(['asm', '--hex'], { input: 'add x0, x0, typo' })).toMatchObject({ status: 1, stdout: '' });
  });

  it('refuses to list a huge program', () => {
    expect(svejit(['asm', saved('ret\n.space 250000000')]).stderr).toContain('lists at most 4 MiB');
  });

  it('finds an include beside its source, and names both places of a mistake', () => {
    const path = saved('.include "defs.inc"\nmain: give 7\ngive x');
    writeFileSync(join(dirname(path), 'defs.inc'), '.macro give n\n mov w0, \\n\n ret\n.endm');
    expect(svejit(['run', path]).stderr).toMatch(/defs\.inc:2:2: .* 'give', called at .*program\.s:3\)/);
  });

  it.skipIf(!hasGcc)('runs the C preprocessor on a .S file', () => {
    const path = saved('#ifdef __aarch64__\n#define ONE 1\n#endif\nmain: mov w0, ONE + MORE\nret', 'program.S');
    expect(svejit(['run', path], { env: { ...process.env, CPPFLAGS: '-DMORE=4' } }).status).toBe(5);
    expect(svejit(['asm', '-DMORE=[', path]).stderr).toMatch(/program\.S:4:/);
    expect(svejit(['run', path], { env: { PATH: '' } }).stderr).toContain('it needs a C preprocessor');
  });

  it.each([
    ['main:\n  ptrue p16.s', /^svejit: .*program\.s:2:9: expected p0 to p15.*\n$/],
    ['nop', /needs a label _start or main/],
  ])('says what is wrong with %j', (source, message) => {
    expect(svejit(['run', saved(source)])).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
  });
});

describe.skipIf(COMPILERS.length === 0)("a compiler's assembly", { timeout: 60_000 }, () => {
  it.each(COMPILERS.flatMap((compiler) => ['-O0', '-O3 -g -fPIC'].map((flags) => [compiler, flags] as const)))(
    'runs, from %s %s',
    (compiler, flags) => {
      const path = compile(compiler, `${ROOT}test/assembler/kernel.c`, folder(), ['-S', ...flags.split(' ')]);
      const machine = new Machine({ vl: 256, memoryLimit: 1 << 24 });
      const program = machine.load(readFileSync(path));
      const pick = program.function('pick', { args: ['i32', 'i32'], returns: 'i32' });
      expect([2, 1, 55, 55, 0, 55, 0].map((x, which) => pick(which, x))).toEqual([2000006, 34, 5, 48, 5, 7, -1]);

      const x = machine.alloc(Float32Array, 11).fill(4);
      program.function('scale', { args: ['ptr', 'i64'], returns: 'void' })(x, 10);
      expect([...x]).toEqual([...new Array(10).fill(6), 4]);
    },
  );

  it.each(COMPILERS.flatMap((compiler) => ['-O0', '-O3 -g -fPIC'].map((flags) => [compiler, flags] as const)))(
    "gives its own assembler's words for C++, from %s %s, as do its listings",
    (compiler, flags) => {
      const build = (step) =>
        compile(compiler, `${ROOT}test/assembler/shapes.cc`, folder(), [step, ...flags.split(' ')]);
      const [source, object] = [build('-S'), build('-c')];
      const expected = svejit(['disasm', object]).stdout;
      const demangled = execFileSync('aarch64-linux-gnu-c++filt', { input: readFileSync(source) });
      const listing = execFileSync('aarch64-linux-gnu-objdump', ['-drC', object]);
      expect(expected).toContain('ret');
      for (const input of [readFileSync(source), demangled, listing])
        expect(svejit(['asm', '--hex', '--object'], { input })).toEqual({ status: 0, stdout: expected, stderr: '' });
    },
  );
});
