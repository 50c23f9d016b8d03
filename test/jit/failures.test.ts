import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { IXC } from '../../src/core/float-control.js';
import { InternalError, Machine, type MachineOptions, runLinux, startProfile } from '../../src/index.js';
import { guestSide } from '../profile/support.js';
import { CLI, execute, REFUSAL } from '../support/command.js';
import { EXIT, OPENAT, systemCall, WRITE } from '../support/executable.js';
import { ALL_ENGINES, asm, CODE, DATA, machineWith } from '../support/machine.js';
import { scratchFolders } from '../support/toolchain.js';
import { FAULTS, INJECTED, refuse, UNLUCKY_LENGTH } from './faults.mjs';
import { harness, SAXPY, stateOf } from './support.js';

const folder = scratchFolders();
const GETRANDOM = 278;
const CREATE_FOR_WRITING = 0o101;

/** It writes to both streams and to a file, and then calls a function that meets each kind of fault. */
const PROGRAM = `
_start: ${systemCall(WRITE, 1, 'text', 3)}
        ${systemCall(WRITE, 2, 'text', 4)}
        ${systemCall(OPENAT, -100, 'path', CREATE_FOR_WRITING, 0o600)}
        ${systemCall(WRITE, 'x0', 'text', 2)}
        sub sp, sp, 128
        adr x9, kernel // A region would take in a direct call, and be named after the caller.
        blr x9
        ${systemCall(EXIT, 7)}
kernel: ptrue p0.s
        fdiv z0.s, p0/m, z0.s, z0.s
        ${systemCall(GETRANDOM, 'sp', UNLUCKY_LENGTH, 0)}
        ret
text:   .ascii "abc\\n"
path:   .asciz "out"`;

/** Runs the program in the command, after a statement that may use what faults.mjs exports. */
function commandAfter(statement: string, flags: readonly string[], expectsRefusal = false) {
  const cwd = folder();
  const faults = new URL('faults.mjs', import.meta.url);
  writeFileSync(join(cwd, 'program.s'), PROGRAM);
  writeFileSync(join(cwd, 'first.mjs'), `import { FAULTS, refuse } from '${faults}'; ${statement}`);
  const args = ['--import', './first.mjs', CLI, 'run', '--engine', 'jit', ...flags, 'program.s'];
  return execute(process.execPath, args, { cwd, expectsRefusal });
}

describe('a module that the host refuses', () => {
  const LOOP = `mov x9, #12; 2: bl 3f; subs x9, x9, #1; b.ne 2b; b 4f; 3: ${SAXPY}; ret; 4:`;

  function runLoop(options: MachineOptions, isProfiled: boolean) {
    const warnings: string[] = [];
    const onWarning = (warning: string) => warnings.push(warning);
    const { machine, run } = harness(LOOP, { ...options, vl: 256, onWarning }, { baselinePrice: 2, threshold: 30 });
    machine.memory.write(
      DATA,
      Float32Array.from({ length: 200 }, (_, index) => index / 7),
    );
    machine.cpu.x.set([100n, BigInt(DATA), BigInt(DATA + 400)]);
    machine.cpu.z(0, Float32Array).fill(1.1);
    const profiler = isProfiled ? startProfile(machine) : undefined;
    const stop = run();
    const result = { stop, state: stateOf(machine), profile: profiler && guestSide(profiler.stop()) };
    return { result, warnings, counts: machine.runner.counts };
  }

  const CASES = ['Module', 'Instance'].flatMap((kind) => [
    { kind, engine: 'auto', isProfiled: false },
    { kind, engine: 'auto', isProfiled: true },
    { kind, engine: 'check', isProfiled: false },
  ]);

  it.each(CASES)('costs one warning, whichever $kind it is ($engine, profiled: $isProfiled)', (each) => {
    const { kind, engine, isProfiled } = each;
    const wanted = runLoop({ engine: 'interp' }, isProfiled).result;
    // What a process makes only once would shift the numbers, so the command's test has that refused.
    runLoop({ engine }, isProfiled);
    for (let n = 1; ; n++) {
      let wasRefused = false;
      const undo = refuse(kind, n, () => (wasRefused = true));
      onTestFinished(undo);
      const { result, warnings, counts } = runLoop({ engine }, isProfiled);
      undo();
      expect(result, `number ${n}`).toEqual(wanted);
      expect(warnings, `number ${n}`).toEqual(wasRefused ? [expect.stringContaining(REFUSAL)] : []);
      expect(counts.hot, `number ${n}`).toBeGreaterThan(0);
      if (wasRefused) continue;
      // The run that had nothing refused shows which kinds of module the others had refused in turn.
      expect([n > 1, counts.wasm > 0, counts.warm > 0 || isProfiled]).toEqual([true, true, true]);
      break;
    }
  });

  it('lets the command finish with one warning, whichever it is', () => {
    let n = 0;
    for (let wasRefused = true; wasRefused; ) {
      const { status, stdout, stderr } = commandAfter(`refuse('Module', ${++n}, () => console.error('now'))`, [], true);
      wasRefused = stderr.includes('now\n');
      expect([status, stdout, stderr.split(REFUSAL).length - 1], `number ${n}`).toEqual([7, 'abc', Number(wasRefused)]);
    }
    expect(n).toBeGreaterThan(1);
  });

  it('fails a test of the command that does not expect it', () => {
    expect(() => commandAfter(`refuse('Module', 1)`, [])).toThrow(REFUSAL);
  });
});

