// Each program's expected output is Linux's own, from a build for x86-64. Those of frames.c and sme.c are QEMU's.
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { Machine, runLinux } from '../../src/index.js';
import { ROOT, svejit } from '../support/command.js';
import { compile, compileText, hasGcc, scratchFolders } from '../support/toolchain.js';

const folder = scratchFolders();
const latin1 = (bytes: Uint8Array) => Buffer.from(bytes).toString('latin1');

describe.skipIf(!hasGcc).each(['signals', 'frames', 'sme', 'children', 'events', 'sharing', 'pages', 'waits'])(
  '%s.c',
  (name) => {
    const path = `${ROOT}test/linux/kinds/${name}`;
    const expected = readFileSync(`${path}.expected`, 'latin1');
    let program: string;
    beforeAll(() => {
      program = compile('gcc', `${path}.c`, folder(), ['-static', '-pthread']);
    });

    it('from the command', () => {
      expect(svejit([program], { cwd: folder() })).toEqual({ stdout: expected, stderr: '', status: 0 });
    });

    it('in the library', async () => {
      const { stdout, status, warnings } = await runLinux(new Machine(), readFileSync(program));
      expect({ stdout: latin1(stdout), status, warnings }).toEqual({ stdout: expected, status: 0, warnings: [] });
    });
  },
);

describe.skipIf(!hasGcc)('in the library', () => {
  const build = (body: string) => {
    const source = `#include "${ROOT}test/linux/kinds/kinds.h"\nint main(int argc, char **argv) { ${body} }`;
    return readFileSync(compileText('gcc', source, folder(), ['-static']));
  };

  it("no program of the host's is run", async () => {
    const program = build('SHOW(system("true")), chmod("host", 0755), SHOW(execl("host", "", NULL));');
    const { stdout } = await runLinux(new Machine(), program, {
      files: { host: readFileSync('/bin/sh').fill(62, 18, 19) },
    });
    expect(latin1(stdout)).toMatch(/: 32512\n.*: ENOEXEC\n$/);
  });

  // The expected values are from sve.rst in Linux's arm64 documents. QEMU keeps the registers.
  it('a system call leaves only the low 128 bits of the SVE state', async () => {
    const program = `main: ptrue p1.b; setffr; mov z1.d, 1; mov x8, 172; svc 0
      ptrue p0.b; rdffr p2.b; cntp x0, p0, p1.b; incp x0, p2.b; uaddv d1, p0, z1.d; fmov x1, d1; add x0, x0, x1; ret`;
    expect((await runLinux(new Machine({ vl: 512 }), program)).status).toBe(2);
  });

  // From sme.rst there. QEMU cannot start a second program by itself, and it lets a thread inherit ZA.
  it("execve resets SME's state, and its length unless that is inherited", async () => {
    const program = build(`
      long svcr, tpidr2;
      asm volatile(".arch_extension sme; mrs %0, svcr; mrs %1, tpidr2_el0" : "=r"(svcr), "=r"(tpidr2));
      printf("%ld %ld %#x %#x\\n", svcr, tpidr2, prctl(64), prctl(51));
      if (argc == 1) prctl(63, 128);
      if (argc == 2) prctl(63, 64 | 1 << 18);
      if (argc == 4) prctl(63, 16 | 1 << 17);
      asm volatile("smstart za; msr tpidr2_el0, %0" :: "r"(argv));
      if (argc < 6) execv("/proc/self/exe", (char *[]){"", "", "", "", "", "", 0} + 5 - argc);`);
    const { stdout } = await runLinux(new Machine(), program);
    const lengths = ['0x20', '0x20', '0x40', '0x20', '0x20010', '0x20010'];
    expect(latin1(stdout)).toBe(lengths.map((length) => `0 0 ${length} 0x40\n`).join(''));
  });

  it('a child that shares memory starts with ZA off', async () => {
    const program = `main: smstart za; mov x0, 0x4111; msr tpidr2_el0, x0; mov x1, 0; mov x8, 220; svc 0
      mrs x9, svcr; mrs x10, tpidr2_el0; add x9, x9, x10; cbnz x0, 1f; str x9, [sp, -16]; mov x8, 93; svc 0
      1: ldr x0, [sp, -16]; add x0, x0, x9; ret`;
    expect((await runLinux(new Machine(), program)).status).toBe(0x13);
  });

  it('totalMemoryLimit bounds all processes together', async () => {
    const program = build(`
      mmap(0, 12 << 20, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
      pid_t first = CHILD(pause());
      SHOW(fork()), kill(first, SIGKILL), status_of(first);
      printf("%d\\n", status_of(CHILD(_exit(3))));`);
    const { stdout, warnings } = await runLinux(new Machine(), program, { totalMemoryLimit: 50 << 20 });
    expect(latin1(stdout)).toBe('fork(): ENOMEM\n768\n');
    expect(warnings).toEqual([expect.stringMatching(/50 MiB.*totalMemoryLimit/)]);
  });

  it('processes that do not fit in the buffer together keep their pages', async () => {
    const program = build(`
      int ready[2], go[2], sum = 0;
      pipe(ready), pipe(go);
      for (int child = 1; child <= 6; child++) if (!fork()) {
        char *bytes = memset(malloc(9 << 20), child, 9 << 20), byte;
        write(ready[1], "", 1), read(go[0], &byte, 1);
        for (long at = 0; at < 9 << 20; at += 1000) if (bytes[at] != child) _exit(0);
        _exit(child);
      }
      for (int child = 0; child < 6; child++) read(ready[0], &argc, 1);
      write(go[1], "123456", 6);
      for (int child = 0; child < 6; child++) sum += status_of(-1) >> 8;
      return sum;`);
    expect(await runLinux(new Machine({ memoryLimit: 16 << 20 }), program)).toMatchObject({ status: 21, warnings: [] });
  });

  it("children do not translate their parent's code again", async () => {
    const program = build(`
      for (volatile int turn = 0; turn < 6; turn++) {
        if (turn > 0 && status_of(fork() ?: -2) == 0) continue;
        asm volatile("mov x9, 1 << 22; 1: subs x9, x9, 1; b.ne 1b" ::: "x9", "cc");
        if (turn > 0) _exit(0);
      }`);
    const machine = new Machine();
    const names: string[] = [];
    machine.onTranslate(({ name }) => names.push(name));
    expect((await runLinux(machine, program)).status).toBe(0);
    expect(machine.stats.instructions).toBeGreaterThan(12 << 22);
    // A name ends in the region's address, and the compiler may have made two copies of the loop.
    const own = names.filter((name) => /main/.test(name));
    expect(own).not.toEqual([]);
    expect(own).toEqual([...new Set(own)]);
  });
});
