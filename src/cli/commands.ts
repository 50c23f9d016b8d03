import type { Command } from 'commander';
import { asmCommand } from './asm.js';
import { disasmCommand } from './disasm.js';
import { profileCommand } from './profile.js';
import { sweepCommand } from './sweep.js';
import { sweepJobCommand } from './sweep-job.js';

/** Adds every command but `run`. */
export function addOtherCommands(program: Command): void {
  for (const command of [profileCommand(), sweepCommand(), disasmCommand(), asmCommand()])
    program.addCommand(command.copyInheritedSettings(program));
  program.addCommand(sweepJobCommand().copyInheritedSettings(program), { hidden: true });
}
