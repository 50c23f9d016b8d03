// Compiling the command would be a third of a short run, so its first run keeps the bytecode in the user's cache folder.
import * as fs from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { Script } from 'node:vm';

/** A digest of all the parts. The build fills it in, since V8 tells a stale cache only by the source's length. */
declare const BUILD: string;

/** What other versions of svejit or Node have left is removed once it is this old. */
const KEPT_MILLISECONDS = 30 * 24 * 3600 * 1000;

function cacheHome(): string | undefined {
  const { XDG_CACHE_HOME, HOME, LOCALAPPDATA } = process.env;
  const own = HOME && join(HOME, process.platform === 'darwin' ? 'Library/Caches' : '.cache');
  const home = [XDG_CACHE_HOME, LOCALAPPDATA, own].find((path) => path && isAbsolute(path));
  return home && join(home, 'svejit');
}

const home = cacheHome();
const folder = home && join(home, `${BUILD}-node-${process.version}-${process.arch}`);

/** Bytecode is a program, so only the user's own will do. */
function read(path: string): Buffer | undefined {
  try {
    const { uid, mode } = fs.statSync(path);
    const isOwn = !process.geteuid || (uid === process.geteuid() && (mode & 0o022) === 0);
    return isOwn ? fs.readFileSync(path) : undefined;
  } catch {
    return undefined;
  }
}

function removeOld(parent: string): void {
  for (const name of fs.readdirSync(parent)) {
    const path = join(parent, name);
    const isOld = path !== folder && Date.now() - fs.statSync(path).mtimeMs > KEPT_MILLISECONDS;
    if (isOld && /^[\da-f]{16}-node-/.test(name)) fs.rmSync(path, { recursive: true, force: true });
  }
}

/** V8 otherwise leaves each function until it is called, and the cache would suit only runs like the first. */
function compileAll(source: string, filename: string): Script {
  const { setFlagsFromString }: typeof import('node:v8') = require('node:v8');
  setFlagsFromString('--no-lazy');
  try {
    return new Script(source, { filename: `${filename} ` });
  } finally {
    setFlagsFromString('--lazy');
  }
}

/** Many may do so at once, since each writes a file of its own and then renames it. */
function save(path: string, make: () => Script): Script | undefined {
  const own = `${path}.${process.pid}.${Math.random()}`;
  let file: number | undefined;
  try {
    if (fs.mkdirSync(folder as string, { recursive: true, mode: 0o700 })) removeOld(home as string);
    file = fs.openSync(own, 'wx', 0o600);
    const script = make();
    fs.writeFileSync(file, script.createCachedData());
    fs.fsyncSync(file);
    fs.renameSync(own, path);
    return script;
  } catch {
    // It runs without, only more slowly.
    if (file !== undefined) fs.unlink(own, () => {});
    return undefined;
  } finally {
    if (file !== undefined) fs.closeSync(file);
  }
}

/** Compiles some source from the cache that has a name, which it makes if it must and can. */
export function compile(name: string, source: string, filename: string): Script {
  const path = folder && join(folder, name);
  const cachedData = path ? read(path) : undefined;
  const cached = cachedData && new Script(source, { filename, cachedData });
  if (cached && !cached.cachedDataRejected) return cached;
  return (path && save(path, () => compileAll(source, filename))) || cached || new Script(source, { filename });
}
