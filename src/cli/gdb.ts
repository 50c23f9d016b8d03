import type { Command } from 'commander';
import { UsageError } from './output.js';

function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 0xffff) return Number(text);
  throw new UsageError(`-g takes a port from 1 to 65535, or 0 for any that is free, not '${text}'`);
}

export const withGdbOption = (command: Command): Command =>
  command.option('-g, --gdb <port>', 'wait for GDB to connect to this port of 127.0.0.1', parsePort);
