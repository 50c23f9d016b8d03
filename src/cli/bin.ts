// The command's entry. Compiling the bundle is a third of a short run, so this starts it from V8's cached bytecode.
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

const bundlePath = join(__dirname, 'command.js');
/** Bytecode suits only the Node that made it. Any other compiles the bundle. */
const cachePath = join(__dirname, `command-${process.version}-${process.platform}-${process.arch}.cache`);

function readCache(): Buffer | undefined {
  try {
    return readFileSync(cachePath);
  } catch {
    return undefined;
  }
}

// The bundle is ASCII, which is quickest to read as Latin-1.
const script = new Script(readFileSync(bundlePath, 'latin1'), { filename: bundlePath, cachedData: readCache() });

export const startsFromCache: boolean = script.cachedDataRejected === false;

/** Keeps the bytecode of all that has run. The build calls it after a typical run. */
export function saveCache(): void {
  writeFileSync(`${cachePath}.new`, script.createCachedData());
  renameSync(`${cachePath}.new`, cachePath);
}

script.runInThisContext()(require, __dirname);
