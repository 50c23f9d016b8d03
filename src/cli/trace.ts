// The options that show a run as it goes.
import { join } from 'node:path';
import type { Command } from 'commander';
import type { Machine } from '../machine/machine.js';
import { Tracer } from '../profile/tracer.js';
import { printError, UsageError } from './output.js';
import { makeDirectory, writeOutput } from './output-file.js';

export interface TraceOptions {
  readonly dumpJs?: string;
  readonly trace?: boolean;
  readonly traceMemory?: boolean;
}

export const withDumpOption = (command: Command): Command =>
  command.option('--dump-js <dir>', 'write each generated function to a directory, as .js and any .wat');

export const withTraceOptions = (command: Command): Command =>
  withDumpOption(command)
    .option('--trace', 'print each instruction on stderr, with the registers that it changed')
    .option('--trace-memory', 'the same, with each read and write of memory');

/** Only the interpreter can be traced. */
export function engineFor(options: TraceOptions & { engine?: Machine['engine'] }): Machine['engine'] | undefined {
  const { trace, traceMemory, dumpJs, engine = 'interp' } = options;
  if (!trace && !traceMemory) return options.engine;
  if (engine === 'interp' && dumpJs === undefined) return engine;
  throw new UsageError(
    `a trace runs on the interpreter, so it cannot go with ${engine === 'interp' ? '--dump-js' : `--engine ${engine}`}`,
  );
}

function dumpTranslations(machine: Machine, directory: string): void {
  const versions = new Map<number, number>();
  makeDirectory(directory);
  machine.onTranslate(({ address, name, source, wasm }) => {
    const version = (versions.get(address) ?? 0) + 1;
    versions.set(address, version);
    // A shell would expand the name's `$`.
    const stem = join(directory, `${name.replace('$', '-')}${version > 1 ? `.${version}` : ''}`);
    writeOutput(`${stem}.js`, `${source}\n`);
    if (wasm) writeOutput(`${stem}.wat`, `${wasm}\n`);
  });
}

export function startTracing(machine: Machine, { dumpJs, trace, traceMemory }: TraceOptions): void {
  if (dumpJs !== undefined) dumpTranslations(machine, dumpJs);
  if (!trace && !traceMemory) return;
  const tracer = new Tracer(machine.runner, printError);
  machine.runner.observe(tracer);
  if (traceMemory) machine.onMemory((access) => tracer.access(access));
}
