// What both forms of openLibrary share.
import { ElfFile } from '../elf/file.js';
import { ElfError } from '../elf/reader.js';
import type { Host } from '../linux/host.js';
import { checkEnvironment } from '../linux/run-linux.js';
import { MissingLoaderError } from '../linux/start.js';
import { mustBe } from '../machine/arguments.js';
import type { Resident } from '../machine/calls/resident.js';
import type { Program } from '../machine/load/program.js';
import { Machine } from '../machine/machine.js';
import type { ProcessCalls } from './call-scheduler.js';
import type { ProcessOptions } from './options.js';
import { Runtime } from './runtime.js';

/** Where a library's files come from. */
export interface Source {
  readonly kind: 'memory' | 'host';
  readonly sysroot?: string;
  readonly makeHost: () => Host;
  readonly onStart?: (process: ProcessCalls) => void;
  /** What to do about a loader that is not there. */
  readonly advice: string;
}

const started = new WeakMap<Resident, { runtime: Runtime; settings: Readonly<Record<string, unknown>> }>();

export function checkLibrary(bytes: Uint8Array): ElfFile {
  const file = new ElfFile(bytes);
  if (file.kind === 'shared') return file;
  const what = file.kind === 'object' ? 'an object file' : 'a program';
  throw new ElfError(`it is ${what}, not a library: link it with -shared, or use machine.load`);
}

/** Opens a library in the machine's one process. A damaged one may fail anywhere, so all that it has done is taken back. */
export function openIn(
  machine: Machine,
  source: Source,
  options: ProcessOptions,
  open: (runtime: Runtime) => Program,
): Program {
  if (!(machine instanceof Machine)) throw mustBe('the first argument', 'a Machine', machine);
  const { executor } = machine;
  if (executor.calls.isBusy) throw new Error('the machine is already running');
  return executor.attempt(() => open(runtimeOf(machine, source, options)));
}

/** Its first library starts the process. */
function runtimeOf(machine: Machine, source: Source, { env, onOutput }: ProcessOptions): Runtime {
  const { resident } = machine.executor.calls;
  const { kind, sysroot } = source;
  const environment = checkEnvironment(env ?? {});
  const settings = { 'form of openLibrary': kind, sysroot, env: env && environment.join('\0'), onOutput };
  const first = resident && started.get(resident);
  if (first) {
    const [other] = Object.entries(settings).find(([name, value]) => value && value !== first.settings[name]) ?? [];
    if (other) throw new Error(`a machine's libraries share one process, so the ${other} must be the first one's`);
    return first.runtime;
  }
  try {
    const runtime = new Runtime(machine, source.makeHost(), { environment, onOutput, sysroot });
    source.onStart?.(runtime.resident);
    started.set(runtime.resident, { runtime, settings });
    return runtime;
  } catch (error) {
    throw error instanceof MissingLoaderError ? new ElfError(`${error.message}; ${source.advice}`) : error;
  }
}
