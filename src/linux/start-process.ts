import { lengthsOf } from '../core/cpu.js';
import type { Machine } from '../machine/machine.js';
import { saveRegisters } from '../machine/state/saved-registers.js';
import type { Command } from './command.js';
import { attempt } from './errno.js';
import { OpenFile } from './files/descriptors.js';
import type { Host } from './host.js';
import { Kernel } from './kernel.js';
import { Process } from './process.js';
import { loadProgram, prepareProgram } from './start.js';
import { DISPATCHER } from './syscalls/dispatch.js';
import { Thread } from './threads.js';

/** Loads a program into a machine as its first process, ready for `runProcess`. */
export function startProcess({ executor }: Machine, host: Host, command: Command): Process {
  const thread = new Thread(host.pid, '', saveRegisters(executor.cpu), lengthsOf(executor.cpu));
  const kernel = new Kernel(executor, host, command, thread);
  const process = new Process(kernel, DISPATCHER, thread, kernel.firstMemory);
  for (const { fd, file, flags } of host.descriptors) {
    attempt(() => process.descriptors.add(new OpenFile(file, flags), 0, fd));
  }
  kernel.errorStream = process.descriptors.find(2)?.identity;
  process.paths.sysroot = command.sysroot;
  loadProgram(process, prepareProgram(process, command));
  return process;
}
