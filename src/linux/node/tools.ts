// What Node has no call for is left to the host's standard tools.
import * as fs from 'node:fs';
import { type ByteString, encodeUtf8 } from '../byte-string.js';
import { fail } from '../errno.js';
import { type FileSystem, type HostFile, O } from '../host.js';
import { OWN_PROC, raw, tryCall } from './call.js';
import { childProcess, commandFor } from './launcher.js';
import { loadModule } from './load-module.js';

/** Runs a tool to its end, perhaps with a descriptor as its input. False if it failed or is missing. */
export function runTool(args: readonly ByteString[], input: number | 'ignore' = 'ignore'): boolean {
  const environment = [`PATH=/usr/bin:/bin:${encodeUtf8(process.env.PATH ?? '')}`];
  const [file, rest, options] = commandFor({ path: args[0], args, environment });
  return childProcess().spawnSync(file, rest, { ...options, stdio: [input, 'ignore', 'ignore'] }).status === 0;
}

let hasGnuLink: boolean | undefined;

export function canLinkOpenFiles(): boolean {
  hasGnuLink ??= OWN_PROC !== undefined && runTool(['ln', '-LT', '--version']);
  return hasGnuLink;
}

/** Gives a name to what a link in /proc leads to. */
export const linkOpenFile = (from: ByteString, to: ByteString): boolean => runTool(['ln', '-LT', '--', from, to]);

/** Gives a file room for some bytes without writing them. False if they must be written, and there is room for that. */
export function allocate(path: ByteString, start: number, end: number): boolean {
  if (OWN_PROC && runTool(['fallocate', '-o', `${start}`, '-l', `${end - start}`, '--', path])) return true;
  const space = tryCall(() => fs.statfsSync(raw(path)));
  return space && space.blocks > 0 && end - start > space.bfree * space.bsize ? fail('ENOSPC') : false;
}

export function makeNamedPipe(path: ByteString, mode: number): void {
  if (!runTool(['mkfifo', '-m', (mode & 0o777).toString(8), '--', path])) fail('EPERM');
}

/** The ends of a named pipe whose name has gone. */
export function hostPipe(files: FileSystem): [HostFile, HostFile] {
  const places = [loadModule<typeof import('node:os')>('node:os').tmpdir(), '/tmp', '/dev/shm'];
  const folder =
    places.reduce<string | undefined>(
      (made, place) => made ?? tryCall(() => fs.mkdtempSync(`${place}/svejit-`)),
      undefined,
    ) ?? fail('ENOSPC');
  const path = `${encodeUtf8(folder)}/pipe`;
  try {
    fs.chmodSync(folder, 0o700);
    makeNamedPipe(path, 0o600);
    return [files.open(path, O.RDONLY, 0), files.open(path, O.WRONLY, 0)];
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
