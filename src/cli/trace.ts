// The options that show a run as it goes.
import type { Command } from 'commander';
import type { Machine } from '../machine/machine.js';
import { UsageError } from './output.js';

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
    .option('--trace-memory', 'like --trace, and print each read and write of memory too');

/** Only the interpreter can be traced. */
export function engineFor(options: TraceOptions & { engine?: Machine['engine'] }): Machine['engine'] | undefined {
  const { trace, traceMemory, dumpJs, engine = 'interp' } = options;
  if (!trace && !traceMemory) return options.engine;
  if (engine === 'interp' && dumpJs === undefined) return engine;
  throw new UsageError(
    `a trace runs on the interpreter, so it cannot go with ${engine === 'interp' ? '--dump-js' : `--engine ${engine}`}`,
  );
}
