import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { parseCpu } from '../../src/cli/cpu-option.js';
import { createMachine } from '../../src/cli/options.js';
import { Machine } from '../../src/index.js';
import { capabilities } from '../../src/machine/capabilities.js';
import { svejit } from '../support/command.js';
import { compile, hasGcc, scratchFolders } from '../support/toolchain.js';

const newFolder = scratchFolders();
const BTI_AND_MTE = 3n << 17n;

// From qemu-aarch64 11.1.
it.each([
  ['a64fx', 0x461f0010, 0x415ffbn, 0n],
  ['cortex-a35', 0x411fd040, 0x8fbn, 0n],
  ['cortex-a53', 0x410fd034, 0x8fbn, 0n],
  ['cortex-a55', 0x412fd050, 0x119ffbn, 0n],
  ['cortex-a57', 0x411fd070, 0x8fbn, 0n],
  ['cortex-a72', 0x410fd083, 0x8fbn, 0n],
  ['cortex-a76', 0x414fd0b1, 0x119ffbn, 0n],
  ['cortex-a78ae', 0x410fd423, 0xe119ffbn, 0n],
  ['cortex-a710', 0x412fd471, 0xeffffffbn, 0x673ffn],
  ['neoverse-n1', 0x414fd0c1, 0x119ffbn, 0n],
  ['neoverse-n2', 0x410fd493, 0xeffffffbn, 0x773ffn],
  ['neoverse-v1', 0x411fd402, 0xcffffffbn, 0x13201n],
])("gives %s QEMU's MIDR and HWCAP", (cpu, midr, hwcap, hwcap2) => {
  const { core } = new Machine({ cpu, memoryLimit: 1 << 20 });
  expect(core.identity.midr).toBe(midr);
  expect(capabilities(core)).toMatchObject({ hwcap, hwcap2: hwcap2 & ~BTI_AND_MTE });
});

// From qemu-aarch64 11.1. A length of 0 stands for no SVE.
it.each([
  ['max,', 512, true],
  ['max,sve=y', 512, true],
  ['max,sve=n', 0, false],
  ['max,sve=off,sve128=off', 0, false],
  ['max,sve=off,sve=on,sve128=on', 128, true],
  ['max,sve512=off', 384, true],
  ['a64fx,sve512=off', 256, false],
])('reads -cpu %s', (text, length, hasSve2) => {
  const { features, vl } = createMachine({ cpu: parseCpu(text), memory: 1 << 20 });
  expect([features.has('sve') ? vl : 0, features.has('sve2')]).toEqual([length, hasSve2]);
});

// From qemu-aarch64 11.1, but for the M4. A length of 0 stands for no SME.
it.each([
  ['max', 256, true, true],
  ['max,sme=off', 0, false, true],
  ['max,sme=off,sme=on', 256, true, true],
  ['max,sme=off,sme_fa64=on,sme-default-vector-length=64', 0, false, true],
  ['max,sme_fa64=off', 256, false, true],
  ['max,sve=off', 256, false, false],
  ['max,sve=off,sme_fa64=on', 256, false, false],
  ['max,sme512=on,sme2048=on', 512, true, true],
  ['max,sme256=off', 128, true, true],
  ['max,sme-default-vector-length=48', 256, true, true],
  ['max,sme-default-vector-length=-1', 2048, true, true],
  ['apple-m4', 512, false, false],
])('reads SME from -cpu %s', (text, length, hasFa64, hasSve) => {
  const { features, core } = createMachine({ cpu: parseCpu(text), memory: 1 << 20 });
  const found = [features.has('sme2') ? core.svl : 0, features.has('sme-fa64'), features.has('sve')];
  expect(found).toEqual([length, hasFa64, hasSve]);
});

it('lists the cores', () => {
  expect(svejit(['-cpu', 'help'])).toMatchObject({ status: 0, stdout: expect.stringMatching(/cortex-a53 +no SVE/) });
});

