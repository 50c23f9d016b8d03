// Finds and runs programs of the user's own toolchain.
import type { SpawnSyncReturns } from 'node:child_process';
import { accessSync, constants, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { loadModule } from '../../linux/node/load-module.js';
import { orNothing } from '../or-nothing.js';

const MAX_SECONDS = 120;
const MAX_OUTPUT_BYTES = 1 << 28;

export interface Tool {
  readonly name: string;
  run(args: readonly string[], input: string): SpawnSyncReturns<string>;
}

const listings = new Map<string, string>();

/** A line for each file. */
function listingOf(folder: string): string {
  if (!listings.has(folder)) listings.set(folder, orNothing(() => readdirSync(folder).join('\n')) ?? '');
  return listings.get(folder) as string;
}

/** Where a program is on the PATH. Distributions number LLVM's, as in `llvm-mca-19`, and the newest knows most cores. */
function locate(name: string): string | undefined {
  const pattern = new RegExp(`^${name.replaceAll('+', '\\+')}(?:-(\\d+))?(?:\\.exe)?$`, 'gm');
  const found = (process.env.PATH ?? '').split(delimiter).flatMap((folder) =>
    Array.from(listingOf(folder).matchAll(pattern)).flatMap((match) => {
      const path = join(folder, match[0]);
      const canRun = orNothing(() => accessSync(path, constants.X_OK) ?? true);
      return canRun ? [{ path, version: Number(match[1] ?? 0) }] : [];
    }),
  );
  return found.sort((a, b) => b.version - a.version)[0]?.path;
}

/** The first of some programs that is installed. */
export function findTool(...names: string[]): Tool | undefined {
  for (const name of names) {
    const path = locate(name);
    if (!path) continue;
    const { spawnSync } = loadModule<typeof import('node:child_process')>('node:child_process');
    // With this set, a symbolizer would ask servers for debugging information.
    const env = { ...process.env, DEBUGINFOD_URLS: '' };
    const options = { env, encoding: 'utf8', timeout: 1000 * MAX_SECONDS, maxBuffer: MAX_OUTPUT_BYTES } as const;
    return { name, run: (args, input) => spawnSync(path, args, { ...options, input }) };
  }
  return undefined;
}

/** The first line of what a tool said when it failed. */
export const complaintOf = ({ error, stderr, status }: SpawnSyncReturns<string>): string =>
  error?.message ?? stderr.match(/error: (.*)/)?.[1] ?? (stderr.trim().split('\n')[0] || `exit status ${status}`);
