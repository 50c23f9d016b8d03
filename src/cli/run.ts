import { Command } from 'commander';
import { runUnderGdb, withGdbOption } from './gdb.js';
import { finish, loadProgram, runProgram } from './launch.js';
import { createMachine, type RunOptions, withRunOptions } from './options.js';
import { engineFor, startTracing, type TraceOptions, withTraceOptions } from './trace.js';

export const runCommand = (): Command =>
  withGdbOption(withTraceOptions(withRunOptions(new Command('run'))))
    .description('run a Linux program, or one in assembly (.s)')
    .action(async (path: string, args: string[], options: RunOptions & TraceOptions & { gdb?: number }) => {
      const machine = createMachine({ ...options, engine: engineFor(options) });
      const guest = loadProgram(machine, path, args, options);
      startTracing(machine, options);
      const { gdb } = options;
      finish(
        machine,
        await (gdb === undefined ? runProgram(guest, options) : runUnderGdb(guest, gdb, options)),
        options,
      );
    });
