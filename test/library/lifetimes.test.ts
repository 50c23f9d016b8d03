// A library's process through snapshots, rebuilds, failures and the end of its machine.
import { readdirSync, readFileSync, readlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { Machine, type Program } from '../../src/index.js';
import { openLibrary } from '../../src/node.js';
import { ROOT } from '../support/command.js';
import { compile, compileText, hasGcc, scratchFolders } from '../support/toolchain.js';

const folder = scratchFolders();
const SHARED = ['-shared', '-fPIC'];
const BARE = [...SHARED, '-nostdlib'];

const callerOf =
  (library: Program) =>
  (name: string, ...args: (number | string)[]) =>
    library.function(name, { args: args.map(() => 'ptr'), returns: 'i32' })(
      ...args.map((arg) => (typeof arg === 'string' ? Buffer.from(`${arg}\0`) : arg)),
    );

function fileOf(text: string): string {
  const path = join(folder(), 'data');
  writeFileSync(path, text);
  return path;
}

function isOpen(path: string): boolean {
  const linkOf = (fd: string) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`);
    } catch {
      return undefined;
    }
  };
  return readdirSync('/proc/self/fd').map(linkOf).includes(path);
}

describe.skipIf(!hasGcc)('a machine with a library', () => {
  // Starting the C library is most of the cost, so the tests share one machine, and each goes back to its start.
  const machine = new Machine();
  const empty = machine.snapshot();
  let path: string;
  let call: ReturnType<typeof callerOf>;
  let start: typeof empty;

  beforeAll(async () => {
    path = compile('gcc', `${ROOT}test/library/state.c`, folder(), SHARED);
    call = callerOf(await openLibrary(machine, path));
    start = machine.snapshot();
  });

  function afresh(): void {
    machine.restore(start);
  }

  it('gets back its heap, mappings and signals, even after an exit', () => {
    const round = () => [
      ...[1e5, 1e5, 1e5, 1e6].map((size) => call('grab', size)),
      call('ignore', 10),
      call('ignore', 10),
    ];
    const first = round();
    expect(first.slice(-2)).toEqual([0, 1]);
    afresh();
    expect(round()).toEqual(first);
    expect(() => call('exit', 3)).toThrow('exited with status 3');
    afresh();
    expect(round()).toEqual(first);
  });

  it("gets back its heap from a snapshot's bytes", () => {
    afresh();
    const round = () => [1e5, 1e5, 1e5, 1e6].map((size) => call('grab', size));
    round();
    const bytes = machine.snapshot().toBytes();
    const first = round();
    for (const prepare of [round, afresh]) {
      prepare();
      machine.restore(bytes);
      expect(round()).toEqual(first);
    }
  });

  it('gets back its threads, and loses those that are new', () => {
    afresh();
    const { mappings } = machine.memory;
    expect([call('ask'), call('ask')]).toEqual([1, 2]);
    const threaded = machine.snapshot();
    expect(call('ask')).toBe(3);
    afresh();
    expect([machine.memory.mappings, call('ask')]).toEqual([mappings, 1]);
    machine.restore(threaded);
    expect([call('ask'), call('ask')]).toEqual([3, 4]);
  });

  it('gets back its descriptors, or says why it cannot', () => {
    afresh();
    const file = fileOf('abc');
    const fd = call('open_file', file);
    call('next_byte', fd);
    const reading = machine.snapshot();
    expect([call('next_byte', fd), call('open_file', file)]).toEqual([98, fd + 1]);
    machine.restore(reading);
    expect([call('next_byte', fd), call('next_byte', fd + 1)]).toEqual([98, -1]);
    expect(() => machine.restore(reading.toBytes())).toThrow(`process has ${file} open, so only`);
    call('try_lock', fd);
    expect(() => machine.snapshot()).toThrow(`process holds a lock on ${file}`);
    call('close', fd);
    expect(() => machine.restore(reading)).toThrow(`process has closed ${file} since`);
    call('make_pipe');
    expect(() => machine.snapshot()).toThrow(`has descriptor ${fd} open, which is no plain file but pipe`);
  });

  it('can go back to before its first library, and forward again', () => {
    machine.restore(empty);
    expect(() => call('ask')).toThrow('ask is gone');
    expect(machine.memory.mappings).toEqual([]);
    afresh();
    expect(call('ask')).toBe(1);
  });

  it('shares a mapped file with JavaScript from call to call', () => {
    afresh();
    const file = fileOf('A');
    call('map', call('open_file', file));
    call('next_letter');
    expect(readFileSync(file, 'utf8')).toBe('B');
    writeFileSync(file, 'X', { flag: 'r+' });
    call('next_letter');
    expect(readFileSync(file, 'utf8')).toBe('Y');
  });

  it('runs the new code of a library that is rebuilt, and refuses old code that one needs', async () => {
    afresh();
    const place = folder();
    const built = join(place, 'libf.so');
    const versions = [2, 3].map((factor) =>
      compileText('gcc', `int n; int f(int x) { return ${factor} * x + n++; }`, folder(), BARE),
    );
    const calls = [];
    for (const version of [...versions, versions[1]]) {
      // It keeps its inode and its size, and perhaps its time.
      writeFileSync(built, readFileSync(version));
      calls.push(callerOf(await openLibrary(machine, built)));
    }
    expect(calls.map((each) => each('f', 10))).toEqual([20, 30, 31]);
    const user = compileText('gcc', 'int f(int); int g(void) { return f(1); }', folder(), [
      ...BARE,
      `-L${place}`,
      '-lf',
      `-Wl,-rpath,${place}`,
    ]);
    await expect(openLibrary(machine, user)).rejects.toThrow(`needs ${built}, which has changed`);
  });

  it('is as it was after a library that fails within the loader', async () => {
    afresh();
    const good = compileText('gcc', 'int n = 5; int *p = &n; int f(void) { return *p; }', folder(), BARE);
    const bytes = readFileSync(good);
    const { mappings } = machine.memory;
    // A relocation of type ABS64 for the first symbols comes after the address that it is for.
    const at = [1, 2, 3, 4, 5]
      .map((symbol) => bytes.indexOf(Buffer.from([1, 1, 0, 0, symbol, 0, 0, 0])))
      .find((found) => found > 0);
    const damaged = join(folder(), 'damaged.so');
    writeFileSync(damaged, bytes.with(at - 3, 0x55));
    await expect(openLibrary(machine, damaged)).rejects.toThrow('dlopen did not return');
    expect(machine.memory.mappings).toEqual(mappings);
    expect([callerOf(await openLibrary(machine, good))('f'), call('ask')]).toEqual([5, 1]);
  });

  it.runIf(process.platform === 'linux')('gives back its files and locks when it is dropped, or closed', async () => {
    afresh();
    const [file, own] = [fileOf('A'), fileOf('A')];
    await (async () => {
      const other = callerOf(await openLibrary(new Machine(), path));
      expect(other('try_lock', other('open_file', file))).toBe(0);
      expect(call('try_lock', call('open_file', file))).toBe(-1);
      afresh();
    })();
    setFlagsFromString('--expose-gc');
    const collect = runInNewContext('gc');
    await vi.waitFor(() => expect([collect(), isOpen(file)]).toEqual([undefined, false]), { timeout: 20_000 });
    expect(call('try_lock', call('open_file', file))).toBe(0);
    const fd = call('open_file', own);
    call('map', fd);
    call('close', fd);
    expect([isOpen(file), isOpen(own)]).toEqual([true, true]);
    machine.close();
    expect([isOpen(file), isOpen(own)]).toEqual([false, false]);
  });
});
