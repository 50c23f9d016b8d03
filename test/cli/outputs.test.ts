// What a sweep compares, and that no output is lost or destroys an input.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, readlinkSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { firstDifference } from '../../src/cli/sweep-outputs.js';
import { CLI, execute, svejit } from '../support/command.js';
import { compileText, hasGcc, scratchFolders } from '../support/toolchain.js';

const folder = scratchFolders();

function assembly(text = 'main: mov x0, 0; ret') {
  const cwd = folder();
  writeFileSync(join(cwd, 'a.s'), text);
  return cwd;
}

it.each([
  ['sum 7149.14258\n', 'sum 7149.14307\n', true],
  ['sum 7149.14258\n', 'sum 7159.14258\n', false],
  ['[  9.9999999e-1, 2ms]', '[ 1, 2ms]', true],
  ['1.0000001ms', '1.0ms', true],
  ['0x10000001', '0x10000002', false],
  ['id10000001', 'id10000002', false],
  ['1e999', '2e999', false],
  ['-1.0', '1.0', false],
  ['nan', '1.0', false],
  ['1.0 2.0', '1.0', false],
  ['1.0\n', '1.0', false],
  ['time 1\na\n', 'a\ntime 22\ntime\n', true],
  ['time 1\na\n', 'time 1\n', false],
])('takes %j and %j for the same: %s', (a, b, isSame) => {
  const [own, other] = [a, b].map((text) => ({ start: Buffer.from(text), isWhole: true, digest: text }));
  expect(firstDifference(own, other, { tolerance: 1e-6, ignore: [/^time/] }) === undefined).toBe(isSame);
  expect(firstDifference(own, other, {})).toBeDefined();
});

describe.skipIf(!hasGcc)('a sweep', () => {
  it('allows rounding, leaves out lines, compares files, and says what it compared', () => {
    const cwd = folder();
    const source = `#include <arm_sve.h>\n#include <stdio.h>
      int main(void) { printf("sum %.7f\\ntime %d\\n", 1 + 1e-7 * svcntd(), (int)svcntb()); fprintf(fopen("out.txt", "w"), "%d\\n", (int)svcntw()); }`;
    const program = compileText('gcc', source, cwd, ['-static']);
    const sweep = (...options: string[]) =>
      svejit(['sweep', '--vl', '128,512', '--tolerance', '1e-5', '--ignore', '^time', ...options, program], { cwd });
    const said = 'Compared: stdout, stderr, the exit status; no files (--compare adds one); numbers may differ by a';
    expect(sweep()).toMatchObject({ status: 0, stdout: expect.stringContaining(said) });
    const { status, stdout } = sweep('--compare', 'out.txt', '--compare', 'none.txt');
    expect(status).toBe(1);
    expect(stdout).toContain('  out.txt, line 1\n     512: 16\n     128: 4\n\nnone.txt was written at no length\n');
  });
});

it.skipIf(!existsSync('/proc/self/task'))('leaves no job of a sweep that is killed', async () => {
  const sweep = spawn(process.execPath, [CLI, 'sweep', '--vl', '128', '--timeout', '100', 'a.s'], {
    cwd: assembly('main: b main'),
    stdio: 'ignore',
  });
  const patience = { timeout: 60_000 };
  const job = await vi.waitUntil(
    () => readFileSync(`/proc/${sweep.pid}/task/${sweep.pid}/children`, 'utf8').trim(),
    patience,
  );
  sweep.kill('SIGKILL');
  await once(sweep, 'exit');
  await vi.waitFor(() => expect(() => readlinkSync(`/proc/${job}/exe`)).toThrow('ENOENT'), patience);
});

it.each([
  [['sweep', '--tolerance', '5%'], '--tolerance must be a fraction'],
  [['sweep', '--ignore', '('], '--ignore: Invalid regular expression'],
  [['sweep', '--json', 'a.s'], 'a.s: it is an input of this run'],
  [['profile', '--html', './link'], './link: it is an input of this run'],
  [['run', '-D', 'a.s'], 'a.s: it is an input of this run'],
  [['profile', '--json', 'p', '--html', './p'], 'two outputs cannot go to one file'],
  [['profile', '--measure', 'cycles'], '--measure needs --fail-above'],
])('refuses %s', (args, words) => {
  const cwd = assembly();
  symlinkSync('a.s', join(cwd, 'link'));
  expect(svejit([...args, 'a.s'], { cwd })).toMatchObject({ status: 1, stderr: expect.stringContaining(words) });
  expect([readdirSync(cwd).sort(), readFileSync(join(cwd, 'a.s'), 'utf8')]).toEqual([
    ['a.s', 'link'],
    'main: mov x0, 0; ret',
  ]);
});

it('keeps the old file when a write fails, and writes through a link', () => {
  const cwd = assembly();
  writeFileSync(join(cwd, 'old.html'), 'old');
  symlinkSync('old.html', join(cwd, 'link'));
  const line = [process.execPath, CLI, 'profile', '--html', 'link', 'a.s'];
  const { stderr } = execute('sh', ['-c', 'ulimit -f 2; exec "$@"', 'sh', ...line], { cwd });
  expect(stderr).toContain('link: it would pass the limit on the size of a file');
  expect([readdirSync(cwd).sort(), readFileSync(join(cwd, 'old.html'), 'utf8')]).toEqual([
    ['a.s', 'link', 'old.html'],
    'old',
  ]);
  execute(line[0], line.slice(1), { cwd });
  expect(readFileSync(join(cwd, 'old.html'), 'utf8')).toMatch(/^<!doctype html>/);
});

it('ends a trace when its reader has gone', () => {
  const script = '"$@" 2>&1 | head -n 1; echo $PIPESTATUS';
  const line = [process.execPath, CLI, 'run', '--trace', '--timeout', '100', 'a.s'];
  expect(execute('bash', ['-c', script, 'bash', ...line], { cwd: assembly('main: b main') }).stdout).toBe(
    '<_start>:\n141\n',
  );
});
