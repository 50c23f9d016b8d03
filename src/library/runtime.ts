import { alignDown, PAGE_SIZE } from '../core/addresses.js';
import { SP } from '../core/layout.js';
import type { ElfFile } from '../elf/file.js';
import { ElfError } from '../elf/reader.js';
import { type Origin, SymbolTable } from '../elf/symbol-table.js';
import { type ByteString, bytesOf, decodeUtf8, encodeUtf8 } from '../linux/byte-string.js';
import { stream } from '../linux/files/streams.js';
import { type Host, O, S } from '../linux/host.js';
import type { Process } from '../linux/process.js';
import { startProcess } from '../linux/start-process.js';
import { checkFunction, printable } from '../machine/arguments.js';
import { readPointer } from '../machine/calls/codecs.js';
import type { Executor } from '../machine/executor.js';
import { Program } from '../machine/load/program.js';
import type { Machine } from '../machine/machine.js';
import { ProcessCalls } from './call-scheduler.js';
import type { OutputHook } from './options.js';
import { changedDependency, RebuiltFiles } from './rebuilt-files.js';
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
  readonly resident: ProcessCalls;
  private readonly executor: Executor;
  private readonly process: Process;
  private readonly rebuilt: RebuiltFiles;
  private hasOpened = false;
  private readonly imports: Readonly<Record<(typeof IMPORTS)[number], number>>;

  constructor(
    machine: Machine,
    readonly host: Host,
    { environment, sysroot, onOutput = consoleOutput() }: RuntimeOptions,
  ) {
    const { executor } = machine;
    const { calls, cpu, warn } = executor;
    this.executor = executor;
    this.rebuilt = new RebuiltFiles(host.files);
    checkFunction('onOutput', onOutput);
    let complaint: string | undefined = '';
    const descriptors = descriptorsFor((text, name) => {
      if (complaint !== undefined && name === 'stderr') complaint += text;
      onOutput(text, name);
    });
    const program = starterProgram(IMPORTS, executor.definitions);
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
    this.process = process;
    calls.resident = this.resident = new ProcessCalls(process);
    const start = { reason: 'budget', pc: cpu.pc, executed: 0 } as const;
    const { reason, message = reason } = this.resident.finish(start, OPENING_BUDGET);
    if (reason !== 'return') {
      // Before that version, dlopen was in a library of its own.
      const advice = /undefined symbol: dl/.test(complaint) ? ', which must be glibc 2.34 or later' : '';
      throw new ElfError(
        `the dynamic loader could not start the C library${advice} (${printable(complaint.trim()) || message})`,
      );
    }
    complaint = undefined;
    // Code for Linux counts on a main thread's stack, which is larger than the machine's own by default.
    const stack = { start: process.start.stack.start - PAGE_SIZE, end: alignDown(Number(cpu.x[SP])) };
    if (stack.end - stack.start > calls.stackSize) calls.stack = stack;
    const table = Number(cpu.x[0]);
    this.imports = Object.fromEntries(
      IMPORTS.map((name, index) => [name, this.pointerAt(table + 8 * index)]),
    ) as Runtime['imports'];
    // The process never exits, so nothing else would flush what it prints.
    this.call('setvbuf', this.pointerAt(this.imports.stdout), 0, UNBUFFERED, 0);
    // A library that is linked without -lm counts on its program to have that.
    this.call('dlopen', 'libm.so.6', RTLD.NOW | RTLD.GLOBAL);
  }

  open(path: ByteString, file: ElfFile): Program {
    const { calls } = this.executor;
    const changed = this.hasOpened && changedDependency(file, this.origins(), this.host.files);
    this.hasOpened = true;
    if (changed)
      throw new ElfError(
        `it needs ${printable(changed)}, which has changed since this machine loaded it: use a new machine`,
      );
    const spelling = this.rebuilt.spell(path);
    const handle = this.call('dlopen', spelling, RTLD.NOW);
    if (handle === 0)
      throw new ElfError(
        printable(this.textAt(this.call('dlerror')).replaceAll(decodeUtf8(spelling), () => decodeUtf8(path))),
      );
    // A handle points to the loader's record of the library, which starts with how far that was moved.
    const origin = { file, bias: this.pointerAt(handle) };
    // The symbols of a file are read from it when they are first asked for, which must be before it changes.
    this.origins();
    const source = this.process.memory.symbols.findLast(({ symbols }) => symbols.origin?.bias === origin.bias);
    const lookUp = (name: string): number => this.call('dlsym', handle, encodeUtf8(name));
    return new Program({
      image: { entry: undefined, symbols: SymbolTable.of(() => origin) },
      calls,
      isThere: () => calls.resident === this.resident && (!source || this.process.memory.symbols.includes(source)),
      addressOf: ({ name, address, isGlobal }) => (isGlobal && lookUp(name)) || address,
      elsewhere: (name) => (name.includes('\0') ? 0 : lookUp(name)),
    });
  }

  /** The files whose code is mapped, the earliest first. */
  private origins(): Origin[] {
    const { memory, space } = this.process;
    return memory.symbols.flatMap(({ start, symbols }) => (space.isMapped(start, 1) && symbols.origin) || []);
  }

  private call(name: (typeof IMPORTS)[number], ...args: (number | ByteString)[]): number {
    const signature = { args: args.map(() => 'ptr' as const), returns: 'ptr', budget: OPENING_BUDGET } as const;
    const values = args.map((arg) => (typeof arg === 'string' ? bytesOf(`${arg}\0`) : arg));
    return this.executor.calls.guestFunction(name, this.imports[name], signature)(...values) as number;
  }

  private pointerAt(address: number): number {
    return readPointer(new DataView(this.executor.cpu.memory.space.read(address, 8).buffer), 0);
  }

  private textAt(address: number): string {
    let text = '';
    for (let byte = 1; byte !== 0; text += String.fromCharCode(byte))
      [byte] = this.executor.cpu.memory.space.read(address + text.length, 1);
    return decodeUtf8(text.slice(0, -1));
  }
}
