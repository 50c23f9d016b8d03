// The command under the real gdb-multiarch, on a port that the command chooses.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { CLI, checkNoRefusal, ROOT, svejit } from '../support/command.js';
import { compile, compileText, hasGcc, hasGdb, scratchFolders } from '../support/toolchain.js';

const folder = scratchFolders();

function start(command: string, args: string[]) {
  const child = spawn(command, args, {
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { ...process.env, DEBUGINFOD_URLS: '' },
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const run = { child, text: '', closed: once(child, 'close') };
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (piece) => Object.assign(run, { text: run.text + piece }));
  return run;
}

/** `interruptAt` is what the program prints when it is time for Ctrl-C. */
async function debug(args: string[], commands: string[], interruptAt?: string) {
  const guest = start(process.execPath, [CLI, '--timeout', '200', '--stats', '-g', '0', ...args]);
  await once(guest.child.stderr, 'data');
  const [connect] = guest.text.match(/target remote 127\.0\.0\.1:\d+/) ?? [guest.text];
  const gdb = start('gdb-multiarch', [
    '-batch',
    '-nx',
    ...[connect, ...commands].flatMap((line) => ['-ex', line]),
    args.at(-1) as string,
  ]);
  if (interruptAt)
    guest.child.stdout.on('data', (piece) => String(piece).includes(interruptAt) && gdb.child.kill('SIGINT'));
  const [[status]] = await Promise.all([guest.closed, gdb.closed]);
  checkNoRefusal(guest.text);
  return { status, said: gdb.text, printed: guest.text, values: gdb.text.match(/(?<=^\$\d+ = ).*/gm) };
}

function translatedShare(printed: string) {
  const { instructions, translated } = JSON.parse(printed.trim().split('\n').at(-1) as string);
  return translated / instructions;
}

const build = (source: string, ...flags: string[]) => compileText('gcc', source, folder(), ['-g', '-O0', ...flags]);

describe.skipIf(!hasGdb || !hasGcc)('GDB', () => {
  it('breaks, sets a lane, steps, watches and sees the exit of a position-independent program', async () => {
    const program = compile('gcc', `${ROOT}test/profile/lanes.c`, folder(), ['-O3', '-g', '-DN=3', '-DINLINING=noipa']);
    const script = `break poly; continue; print $vg
      set $z30.s.f[7] = 2.5; set $before = $pc; stepi; print $pc - $before; print $z30.s.f; delete
      set var 'lanes.c'::x[2] = 10; watch 'lanes.c'::y[2]; continue; x/i $pc - 4; print/x $p1; print sizeof $ffr; delete
      break exit; continue; info sharedlibrary; continue`;
    const { status, said, values } = await debug(['--vl', '256', program], script.split(/[;\n] +/));
    expect(values, said).toEqual(['4', '4', '{0, 0, 0, 0, 0, 0, 0, 2.5}', '{0x11, 0x1, 0x0, 0x0}', '4']);
    expect(said).toMatch(
      /Breakpoint 1, poly \(.*Old value = 0\nNew value = 133456\n.*\tst1w\t.*in exit \(\).*libc\.so\.6.*exited normally/s,
    );
    expect(status).toBe(0);
  });

  it('sees threads, each with its registers, and a deadlock that it interrupts', async () => {
    const source = `#include <pthread.h>\n#include <unistd.h>
      pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
      void *work(void *argument) { write(1, "stuck", 5); pthread_mutex_lock(&lock); return 0; }
      int main(void) { pthread_t t; pthread_mutex_lock(&lock); pthread_create(&t, 0, work, (void *)7); pthread_join(t, 0); }`;
    const commands = [
      'break work',
      'continue',
      'print $_thread',
      'print argument',
      'continue',
      'thread apply all backtrace',
      'kill',
    ];
    const { status, said, values } = await debug([build(source, '-static', '-pthread')], commands, 'stuck');
    expect(values, said).toEqual(['2', '(void *) 0x7']);
    expect(said).toMatch(/received signal SIGINT.*Thread 2 .* work \(argument=0x7\).*Thread 1 .* in main \(\)/s);
    expect(status).toBe(137);
  });

  it('steps over a line that loops, at full speed, and while another thread runs the same line', async () => {
    const source = `#include <pthread.h>\nvolatile long sum, turns; long twice(long n) { return 2 * n; }
      void *work(void *wanted) {
        while (turns < (long)wanted) sum++;
        return (void *)turns++;
      }
      int main(void) {
        for (long i = 0; i < 3000000; i++) sum += i;
        sum = twice(sum);
        pthread_t t; pthread_create(&t, 0, work, 0);
        work((void *)1);
      }`;
    const script =
      'break main; continue; next; print sum; step; print n; break work if wanted; continue; next; print turns; frame; continue';
    const { status, said, printed, values } = await debug([build(source, '-static', '-pthread')], script.split('; '));
    expect([status, values], said).toEqual([0, ['4499998500000', '4499998500000', '1']]);
    expect(said).toMatch(/#0 +work \(wanted=0x1\) at \S+:5\n/);
    expect(translatedShare(printed)).toBeGreaterThan(0.9);
  });

  it('stops at signals, passes them on, and calls functions', async () => {
    const source = `#include <signal.h>\nint seen; void on(int signal) { seen = signal; } int twice(int n) { return 2 * n; }
      int main(void) { signal(SIGUSR1, on); raise(SIGUSR1); return *(int *)8; }`;
    const { status, said, values } = await debug(
      [build(source, '-static')],
      ['continue', 'continue', 'print twice(seen)', 'continue'],
    );
    expect(said).toMatch(
      /signal SIGUSR1.*read from unmapped address 0x8.*received signal SIGSEGV.*terminated with signal SIGSEGV/s,
    );
    expect([status, values]).toEqual([139, ['20']]);
  });

  it('follows a change of vector length, and lets the program go on when it detaches', async () => {
    const source =
      '#include <sys/prctl.h>\nvoid changed(void) {} int main(void) { prctl(PR_SVE_SET_VL, 128); changed(); return 5; }';
    const commands = ['break changed', 'continue', 'print $vg', 'unset tdesc filename', 'print sizeof $z0', 'detach'];
    const { status, said, values } = await debug([build(source, '-static')], commands);
    expect([status, values], said).toEqual([5, ['16', '128']]);
    expect(said).toContain('the vector length is now 1024 bits');
  });

  it('has V registers on a core without SVE', async () => {
    const commands = ['set $v1.d.f[1] = 1.5', 'stepi', 'print $v1.d.f', 'continue'];
    const { status, said, values } = await debug(
      ['--features', '-sve', build('int main(void) { return 9; }', '-static', '-march=armv8-a')],
      commands,
    );
    expect([status, values], said).toEqual([9, ['{0, 1.5}']]);
  });
});

it('refuses a port that is none, or is taken', async () => {
  const program = `${ROOT}examples/sweep/assumes-512.s`;
  expect(svejit(['-g', '65536', program]).stderr).toContain('-g takes a port');
  const server = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const { port } = server.address() as { port: number };
  expect(svejit(['-g', `${port}`, program])).toMatchObject({
    status: 1,
    stderr: `svejit: port ${port} cannot be opened: it is in use\n`,
  });
});

it.each(['SIGINT', 'SIGTERM', 'SIGHUP'] as const)('ends at %s while it waits for GDB', async (signal) => {
  const guest = start(process.execPath, [CLI, '-g', '0', `${ROOT}examples/sweep/assumes-512.s`]);
  await once(guest.child.stderr, 'data');
  guest.child.kill(signal);
  expect(await guest.closed).toEqual([null, signal]);
});
