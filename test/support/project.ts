import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';
import { checkNoRefusal } from './command.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** An empty project of an embedder's, which goes when the tests of this file are over. */
export function temporaryProject(): string {
  const folder = mkdtempSync(join(tmpdir(), 'svejit-'));
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A command's output. If it fails, the error has all that it printed. */
export function outputOf(command: string, args: string[], cwd: string): string {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: 'utf8', timeout: 200_000 });
  if (status !== 0) throw error ?? new Error(`${command} ${args.join(' ')} failed:\n${stdout}${stderr}`);
  checkNoRefusal(stderr);
  return stdout;
}