describe.each([
  { fault: 'translation', wasm: false, flag: '--engine interp' },
  { fault: 'generated JavaScript', wasm: false, flag: '--engine interp' },
  { fault: 'generated WebAssembly', wasm: true, flag: '--no-wasm' },
  { fault: 'a system call', wasm: true, flag: undefined },
])('a fault in $fault', ({ fault, wasm, flag }) => {
  const ending = flag ? `; ${flag} .* is likely to get round it` : '';
  const MESSAGE = new RegExp(
    `internal error near pc 0x\\w+ <kernel[+>].*${INJECTED}\\. This is a bug in svejit, not in the program${ending}$`,
    'm',
  );

  it('is named by runLinux, with all that the guest wrote', async () => {
    onTestFinished(FAULTS[fault]());
    const error = await runLinux(new Machine({ engine: 'jit', wasm }), PROGRAM).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InternalError);
    expect(error.message).toMatch(MESSAGE);
    expect(error.cause.message).toBe(INJECTED);
    const written = [error.stdout, error.stderr, error.files.get('/out')].map((bytes) => `${Buffer.from(bytes)}`);
    expect(written).toEqual(['abc', 'abc\n', 'ab']);
  });

  it('ends the command with status 125, after what the guest wrote', () => {
    const { status, stdout, stderr } = commandAfter(`FAULTS['${fault}']()`, wasm ? [] : ['--no-wasm']);
    expect([status, stdout]).toEqual([125, 'abc']);
    expect(stderr).toMatch(/^abc\nsvejit: internal error/);
    expect(stderr).toMatch(MESSAGE);
  });

  if (flag) {
    it(`is got round by ${flag}`, () => {
      expect(commandAfter(`FAULTS['${fault}']()`, flag.split(' ')).status).toBe(7);
    });
  }
});

describe.each(ALL_ENGINES)("in the %s engine, an embedder's error comes through unchanged", (engine) => {
  const DEVICE = 0x40000;
  const SOURCE = 'ldr x0, [x1]; str x0, [x1]; svc 0; udf 0';
  const HOOKS: Record<string, (machine: Machine, fail: () => never) => unknown> = {
    onBlock: (machine, fail) => machine.onBlock(fail),
    onInstruction: (machine, fail) => machine.onInstruction(fail),
    onMemory: (machine, fail) => machine.onMemory(fail),
    onSvc: (machine, fail) => machine.onSvc(fail),
    onUndefined: (machine, fail) => [machine.onSvc(() => {}), machine.onUndefined(fail)],
    'a host function': (machine, fail) => machine.define(CODE + 4, { args: [], returns: 'void' }, fail),
    "a device's read": (machine, read) => mapDevice(machine, { read }),
    "a device's write": (machine, write) => mapDevice(machine, { read: () => 0, write }),
    ...(engine !== 'interp' && { onTranslate: (machine, fail) => machine.onTranslate(fail) }),
  };

  function mapDevice({ cpu, memory }: Machine, device): void {
    memory.mapDevice(DEVICE, 0x1000, device);
    cpu.x[1] = BigInt(DEVICE);
  }

  it.each(Object.keys(HOOKS))('from %s', async (name) => {
    const machine = machineWith(asm(SOURCE), { engine, jit: { threshold: 0 } });
    const error = new TypeError('a mistake of the embedder');
    machine.cpu.x[1] = BigInt(DATA);
    HOOKS[name](machine, () => {
      throw error;
    });
    await expect(async () => machine.run({ budget: 10 })).rejects.toBe(error);
  });
});

describe.each(ALL_ENGINES)('in the %s engine, recursion through a host function', (engine) => {
  function countDown() {
    const machine = new Machine({ engine });
    const signature = { args: ['i64'], returns: 'i64' } as const;
    machine.define('host', signature, (n) => down(n));
    const source = `down: cbz x0, 1f; stp x29, x30, [sp, -16]!; sub x0, x0, 1; bl host; add x0, x0, 2
      ldp x29, x30, [sp], 16; 1: ret`;
    const down = machine.load(source).function('down', signature);
    return down;
  }

  it('goes hundreds of calls deep', () => {
    expect(countDown()(500n)).toBe(1000n);
  });

  it('is named as the cause if it has no end, and the machine can be used again', () => {
    const down = countDown();
    expect(() => down(-1n)).toThrow(/^cannot call down: \d+ nested calls .* recursing without end through a host/);
    expect(down(10n)).toBe(20n);
  });
});

it.each([true, false])('a loop passes through every tier with the greatest memoryLimit, and wasm %s', (wasm) => {
  const [ours, reference] = (['auto', 'interp'] as const).map((engine) => {
    const jit = { baselinePrice: 2, threshold: 50 };
    const { machine, run } = harness(SAXPY, { engine, wasm, vl: 256, memoryLimit: 0x7fff0000 }, jit);
    machine.memory.write(
      DATA,
      Float32Array.from({ length: 4000 }, (_, index) => (index === 1500 ? Number.NaN : index / 7)),
    );
    machine.cpu.x.set([2000n, BigInt(DATA), BigInt(DATA + 8000)]);
    machine.cpu.z(0, Float32Array).fill(1.1);
    machine.cpu.fpsr = IXC;
    return { stop: run(), state: stateOf(machine), counts: machine.runner.counts };
  });
  expect([ours.stop, ours.state]).toEqual([reference.stop, reference.state]);
  const { cold, warm, hot } = ours.counts;
  expect([cold > 0, warm > 0, hot > 0, ours.counts.wasm]).toEqual([true, wasm, true, wasm ? ours.stop.executed : 0]);
});
