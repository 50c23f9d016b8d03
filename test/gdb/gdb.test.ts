// The command under the real gdb-multiarch, on a port that the command chooses.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { assemble, Machine } from '../../src/index.js';
import { serveGdb } from '../../src/node.js';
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

describe.skipIf(!hasGdb)('serveGdb', () => {
  it('steps, breaks, watches and stops at a fault in a bare machine, and leaves it there', async () => {
    const machine = new Machine({ vl: 256 });
    machine.memory.map(0x10000, 0x1000, 'rwx');
    const { bytes } = assemble(
      'mov x1, 0x10000; index z0.s, 1, 1; 1: add x0, x0, 1; cmp x0, 4000; b.ne 1b; str x0, [x1, 0x800]; ldr x2, [x0]',
    );
    machine.memory.write(0x10000, bytes);
    machine.cpu.pc = 0x10000;
    const commands = [
      'stepi 3',
      'p $z0.s.u',
      'break *0x10014',
      'c',
      'p $x0',
      'watch *(int *)0x10800',
      'c',
      'c',
      'set $x5 = 9',
      'detach',
    ];
    let gdb: ReturnType<typeof start>;
    const onListening = (port) => {
      gdb = start('gdb-multiarch', [
        '-batch',
        '-nx',
        ...[`target remote 127.0.0.1:${port}`, ...commands].flatMap((line) => ['-ex', line]),
      ]);
    };
    await serveGdb(machine, { port: 0, onListening });
    await gdb.closed;
    expect(gdb.text).toMatch(
      /\{1, 2, 3, 4, 5, 6, 7, 8\}.*\$2 = 4000.*New value = 4000.*unmapped address 0xfa0.*SIGSEGV/s,
    );
    expect([machine.cpu.pc, machine.cpu.x[5], machine.step().reason]).toEqual([0x10018, 9n, 'fault']);
    await expect(serveGdb(machine, { port: -1 })).rejects.toThrow('port must be a number from 0 to 65535');
  });
});

describe.skipIf(!hasGdb || !hasGcc)('GDB', () => {
  it('has the pid, mappings, system calls and siginfo, keeps the order of signals, and detaches past a BRK', async () => {
    const program = build(
      `#include <signal.h>
      #include <stdio.h>
      #include <sys/mman.h>
      #include <unistd.h>
      char *wild = (char *)0xdeadbeefdeadbeef;
      static void handler(int signal, siginfo_t *info, void *context) { printf("%d ", info->si_value.sival_int); }
      int main(void) {
        mmap((void *)0x20000000, 0x30000, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0);
        usleep(1000);
        sigset_t set;
        sigemptyset(&set), sigaddset(&set, 40), sigprocmask(SIG_BLOCK, &set, 0);
        sigaction(40, &(struct sigaction){ .sa_sigaction = handler, .sa_flags = SA_SIGINFO }, 0);
        for (int i = 1; i <= 3; i++) sigqueue(getpid(), 40, (union sigval){ i });
        sigprocmask(SIG_UNBLOCK, &set, 0);
        asm volatile("brk 0xf000");
        printf("went on as %d\\n", getpid());
      }`,
      '-static',
    );
    const { status, said, printed, values } = await debug(
      [program],
      [
        ...[
          'catch syscall 115',
          'c',
          'p $x8',
          'c',
          'p $x0',
          'delete',
          'info proc mappings',
          'info inferiors',
          'p wild',
        ],
        ...[
          'c',
          'p $_siginfo._sifields._rt.si_sigval.sival_int',
          'handle SIG40 nostop noprint pass',
          'c',
          'set $pc += 4',
          'detach',
        ],
      ],
    );
    const [, pid] = printed.match(/1 2 3 went on as (\d+)/) ?? [printed];
    expect([status, values]).toEqual([0, ['115', '0', expect.stringContaining('Cannot access memory'), '1']]);
    expect(said).toMatch(
      new RegExp(`call to syscall.*returned from syscall.*20000000 +0x0*20030000 .* r--p.*process ${pid} `, 's'),
    );
  });

  it('hears of the exit while a child goes on', async () => {
    // The child waits for GDB to have gone.
    const flag = join(folder(), 'flag');
    const source = `#include <unistd.h>\nint main(void) { if (fork()) return 3; while (access("${flag}", 0)) usleep(9999); }`;
    const { status, said } = await debug([build(source, '-static')], ['c', `shell touch ${flag}`]);
    expect([status, said]).toEqual([3, expect.stringContaining('exited with code 03')]);
  });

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

  it("shows and changes SME's registers", async () => {
    const source = `int main(void) {
      long last;
      asm volatile(".arch_extension sme; smstart; msr tpidr2_el0, %1; ptrue p0.b; index z0.b, 0, 1; mov w12, 2;"
        "mov za0h.b[w12, 0], p0/m, z0.b; .global inside; inside: mov z0.b, p0/m, za0v.b[w12, 0];"
        "lastb %w0, p0, z0.b; smstop" : "=r"(last) : "r"(16L) : "x12");
      return last; }`;
    const prints = ['$svcr', '$svg', '$tpidr2', '$za[2][200] + 0', 'sizeof $zt0'].map((what) => `print ${what}`);
    const commands = ['break *inside', 'continue', ...prints, 'set $za[255][2] = 42', 'continue'];
    const { status, said, values } = await debug(['--svl', '2048', build(source, '-static')], commands);
    expect([status, values], said).toEqual([42, ['3', '32', '(void *) 0x10', '200', '64']]);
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
