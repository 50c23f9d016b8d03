import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { CLI, execute, ROOT, svejit } from '../support/command.js';
import { compile, hasDeno, hasGcc, scratchFolders } from '../support/toolchain.js';
import { foldedStacks, guestSide } from './support.js';

const newFolder = scratchFolders();
const EXAMPLE = `${ROOT}examples/sweep/assumes-512.s`;
const EXIT = 'mov x8, #93; svc #0';

function program(source: string) {
  const path = join(newFolder(), 'program.s');
  writeFileSync(path, source);
  return path;
}

const readJson = (path: string) => JSON.parse(readFileSync(path, 'utf8'));

function profiled(...args: string[]) {
  const json = join(newFolder(), 'profile.json');
  return { ...svejit(['profile', '--json', json, ...args]), profile: readJson(json) };
}

describe('svejit profile', () => {
  it('leaves stdout to the program, and writes a table and its files', () => {
    const [html, stacks] = ['a.html', 'a.json'].map((name) => join(newFolder(), name));
    const { status, stdout, stderr, profile } = profiled('--html', html, '--speedscope', stacks, '--stats', EXAMPLE);
    expect([status, stdout]).toEqual([0, '5050\n']);
    expect(stderr).toMatch(/94 instructions at VL 512\n.*not hardware cycles.*\n\{"instructions":94,[^\n]*\n$/s);
    expect(profile).toMatchObject({ version: 1, mnemonics: { whilelo: 7, udiv: 4, svc: 2 } });
    expect(readFileSync(html, 'utf8')).toContain('uaddv d0, p0, z0.s');
    expect(readJson(stacks).profiles[0].weights).toEqual([59, 35]);
  });

  it('writes the profile when the program faults', () => {
    const { status, profile } = profiled(program('_start: mov x0, #8; nop; ldr x1, [x0]'));
    expect([status, profile.mnemonics]).toEqual([139, { mov: 1, nop: 1 }]);
  });

  it('writes the profile at Ctrl-C', async () => {
    const json = join(newFolder(), 'profile.json');
    const path = program('_start: mov x0, #1; mov x1, sp; mov x2, #1; mov x8, #64; svc #0; 1: b 1b');
    const child = spawn(process.execPath, [CLI, 'profile', '--timeout', '100', '--json', json, path]);
    await once(child.stdout, 'data');
    child.kill('SIGINT');
    expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
    expect(readJson(json).mnemonics).toMatchObject({ mov: 4, svc: 1 });
  });

  it('says why nothing was counted', () => {
    expect(svejit(['profile', '--function', 'prnt', EXAMPLE]).stderr).toMatch(/^svejit: .*no function named 'prnt'\n$/);
    expect(svejit(['profile', '--markers', EXAMPLE]).stderr).toContain('0x2520e020');
  });

  it('refuses a file that it cannot write before it runs anything', () => {
    const path = join(newFolder(), 'absent/profile.html');
    expect(svejit(['profile', '--html', path, EXAMPLE])).toEqual({
      status: 1,
      stdout: '',
      stderr: `svejit: ${path}: no such directory\n`,
    });
  });

  it.skipIf(!hasGcc)('gives each thread its own stack, with the same counts in every engine', () => {
    const source = join(newFolder(), 'threads.c');
    writeFileSync(
      source,
      `#include <pthread.h>
       __attribute__((noipa)) int leaf(int n) { return 3 * n; }
       __attribute__((noipa)) void *work(void *p) { long sum = 0; for (int i = 0; i < 20000; i++) sum += leaf(i); return (void *)sum; }
       int main(void) { pthread_t t; pthread_create(&t, 0, work, 0); work(0); pthread_join(t, 0); }`,
    );
    const path = compile('gcc', source, newFolder(), ['-static', '-pthread']);
    const [first, second] = ['interp', 'auto'].map(
      (engine) => profiled('--engine', engine, '--function', 'work', path).profile,
    );
    expect(guestSide(second)).toEqual(guestSide(first));
    const leaves = Object.entries(foldedStacks(second)).filter(([stack]) => stack.endsWith('leaf'));
    expect(leaves.map(([stack, count]) => [stack.split(';').slice(-3).join(), count]).sort()).toEqual([
      ['main,work,leaf', 40_000],
      ['start_thread,work,leaf', 40_000],
    ]);
  });
});

describe('svejit run', () => {
  it('traces registers and memory', () => {
    const path =
      program(`_start: ptrue p0.s, vl2; index z1.s, #1, #1; adr x1, cell; st1w z1.s, p0, [x1]; cmp x1, x1; ${EXIT}
      .data; cell: .zero 16`);
    const { stderr } = svejit(['run', '--vl', '128', '--trace-memory', path]);
    expect(stderr).toMatch(
      /^<_start>:\n.*ptrue p0.s, vl2 +p0.s=1100\n.*z1.s=\[00000001 00000002 00000003 00000004\]\n/,
    );
    expect(stderr).toMatch(
      /st1w .*\n +write 0x\w+0 {2}0x00000001\n +write 0x\w+4 {2}0x00000002\n.*cmp x1, x1 +nzcv=-ZC-\n/,
    );
    expect(svejit(['run', '--trace', path]).stderr).not.toContain('write');
    expect(svejit(['run', '--trace', '--engine', 'jit', path]).stderr).toContain('cannot go with --engine jit');
  });

  it('dumps generated code', () => {
    const folder = join(newFolder(), 'js');
    expect(svejit(['run', '--engine', 'jit', '--no-wasm', '--dump-js', folder, EXAMPLE]).status).toBe(0);
    const name = readdirSync(folder).sort()[0];
    expect(readFileSync(join(folder, name), 'utf8')).toMatch(/^function _start\$.*\/\/ \w+ {2}whilelo p0.s, x1, x2\n/s);
  });
});

describe('svejit sweep', () => {
  it('finds the bug in the example that assumes 512 bits', () => {
    const { status, stdout, stderr } = svejit(['sweep', EXAMPLE]);
    expect(status).toBe(1);
    // At 128 bits it adds the first four of each sixteen.
    expect(stdout).toContain('VL 128 differs from VL 512:\n  stdout, line 1\n     512: 5050\n     128: 1414\n');
    expect(stdout.match(/differs from/g)).toHaveLength(4);
    expect(stderr).toContain('5 of 5');
  });

  it('passes the mended example at all 16 lengths', () => {
    const path = program(readFileSync(EXAMPLE, 'utf8').replace('add     x1, x1, #16', 'incw x1'));
    const { status, stdout } = svejit(['sweep', '--vl', 'all', path]);
    expect(status).toBe(0);
    expect(stdout.match(/ same\n/g)).toHaveLength(16);
    // 45 instructions and 7 for each vector: 25 of them at 128 bits, and 13 at 256.
    expect(stdout).toMatch(/ 128 +220 +1\.00 +100% .*\n 256 +136 +0\.62 /);
  });

  it('gives every run the input, and compares exit statuses', () => {
    const path = program(
      `_start: mov x1, sp; mov x2, #1; mov x8, #63; svc #0; ldrb w0, [sp]; cntd x1; add x0, x0, x1, lsr #3; ${EXIT}`,
    );
    const { status, stdout } = svejit(['sweep', '--vl', '512,128,256', '--jobs', '1', path], { input: 'A' });
    expect(status).toBe(1);
    expect(stdout).toMatch(/same\n.*\n\nVL 512 differs from VL 128:\n {2}exit status 66, not 65\n\nCompared: /);
  });

  it('does not pass runs that were cut short', () => {
    const { status, stdout } = svejit(['sweep', '--vl', '128', '--max-instructions', '5', EXAMPLE]);
    expect([status, stdout]).toEqual([1, expect.stringContaining('cut short')]);
  });

  it('fails when every run dies alike, and writes JSON', () => {
    const [path, json] = [program('_start: sqrdcmlah z0.s, z1.s, z2.s, #0'), join(newFolder(), 'sweep.json')];
    const { status, stdout } = svejit(['sweep', '--cpu', 'a64fx', '--vl', '128,512', '--json', json, path]);
    expect([status, stdout]).toEqual([1, expect.stringContaining('VL 128 died of a signal: undefined instruction')]);
    const runs = [128, 512].map((vl) => ({ vl, result: 'died', status: 132 }));
    expect(readJson(json)).toMatchObject({ version: 1, passed: false, runs });
  });

  it.skipIf(!hasDeno)('works under Deno', () => {
    const env = { ...process.env, DENO_NO_UPDATE_CHECK: '1' };
    const { status, stdout } = execute('deno', ['run', '-A', CLI, 'sweep', '--vl', '128,512', EXAMPLE], { env });
    expect([status, stdout]).toEqual([1, expect.stringContaining('512: 5050\n     128: 1414\n')]);
  });

  it('fails when --function names nothing', () => {
    const { status, stderr } = svejit(['sweep', '--vl', '128', '--function', 'prnt', EXAMPLE]);
    expect([status, stderr]).toEqual([1, expect.stringContaining("no function named 'prnt'")]);
  });

  it.each([
    [['absent'], 'absent: no such file'],
    [['--vl', '128,64', EXAMPLE], 'is in bits'],
    [['--jobs', '0', EXAMPLE], '--jobs must be'],
  ])('refuses %j in one line', (args, words) => {
    const { status, stderr } = svejit(['sweep', ...args]);
    expect([status, stderr.split('\n')]).toEqual([1, [expect.stringContaining(words), '']]);
  });
});
