import { Command } from 'commander';
import { withGdbOption } from './gdb.js';
import { runUnderGdb } from './gdb-server.js';
import { finish, loadProgram, runProgram } from './launch.js';
import { createMachine, type RunOptions, withRunOptions } from './options.js';
import { engineFor, type TraceOptions, withTraceOptions } from './trace.js';
import { startTracing } from './tracing.js';

export const runCommand = (): Command =>
  withGdbOption(withTraceOptions(withRunOptions(new Command('run'))))
    .description('run a Linux program, or one in assembly (.s)')
    .action(async (path: string, args: string[], options: RunOptions & TraceOptions & { gdb?: number }) => {
      const machine = createMachine({ ...options, engine: engineFor(options) });
      const guest = loadProgram(machine, path, args, options);
      if (options.dumpJs !== undefined || options.trace || options.traceMemory) startTracing(machine, options);
      const { gdb } = options;
      finish(
        machine,
        await (gdb === undefined ? runProgram(guest, options) : runUnderGdb(guest, gdb, options)),
        options,
      );
    });
