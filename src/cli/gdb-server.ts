import { ProcessTarget } from '../gdb/process-target.js';
import { GdbServer } from '../gdb/server.js';
import type { Process } from '../linux/process.js';
import { type Ending, runProgram } from './launch.js';
import type { RunOptions } from './options.js';
import { report, UsageError } from './output.js';

const ENDING_SIGNALS: readonly NodeJS.Signals[] = ['SIGINT', 'SIGTERM'];

/** Runs a program as the first GDB to connect directs. */
export async function runUnderGdb(guest: Process, wantedPort: number, options: RunOptions): Promise<Ending> {
  const target = new ProcessTarget(guest);
  const server = new GdbServer(target);
  const { address, port } = await server.listen(wantedPort).catch(({ message }: Error) => {
    throw new UsageError(message);
  });
  // A halted program leaves a signal pending, so with no GDB to resume it the user could not end the wait.
  const stopWaiting = (): void => {
    if (server.isWaiting) target.detach();
  };
  for (const name of ENDING_SIGNALS) process.on(name, stopWaiting);
  report(`waiting for GDB: target remote ${address}:${port}`);
  const ending = await runProgram(guest, options, target);
  for (const name of ENDING_SIGNALS) process.off(name, stopWaiting);
  await server.close();
  return ending;
}
