import * as fs from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { fileReader, PREBUILT_NAME, type Reader, usePrebuilt } from '../../jit/prebuilt.js';
import { noteInheritedDescriptors } from '../linux/node/inherited.js';
import { loadModule } from '../linux/node/load-module.js';
import { printable } from '../machine/arguments.js';
import { InternalError } from '../machine/run/internal-error.js';
import { addOtherCommands } from './commands.js';
import { print, printError, report, UsageError } from './output.js';
import { disarmDebugger } from './outside-signals.js';
import { fromQemuSpellings, isQuestion } from './qemu-spellings.js';
import { runCommand } from './run.js';

/** The build fills it in from package.json. */
declare const VERSION: string;

const STATUS = { BAD_INPUT: 1, FAILED: 125 } as const;

const EXAMPLES = `
Examples:
  svejit run --vl 256 ./kernel-test
  svejit -L /usr/aarch64-linux-gnu -cpu max,sve256=on ./kernel-test
  svejit profile --html profile.html ./kernel-test
  svejit sweep ./kernel-test
  svejit disasm --hex 65a20020

With no command, svejit runs the program, and takes qemu-aarch64's options.
'svejit COMMAND --help' lists a command's options.`;

/** The other commands are loaded only if the first word is one, or asks about them. */
function commandLine(first: string | undefined): Command {
  const program = new Command('svejit')
    .description('Runs Arm SVE and SME machine code by translating it to JavaScript and WebAssembly.')
    .version(VERSION)
    .enablePositionalOptions()
    .addHelpText('after', EXAMPLES)
    .configureOutput({
      writeOut: print,
      writeErr: printError,
      outputError: (text) =>
        report(
          text
            .replace(/^error: /, '')
            .trim()
            .replaceAll('\n', ' '),
        ),
    });
  program.addCommand(runCommand().copyInheritedSettings(program));
  addOtherCommands(program, first, first === undefined || isQuestion(first));
  return program;
}

function giveUp(error: unknown): never {
  if (error instanceof UsageError) {
    report(error.message);
    process.exit(STATUS.BAD_INPUT);
  }
  // The language's own errors are faults in svejit, and a report of one needs the stack.
  const { name, message, stack, cause } = error as Error;
  if (error instanceof InternalError) printError(`svejit: ${printable(message)}\n${(cause as Error).stack}\n`);
  else if (!/^(Type|Range|Reference|Syntax)Error$/.test(name)) printError(`svejit: ${message}\n`);
  else printError(`svejit: internal error: ${printable(message)}. This is a bug in svejit\n${stack}\n`);
  process.exit(STATUS.FAILED);
}

async function start(evaluate: Reader['evaluate']): Promise<void> {
  disarmDebugger();
  noteInheritedDescriptors();
  usePrebuilt(() => {
    const reader = fileReader(fs, () => loadModule('node:zlib'), join(__dirname, PREBUILT_NAME));
    return reader && { ...reader, evaluate };
  });
  const program = commandLine(process.argv[2]);
  await program.parseAsync(fromQemuSpellings(program, process.argv.slice(2)), { from: 'user' });
}

export { breadthOfRun } from './options.js';

export const main = (evaluate: Reader['evaluate']): Promise<void> => start(evaluate).catch(giveUp);
