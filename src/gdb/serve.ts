import { checkOptions, mustBe } from '../machine/arguments.js';
import { Machine } from '../machine/machine.js';
import { MachineTarget } from './machine-target.js';
import { GdbServer } from './server.js';

export interface GdbOptions {
  /** A port of 127.0.0.1, or 0 for any that is free. */
  readonly port: number;
  /** Called with the port once GDB can connect. */
  readonly onListening?: (port: number) => void;
}

/**
 * Waits for GDB, and runs a machine from its pc as GDB directs. It settles when GDB has gone, with the machine stopped
 * where it then was.
 */
export async function serveGdb(machine: Machine, options: GdbOptions): Promise<void> {
  if (!(machine instanceof Machine)) throw mustBe('the first argument', 'a Machine', machine);
  checkOptions("serveGdb's options", options, ['port', 'onListening']);
  const { port, onListening = () => {} } = options;
  if (!Number.isInteger(port) || port < 0 || port > 0xffff) throw mustBe('port', 'a number from 0 to 65535', port);
  if (typeof onListening !== 'function') throw mustBe('onListening', 'a function', onListening);
  let fail: (error: unknown) => void = () => {};
  const failure = new Promise<never>((_, reject) => {
    fail = reject;
  });
  const target = new MachineTarget(machine, fail);
  const server = new GdbServer(target);
  try {
    onListening((await server.listen(port)).port);
    await Promise.race([server.parted.then(() => target.running), failure]);
  } finally {
    await server.close();
    target.detach();
  }
}
