// Runs the built command, as a user does.
import { type SpawnSyncOptions, spawnSync } from 'node:child_process';
import { constants } from 'node:os';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = `${ROOT}dist/cli.js`;

export const REFUSAL = 'the host refused a WebAssembly module';

interface Options extends SpawnSyncOptions {
  readonly expectsRefusal?: boolean;
}

/** svejit only warns of a module that is invalid, and goes on without it. */
export function checkNoRefusal(output: string): void {
  if (output.includes(REFUSAL)) throw new Error(output.slice(output.indexOf(REFUSAL)).split('\n')[0]);
}

/** The status is as a shell reports it, and each byte of output is one character. */
export function execute(command: string, args: readonly string[], { expectsRefusal, ...options }: Options = {}) {
  const result = spawnSync(command, args, { timeout: 240_000, killSignal: 'SIGKILL', maxBuffer: 1 << 28, ...options });
  if (result.error && (result.error as NodeJS.ErrnoException).code !== 'EPIPE') throw result.error;
  // A shell's command may have sent its warnings to stdout.
  if (!expectsRefusal) checkNoRefusal(`${result.stderr}\n${result.stdout}`);
  const status = result.signal ? 128 + constants.signals[result.signal] : result.status;
  return { status, stdout: result.stdout?.toString('latin1'), stderr: result.stderr?.toString('latin1') };
}

export const svejit = (args: readonly string[], options?: Options) =>
  execute(process.execPath, [CLI, ...args], options);
