import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const FOLDER = join(ROOT, 'node_modules/.cache/svejit');

/** Gives the paths of the two archives. They take a while, so they are kept for as long as their code stays the same. */
export async function prebuild() {
  const settings = { bundle: true, platform: 'node', format: 'esm', write: false, logLevel: 'warning' };
  const [{ text }] = (await build({ ...settings, absWorkingDir: ROOT, entryPoints: ['scripts/prebuild/main.ts'] }))
    .outputFiles;
  const common = readFileSync(join(ROOT, 'scripts/prebuild/common-forms.s'));
  const whole = join(FOLDER, createHash('sha256').update(text).update(common).digest('hex'));
  const forBrowsers = `${whole}.browser`;
  if (!existsSync(whole)) {
    rmSync(FOLDER, { recursive: true, force: true });
    mkdirSync(FOLDER, { recursive: true });
    writeFileSync(`${whole}.mjs`, text);
    const args = ['--max-semi-space-size=64', `${whole}.mjs`, `${whole}.new`, forBrowsers];
    execFileSync(process.execPath, args, { cwd: ROOT, stdio: 'inherit' });
    renameSync(`${whole}.new`, whole);
  }
  return { whole, forBrowsers };
}

/** The value of `BROWSER_ARCHIVE` in src/browser.ts. */
export const browserArchive = async () => JSON.stringify(readFileSync((await prebuild()).forBrowsers, 'base64'));
