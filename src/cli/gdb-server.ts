import type { AddressInfo, Socket } from 'node:net';
import { Debugger } from '../gdb/debugger.js';
import { Session } from '../gdb/session.js';
import type { Process } from '../linux/process.js';
import { LOOPBACK } from './gdb.js';
import { type Ending, runProgram } from './launch.js';
import type { RunOptions } from './options.js';
import { report, UsageError } from './output.js';

const MILLISECONDS_TO_PART = 1000;
const ENDING_SIGNALS: readonly NodeJS.Signals[] = ['SIGINT', 'SIGTERM'];
const CAUSES: Readonly<Record<string, string>> = { EADDRINUSE: 'it is in use', EACCES: 'permission denied' };

/** Runs a program as the first GDB to connect directs. */
export async function runUnderGdb(guest: Process, port: number, options: RunOptions): Promise<Ending> {
  const { createServer } = await import('node:net');
  const target = new Debugger(guest);
  let client: { socket: Socket; session: Session; closed: Promise<unknown> } | undefined;
  const server = createServer({ noDelay: true }, (socket) => {
    if (client) return void socket.destroy();
    server.close();
    const session = new Session(target, (text) => socket.write(text, 'latin1'));
    socket.setEncoding('latin1').on('data', (piece: string) => session.receive(piece));
    // Whatever goes wrong with the connection closes it too.
    const closed = new Promise((resolve) => socket.on('error', () => {}).on('close', resolve));
    client = { socket, session, closed: closed.then(() => session.detach()) };
  });
  await new Promise<void>((resolve, reject) => {
    server.listen(port, LOOPBACK, resolve).on('error', ({ code = '', message }: NodeJS.ErrnoException) => {
      reject(new UsageError(`port ${port} cannot be opened: ${CAUSES[code] ?? message}`));
    });
  });
  // A halted program leaves a signal pending, so with no GDB to resume it the user could not end the wait.
  const stopWaiting = (): void => {
    if (!client) target.detach();
  };
  for (const name of ENDING_SIGNALS) process.on(name, stopWaiting);
  report(`waiting for GDB: target remote ${LOOPBACK}:${(server.address() as AddressInfo).port}`);
  const ending = await runProgram(guest, options, target);
  for (const name of ENDING_SIGNALS) process.off(name, stopWaiting);
  if (!client) return ending;
  client.session.end(ending);
  client.socket.end();
  await Promise.race([client.closed, new Promise((resolve) => setTimeout(resolve, MILLISECONDS_TO_PART))]);
  return ending;
}
