import type { Machine } from '../machine/machine.js';
import type { Host } from './host.js';
import { type Command, Process } from './process.js';

/** Loads a program into a machine as its first process, ready for `runProcess`. */
export const startProcess = (machine: Machine, host: Host, command: Command): Process =>
  new Process(machine, host, command);
