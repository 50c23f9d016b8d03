// Compiling the command would be a third of a short run, so runs keep its bytecode in the user's cache folder.
import * as fs from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute } from 'node:path';
import { Script } from 'node:vm';
import { orNothing } from './or-nothing.js';

/** A digest of all the parts. The build fills it in, since V8 tells a stale cache only by the source's length. */
declare const BUILD: string;

/** What other versions of svejit or Node have left is removed once it is this old. */
const KEPT_MILLISECONDS = 30 * 24 * 3600 * 1000;
/** A file starts with the breadth of the run that wrote it, as a double. */
const HEAD_BYTES = 8;

function cacheHome(): string | undefined {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const user = orNothing(homedir);
  const own = user && `${user}/${process.platform === 'darwin' ? 'Library/Caches' : '.cache'}`;
  const home = [XDG_CACHE_HOME, LOCALAPPDATA, own].find((path) => path && isAbsolute(path));
  return home && `${home}/svejit`;
}

const home = cacheHome();
const ownName = `${BUILD}-node-${process.version}-${process.arch}`;
const folder = home && `${home}/${ownName}`;

/** What this run has compiled, and the breadth of the cache that it came from, or -1. */
const compiled: { readonly name: string; readonly script: Script; readonly breadth: number }[] = [];

/** Bytecode is a program, so only the user's own will do. */
function read(path: string): Buffer | undefined {
  try {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    const isOwn = stats && (!process.geteuid || (stats.uid === process.geteuid() && (stats.mode & 0o022) === 0));
    return isOwn && stats.size > HEAD_BYTES ? fs.readFileSync(path) : undefined;
  } catch {
    return undefined;
  }
}

export function compile(name: string, source: string, filename: string): Script {
  const file = folder ? read(`${folder}/${name}`) : undefined;
  const script = new Script(source, { filename, cachedData: file?.subarray(HEAD_BYTES) });
  compiled.push({ name, script, breadth: file && !script.cachedDataRejected ? file.readDoubleLE() : -1 });
  return script;
}

function removeOld(): void {
  for (const name of fs.readdirSync(home as string)) {
    const isOld =
      /^[\da-f]{16}-node-/.test(name) && Date.now() - fs.statSync(`${home}/${name}`).mtimeMs > KEPT_MILLISECONDS;
    if (isOld && name !== ownName) fs.rmSync(`${home}/${name}`, { recursive: true, force: true });
  }
}

/** Many may do so at once, since each writes a file of its own and then renames it. */
function save(path: string, script: Script, breadth: number): void {
  const own = `${path}.${process.pid}.${Math.random()}`;
  const file = fs.openSync(own, 'wx', 0o600);
  try {
    fs.writeFileSync(file, Buffer.concat([new Uint8Array(Float64Array.of(breadth).buffer), script.createCachedData()]));
    fs.fsyncSync(file);
    fs.renameSync(own, path);
  } finally {
    fs.closeSync(file);
    fs.rmSync(own, { force: true });
  }
}

/**
 * A cache has only the functions that have run, since loading them all would take twice as long. So a run that has been
 * much broader than the one which wrote it, by any measure that grows with the variety of its work, adds its own.
 */
export function saveCaches(breadth: number): void {
  const stale = compiled.filter((each) => breadth > 1.5 * each.breadth);
  if (!folder || stale.length === 0) return;
  try {
    if (fs.mkdirSync(folder, { recursive: true, mode: 0o700 })) removeOld();
    for (const { name, script } of stale) save(`${folder}/${name}`, script, breadth);
  } catch {
    // It runs without, only more slowly.
  }
}
