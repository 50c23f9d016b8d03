import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const FOLDER = join(ROOT, 'node_modules/.cache/svejit');

/** Runs a script, unless it has made its archives from the same code and input already, and gives their paths. */
async function cached(name, parent, input, args = []) {
  const settings = { bundle: true, platform: 'node', format: 'esm', write: false, logLevel: 'warning' };
  const entryPoints = [`scripts/prebuild/${name}.ts`];
  const [{ text }] = (await build({ ...settings, absWorkingDir: ROOT, entryPoints })).outputFiles;
  const folder = join(parent, name, createHash('sha256').update(text).update(input).digest('hex').slice(0, 32));
  const [script, whole, forBrowsers] = ['script.mjs', 'whole', 'browser'].map((file) => join(folder, file));
  if (!existsSync(whole)) {
    rmSync(join(parent, name), { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    writeFileSync(script, text);
    const line = ['--max-semi-space-size=64', script, `${whole}.new`, forBrowsers, ...args];
    execFileSync(process.execPath, line, { cwd: ROOT, stdio: 'inherit' });
    renameSync(`${whole}.new`, whole);
  }
  return { folder, whole, forBrowsers };
}

/** Gives the paths of the two archives. */
export async function prebuild() {
  const forms = await cached('forms', FOLDER, readFileSync(join(ROOT, 'scripts/prebuild/common-forms.s')));
  const facts = await cached('facts', FOLDER, '');
  return cached('runtime', forms.folder, facts.folder, [facts.whole, forms.whole, forms.forBrowsers]);
}

/** The value of `BROWSER_ARCHIVE` in src/browser.ts. */
export const browserArchive = async () => JSON.stringify(readFileSync((await prebuild()).forBrowsers, 'base64'));
