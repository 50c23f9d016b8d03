import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { CLI, execute, ROOT, svejit } from '../support/command.js';
import { CAT, COPY, EXIT, executable, OPENAT, systemCall, WRITE } from '../support/executable.js';
import { scratchFolders } from '../support/toolchain.js';

const folder = scratchFolders();

function file(contents: Uint8Array | string, name = 'program'): string {
  const path = join(folder(), name);
  writeFileSync(path, contents);
  return path;
}

const program = (source: string) => file(executable(source));
const patched = (bytes: Record<number, number>) => file(Object.assign(executable('nop'), bytes));
const start = (args: string[]) => spawn(process.execPath, [CLI, ...args]);

const EXIT_WITH_VL = `rdvl x0, 1\nlsr x0, x0, 4\n${systemCall(EXIT)}`;
const GREET = `${systemCall(WRITE, 1, 'text', 3)}\nb next\ntext: .ascii "hi\\n\\0"\nnext:\n`;

describe('bad input', () => {
  it.each<[string, () => string[], RegExp]>([
    ['a missing file', () => ['run', 'none'], /none: no such file/],
    ['a directory', () => ['run', folder()], /is a directory/],
    ['a device that never ends', () => ['run', '/dev/zero'], /longer than 256 MiB/],
    ['an empty file', () => ['disasm', file('')], /it is empty/],
    ['a script', () => ['run', file('#!/bin/sh\n')], /it is a script/],
    ['a truncated file', () => ['run', file(executable('nop').subarray(0, 200))], /truncated/],
    ['an x86 file', () => ['run', patched({ 18: 62 })], /for x86-64/],
    ['a 32-bit file', () => ['run', patched({ 4: 1, 18: 40 })], /32-bit/],
    ['a big-endian file', () => ['run', patched({ 5: 2 })], /big-endian/],
    ['an object file', () => ['run', patched({ 16: 1 })], /object file.*link it/],
    ['a program larger than memory', () => ['run', patched({ 108: 1 })], /--memory/],
    ['a name with an escape code', () => ['run', 'a\x1b[2J\nb'], /a\\u\{1b\}\[2J\\u\{a\}b/],
    ['a length in bytes', () => ['run', '--vl', '64', 'x'], /--vl is in bits/],
    ['a length that is no number', () => ['run', '--vl', 'wide', 'x'], /not 'wide'/],
    ["QEMU's length in bits", () => ['-cpu', 'max,sve-default-vector-length=100', 'x'], /in bytes/],
    ['lengths that contradict', () => ['-cpu', 'max,sve512=on,sve256=off', 'x'], /contradict/],
    ['an unknown CPU', () => ['-cpu', 'toString', 'x'], /must be one of a64fx/],
    ['an unknown property', () => ['-cpu', 'max,mte=on', 'x'], /'mte=on' is not supported/],
    ['an unknown feature', () => ['--features', '-sev2', 'x'], /feature must be one of/],
    ['an unknown engine', () => ['--engine', 'fast', 'x'], /auto, jit, interp, check/],
    ['an unknown option', () => ['run', '--stat', 'x'], /Did you mean --stats/],
    ['no program', () => ['run'], /missing required argument/],
    ['a size with no unit', () => ['--memory', '512', 'x'], /from 1M to 3.5G/],
    ['a timeout of nothing', () => ['--timeout', '0', 'x'], /above 0/],
    ['a setting with no value', () => ['-E', 'NAME', 'x'], /NAME=VALUE/],
    ['a sysroot that is a file', () => ['-L', CLI, program('nop')], /not a directory/],
    ['a word without --hex', () => ['disasm', '65a20020'], /needs --hex/],
    ['text after --hex', () => ['asm', '--hex', 'nop'], /standard input/],
    ['a word that is too long', () => ['disasm', '--hex', '123456789'], /up to 8 hex digits/],
  ])('names %s in one line', (_, args, cause) => {
    const { status, stdout, stderr } = svejit(args());
    expect(stderr).toMatch(/^svejit: .*\n$/);
    expect(stderr).toMatch(cause);
    expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
  });
});

describe('options', () => {
  it('prints its version and its help', () => {
    const { version } = JSON.parse(readFileSync(`${ROOT}package.json`, 'utf8'));
    expect(svejit(['--version'])).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' });
    expect(svejit([]).stdout).toMatch(/Usage: svejit.*run.*disasm/s);
    expect(svejit(['run', '--help']).stdout).toContain('--max-instructions');
  });

  it.each([
    [[], 512],
    [['run', '--vl', '384'], 384],
    [['--vl=2048'], 2048],
    [['run', '--cpu', 'neoverse-v1'], 256],
    [['--cpu', 'neoverse-v1', '--vl', '1024'], 1024],
    [['--argv0', '-cpu', '-cpu', 'max,sve128=on'], 128],
  ])('takes the vector length from %j', (args, bits) => {
    expect(svejit([...args, program(EXIT_WITH_VL), '--vl', '640']).status).toBe(bits / 128);
  });

  it('names the feature that an instruction needs', () => {
    const sve2 = program(`sqcadd z0.s, z0.s, z1.s, 90\n${systemCall(EXIT, 0)}`);
    expect(svejit([sve2]).status).toBe(0);
    for (const args of [
      ['--features', '-sve2'],
      ['--cpu', 'a64fx'],
    ]) {
      expect(svejit([...args, sve2])).toMatchObject({
        status: 132,
        stderr: expect.stringMatching(/sqcadd.*feature sve2/),
      });
    }
  });

  it('warns of a bad MOVPRFX pair, and with --strict stops at it', () => {
    // movprfx z0, z1; add z2.s, p0/m, z2.s, z3.s
    const pair = program(`.inst 0x0420bc20, 0x04800062\n${systemCall(EXIT, 5)}`);
    expect(svejit([pair])).toMatchObject({ status: 5, stderr: expect.stringContaining('MOVPRFX') });
    expect(svejit(['--strict', pair]).status).toBe(132);
  });

  it('ends stderr with the counts, after a trace and after a fault', () => {
    const { status, stdout, stderr } = svejit(['-strace', '--stats', program(`${GREET}mov x1, 8\nldr x0, [x1]`)]);
    const lines = stderr.trimEnd().split('\n');
    expect(lines[0]).toMatch(/^\d+ write\(1, 0x\w+, 3\) = 3$/);
    expect(lines[1]).toMatch(/address 0x8 at pc 0x401020: ldr x0, \[x1\]/);
    expect(JSON.parse(lines[2])).toMatchObject({ instructions: 7, translated: expect.any(Number) });
    expect({ status, stdout }).toEqual({ status: 139, stdout: 'hi\n' });
  });

  it('names an unknown system call once', () => {
    const { status, stderr } = svejit([program(`${systemCall(40).repeat(2)}neg x0, x0\n${systemCall(EXIT)}`)]);
    expect(stderr).toBe('svejit: system call 40 (mount) is not supported; the program got ENOSYS\n');
    expect(status).toBe(38);
  });

  it('sets and removes environment variables', () => {
    const source = `${systemCall(OPENAT, -100, 'path', 0)}mov x19, x0\nmov x20, 1\n${COPY}path: .asciz "/proc/self/environ"`;
    const { stdout } = svejit(['-E', 'A=1,2,B=3', '-U', 'C', program(source)], { env: { A: '0', C: '4', D: '5' } });
    expect(stdout).toBe('A=1,2\0D=5\0B=3\0');
  });
});

describe('disasm', () => {
  const listing = '8b020020  add x0, x1, x2\nffffffff  .inst 0xffffffff\n';

  it('takes words from its arguments, from stdin and from a file', () => {
    expect(svejit(['disasm', '--hex', '0x8B020020', 'ffffffff']).stdout).toBe(listing);
    expect(svejit(['disasm', '--hex'], { input: '\ufeff8b020020,\r\nffffffff\r\n' }).stdout).toBe(listing);
    expect(svejit(['disasm', program('.inst 0x8b020020, 0xffffffff')]).stdout.slice(-listing.length)).toBe(listing);
  });
});

describe('a runaway program', () => {
  it('ends at --max-instructions, exactly', () => {
    const { status, stderr } = svejit(['--max-instructions', '123457', '--stats', program('b .')]);
    expect(stderr).toMatch(/after 123457 instructions at pc 0x401000.*\n\{"instructions":123457,/);
    expect(status).toBe(124);
  });

  it.each([
    ['spins', 'b .'],
    ['waits for input', CAT],
    ['waits for a reader', `sub sp, sp, 0x10000\nagain: ${systemCall(WRITE, 1, 'sp', 0x10000)}b again`],
  ])('ends at --timeout while it %s', async (_, source) => {
    const child = start(['--timeout', '0.2', program(source)]);
    expect(await once(child, 'exit')).toEqual([124, null]);
  });

  it.each([
    ['spins', 'b .'],
    ['waits for input', CAT],
  ])('ends at Ctrl-C while it %s, and still prints its counts', async (_, source) => {
    const child = start(['--stats', program(GREET + source)]);
    await once(child.stdout, 'data');
    child.kill('SIGINT');
    const [stderr, exit] = await Promise.all([child.stderr.toArray(), once(child, 'exit')]);
    expect(stderr.join('')).toMatch(/^svejit: stopped at pc .*SIGINT.*\n\{"instructions"/);
    expect(exit).toEqual([null, 'SIGINT']);
  });
});

describe('streams', () => {
  const data = Buffer.from(Uint32Array.from({ length: 1 << 20 }, (_, index) => Math.imul(index, 0x9e3779b1)).buffer);
  const shell = (script: string, ...args: string[]) =>
    execute('sh', ['-c', `svejit() { "$NODE" "$CLI" "$@"; }; ${script}`, 'sh', ...args], {
      env: { ...process.env, NODE: process.execPath, CLI },
      cwd: folder(),
    });

  it('pass binary data whole, from a slow writer to a slow reader', async () => {
    const child = start([program(CAT)]);
    child.stdin.write(data.subarray(0, 10));
    await sleep(300);
    child.stdin.end(data.subarray(10));
    await sleep(300);
    expect(Buffer.concat(await child.stdout.toArray()).equals(data)).toBe(true);
  });

  it("pass it through a shell's pipes", () => {
    const { status } = shell('cat "$2" | svejit "$1" | { sleep 0.5; cmp - "$2"; }', program(CAT), file(data));
    expect(status).toBe(0);
  });

  it('pass it through a named pipe', () => {
    const source = `${systemCall(OPENAT, -100, 'path', 0)}mov x19, x0\nmov x20, 1\n${COPY}path: .asciz "pipe"`;
    const script = 'mkfifo pipe; { sleep 0.5; cat "$2" > pipe; } & svejit "$1" | cmp - "$2"';
    expect(shell(script, program(source), file(data)).status).toBe(0);
  });

  it('end the program quietly when the reader has gone', () => {
    const { stderr } = shell('{ svejit "$1" < "$2"; echo $? >&2; } | head -c 1', program(CAT), file(data));
    expect(stderr).toBe('141\n');
  });

  it('share their position in a file with other processes', () => {
    const path = file('');
    const fd = openSync(path, 'w');
    const tellsPosition = program(`${GREET}${systemCall(62, 1, 0, 1)}${systemCall(EXIT)}`);
    const statuses = [1, 2].map(() => svejit([tellsPosition], { stdio: ['ignore', fd, fd] }).status);
    closeSync(fd);
    expect(statuses).toEqual([3, 6]);
    expect(readFileSync(path, 'utf8')).toBe('hi\nhi\n');
  });
});