it.each([
  ['-cpu max,mte=on x', /'mte=on' is not supported: svejit has no MTE/],
  ['-cpu max,sme512=on,sme=off x', /has no SME/],
  ['-cpu max,sme384=on x', /'sme384=on' is not supported/],
  ['-cpu max,sme128=off,sme256=off,sme512=off,sme1024=off,sme2048=off x', /no streaming length/],
  ['-cpu cortex-a53,sve256=on x', /cortex-a53 has no SVE/],
  ['-cpu max,pauth-impdf=on x', /'pauth-impdf=on' is not supported/],
  ['-cpu max,pauth-impdef=1 x', /pauth-impdef must be on or off/],
  ['-cpu max,sve-max-vq=17 x', /sve-max-vq .* from 1 to 16/],
  ['-plugin libinsn.so x', /-plugin is not supported/],
  ['-d nonsense x', /no log item 'nonsense'/],
  ['-s 0 x', /--stack-size must be/],
  ['-seed 1.5 x', /--seed must be/],
  ['-R', /-R needs a value/],
])('refuses %s', (line, message) => {
  expect(svejit(line.split(' '))).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
});

describe.skipIf(!hasGcc)("QEMU's command lines", { timeout: 60_000 }, () => {
  let program = '';
  beforeAll(() => {
    program = compile('gcc', 'test/cli/programs/identity.c', newFolder(), ['-static', '-march=armv8-a']);
  }, 60_000);
  const run = (flags, what, env = {}) =>
    svejit([...flags.split(' ').filter(Boolean), program, what], { env: { PATH: process.env.PATH, ...env } });

  it('name the core in MRS, /proc and sysfs', () => {
    expect(run('-cpu neoverse-v1,pauth=off', 'core').stdout).toBe('411fd402 ffffffb 13201\n');
    expect(run('-cpu neoverse-v1', 'files').stdout).toBe(
      'CPU implementer\t: 0x41\nCPU architecture: 8\nCPU variant\t: 0x1\nCPU part\t: 0xd40\nCPU revision\t: 2\n' +
        '0x00000000411fd402\n0x0000000000000000\n',
    );
  });

  it.each(['interp', 'jit'])("clear the A64FX's long lines in %s", (engine) => {
    expect(run(`--engine ${engine} -cpu a64fx`, 'zero').stdout).toBe('256 256\n');
  });

  it('pass over what only tunes QEMU', () => {
    const flags = '-R 4G -B 0x1000000 --one-insn-per-tb -tb-size 16 -d unimp -cpu any,pauth-impdef=on,sme=off';
    expect(run(`${flags} -0 name -r 5.15`, 'names')).toEqual({ status: 0, stdout: 'name 5.15 - -\n', stderr: '' });
  });

  it('take the variables first, and let the last change hold', () => {
    const env = { QEMU_ARGV0: 'name', QEMU_UNAME: '4.4', QEMU_SET_ENV: 'A=1,B=2' };
    expect(run('-E B=3', 'names', env).stdout).toBe('name 4.4 1 3\n');
    expect(run('-r 5.0 -U A', 'names', env).stdout).toBe('name 5.0 - 2\n');
  });

  it('pass over a variable that a flag replaces', () => {
    for (const flag of ['-cpu cortex-a53', '--cpu=cortex-a53']) {
      expect(run(flag, 'core', { QEMU_CPU: 'cortex-m4' }).stdout).toBe('410fd034 8fb 0\n');
    }
  });

  it('size the stack', () => {
    expect(run('', 'stack').status).toBe(139);
    expect(run('', 'stack', { QEMU_STACK_SIZE: '0x2000000' }).stdout).toBe('deep\n');
  });

  it('make room for a large stack, or say that there is none', () => {
    expect(run('-s 1G', 'stack')).toEqual({ status: 0, stdout: 'deep\n', stderr: '' });
    expect(run('--memory 64M -s 1G', 'stack').stderr).toMatch(/the stack is cut to 49152 KiB/);
  });

  it('repeat all random numbers from a seed', () => {
    const [first, again, other] = ['0', '0x0', '1'].map((seed) => run(`-seed ${seed}`, 'random').stdout.split(' '));
    expect(again).toEqual(first);
    expect(new Set([...first, ...other]).size).toBe(6);
  });

  it('keep the log in a file', () => {
    const log = join(newFolder(), 'log');
    expect(run(`-d strace,in_asm -D ${log}`, 'names').stderr).toBe('');
    expect(readFileSync(log, 'utf8')).toMatch(/no log of in_asm.*uname\(/s);
  });
});
