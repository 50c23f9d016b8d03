import type { Command } from 'commander';
import { asmCommand } from './asm.js';
import { disasmCommand } from './disasm.js';
import { profileCommand } from './profile.js';
import { sweepCommand } from './sweep.js';
import { sweepJobCommand } from './sweep-job.js';

/** Every command but `run`. Each is loaded only when it is made. */
const COMMANDS: ReadonlyMap<string | undefined, () => Command> = new Map([
  ['profile', profileCommand],
  ['sweep', sweepCommand],
  ['disasm', disasmCommand],
  ['asm', asmCommand],
  ['sweep-job', sweepJobCommand],
]);

/** Adds the command that a word names, or all of them. */
export function addOtherCommands(program: Command, word: string | undefined, wantsAll: boolean): void {
  for (const [name, make] of COMMANDS)
    if (wantsAll || name === word)
      program.addCommand(make().copyInheritedSettings(program), { hidden: name === 'sweep-job' });
}
