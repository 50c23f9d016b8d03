import { alignDown, PAGE_SIZE } from '../core/addresses.js';
import { SP } from '../core/layout.js';
import type { ElfFile } from '../elf/file.js';
import { ElfError } from '../elf/reader.js';
import { SymbolTable } from '../elf/symbols.js';
import { type ByteString, bytesOf, decodeUtf8, encodeUtf8 } from '../linux/byte-string.js';
import { stream } from '../linux/files/streams.js';
import { type Host, O, S } from '../linux/host.js';
import { startProcess } from '../linux/start-process.js';
import { checkFunction, printable } from '../machine/arguments.js';
import { readPointer } from '../machine/calls/codecs.js';
import { Program } from '../machine/load/program.js';
import type { Machine } from '../machine/machine.js';
import { ProcessCalls } from './call-scheduler.js';
import type { OutputHook } from './options.js';
import { starterProgram } from './starter.js';

/** The loader and a library's constructors get this many instructions, so that opening always ends. */
const OPENING_BUDGET = 2e9;
const RTLD = { NOW: 2, GLOBAL: 0x100 } as const;
const UNBUFFERED = 2;
const IMPORTS = ['dlopen', 'dlsym', 'dlerror', 'setvbuf', 'stdout'] as const;
const STREAMS = ['stdout', 'stderr'] as const;
const STARTER_PATH = '/svejit';

/** Hands the console whole lines, and what is left of one when the calls have paused. */
function consoleOutput(): OutputHook {
  const unfinished = { stdout: '', stderr: '' };
  return (text, name) => {
    const print = (line: string): void => console[name === 'stdout' ? 'log' : 'error']('%s', line);
    const lines = (unfinished[name] + text).split('\n');
    const rest = lines.pop() ?? '';
    for (const line of lines) print(line);
    if (rest && !unfinished[name]) {
      queueMicrotask(() => {
        if (unfinished[name]) print(unfinished[name]);
        unfinished[name] = '';
      });
    }
    unfinished[name] = rest;
  };
}

function descriptorsFor(onOutput: OutputHook): Host['descriptors'] {
  const outputs = STREAMS.map((name, index) => {
    const decoder = new TextDecoder();
    const write = (bytes: Uint8Array): number => {
      onOutput(decoder.decode(bytes.slice(), { stream: true }), name);
      return bytes.length;
    };
    return { fd: 1 + index, file: stream(S.FIFO, { write }), flags: O.WRONLY };
  });
  return [{ fd: 0, file: stream(S.FIFO, { read: () => 0 }), flags: O.RDONLY }, ...outputs];
}

export interface RuntimeOptions {
  readonly environment: readonly ByteString[];
  readonly sysroot?: ByteString;
  readonly onOutput?: OutputHook;
}

/** A Linux process that has started its C library and then stands still, for calls to be made in it. */
export class Runtime {
  private readonly imports: Readonly<Record<(typeof IMPORTS)[number], number>>;

  constructor(
    private readonly machine: Machine,
    readonly host: Host,
    { environment, sysroot, onOutput = consoleOutput() }: RuntimeOptions,
  ) {
    const { calls, core, linker, warn } = machine;
    const descriptors = descriptorsFor(checkFunction('onOutput', onOutput));
    const program = starterProgram(IMPORTS, linker.defined);
    const command = {
      program,
      path: STARTER_PATH,
      args: [STARTER_PATH],
      environment,
      sysroot,
      memoryOption: 'memoryLimit',
      copiesFiles: true,
      warn,
    };
    const process = startProcess(machine, { ...host, descriptors }, command);
    const scheduler = new ProcessCalls(process);
    machine.runner.executed = 0;
    const { reason, message = reason } = scheduler.finish({ reason: 'budget' }, OPENING_BUDGET);
    if (reason !== 'return') {
      scheduler.close();
      throw new ElfError(
        `the dynamic loader could not start the C library, which must be glibc 2.34 or later (${message})`,
      );
    }
    calls.scheduler = scheduler;
    // Code for Linux counts on a main thread's stack, which is larger than the machine's own by default.
    const stack = { start: process.start.stack.start - PAGE_SIZE, end: alignDown(Number(core.x[SP])) };
    if (stack.end - stack.start > calls.stackSize) calls.stack = stack;
    const table = Number(core.x[0]);
    this.imports = Object.fromEntries(
      IMPORTS.map((name, index) => [name, this.pointerAt(table + 8 * index)]),
    ) as Runtime['imports'];
    // The process never exits, so nothing else would flush what it prints.
    this.call('setvbuf', this.pointerAt(this.imports.stdout), 0, UNBUFFERED, 0);
    // A library that is linked without -lm counts on its program to have that.
    this.call('dlopen', 'libm.so.6', RTLD.NOW | RTLD.GLOBAL);
  }

  open(path: ByteString, file: ElfFile): Program {
    const handle = this.call('dlopen', path, RTLD.NOW);
    if (handle === 0) throw new ElfError(printable(this.textAt(this.call('dlerror'))));
    // A handle points to the loader's record of the library, which starts with how far that was moved.
    const origin = { file, bias: this.pointerAt(handle) };
    const lookUp = (name: string): number => this.call('dlsym', handle, encodeUtf8(name));
    return new Program(
      { entry: undefined, symbols: SymbolTable.of(() => origin) },
      this.machine.calls,
      ({ name, address, isGlobal }) => (isGlobal && lookUp(name)) || address,
      (name) => (name.includes('\0') ? 0 : lookUp(name)),
    );
  }

  private call(name: (typeof IMPORTS)[number], ...args: (number | ByteString)[]): number {
    const signature = { args: args.map(() => 'ptr' as const), returns: 'ptr', budget: OPENING_BUDGET } as const;
    const values = args.map((arg) => (typeof arg === 'string' ? bytesOf(`${arg}\0`) : arg));
    return this.machine.calls.guestFunction(name, this.imports[name], signature)(...values) as number;
  }

  private pointerAt(address: number): number {
    return readPointer(new DataView(this.machine.core.memory.space.read(address, 8).buffer), 0);
  }

  private textAt(address: number): string {
    let text = '';
    for (let byte = 1; byte !== 0; text += String.fromCharCode(byte))
      [byte] = this.machine.core.memory.space.read(address + text.length, 1);
    return decodeUtf8(text.slice(0, -1));
  }
}
