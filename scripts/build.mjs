// Builds the library as ES modules with types in dist/lib, and the command as one bundle that dist/cli.js starts.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  chmodSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { licenceNotices } from './licences.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

/** commander imports child_process for a feature that svejit does not use, and loading it slows every start. */
const withoutSubprocesses = {
  name: 'without-subprocesses',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^node:child_process$/ }, ({ importer, path }) =>
      importer.includes('commander') ? { path, namespace: 'unused' } : undefined,
    );
    onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: '' }));
  },
};

function buildLibrary() {
  rmSync('dist/lib', { recursive: true, force: true });
  const manifest = createRequire(import.meta.url).resolve('typescript/package.json');
  const tsc = join(dirname(manifest), readJson(manifest).bin.tsc);
  execFileSync(process.execPath, [tsc, '--project', 'tsconfig.library.json'], { stdio: 'inherit' });
  writeFileSync('dist/lib/package.json', '{ "type": "module" }\n');
}

// Node starts sooner on CommonJS than on a module.
async function buildCommand() {
  writeFileSync('dist/package.json', '{ "type": "commonjs" }\n');
  const settings = { bundle: true, platform: 'node', format: 'cjs', target: 'node20', logLevel: 'warning' };
  // V8 tells a stale cache only by the source's length.
  for (const name of readdirSync('dist')) if (name.endsWith('.cache')) rmSync(join('dist', name));
  const { metafile } = await build({
    ...settings,
    metafile: true,
    entryPoints: ['src/cli/main.ts'],
    outfile: 'dist/command.js',
    minifyWhitespace: true,
    lineLimit: 200,
    banner: { js: '(function (require, __dirname) {' },
    footer: { js: '})' },
    supported: { 'dynamic-import': false },
    define: { VERSION: JSON.stringify(readJson('package.json').version), 'import.meta.url': 'undefined' },
    plugins: [withoutSubprocesses],
  });
  writeFileSync('dist/licences.txt', licenceNotices(metafile));
  await build({
    ...settings,
    entryPoints: ['src/cli/bin.ts'],
    outfile: 'dist/cli.js',
    banner: { js: '#!/usr/bin/env node' },
  });
  chmodSync('dist/cli.js', 0o755);
}

/** It takes a while, so its result is kept for as long as its code stays the same. */
async function prebuild() {
  const settings = { bundle: true, platform: 'node', format: 'esm', write: false, logLevel: 'warning' };
  const [{ text }] = (await build({ ...settings, entryPoints: ['scripts/prebuild.ts'] })).outputFiles;
  const folder = 'node_modules/.cache/svejit';
  const result = join(
    folder,
    createHash('sha256').update(text).update(readFileSync('scripts/common-forms.s')).digest('hex'),
  );
  if (!existsSync(result)) {
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    writeFileSync(`${result}.mjs`, text);
    execFileSync(process.execPath, [`${result}.mjs`, `${result}.new`], { stdio: 'inherit' });
    renameSync(`${result}.new`, result);
  }
  // A running svejit goes on reading the file that it opened.
  copyFileSync(result, 'dist/prebuilt.new');
  renameSync('dist/prebuilt.new', 'dist/prebuilt.data');
}

function cacheBytecode() {
  // V8 takes a cache only under the flags that it was saved with, so they must stay as they are at the start.
  const script = `require('node:v8').setFlagsFromString = () => {};
    process.on('exit', () => require('./dist/cli.js').saveCache());
    require('./dist/cli.js');`;
  const args = ['--eval', script, 'svejit', 'run', 'scripts/warm-up.s'];
  execFileSync(process.execPath, args, { stdio: ['ignore', 'ignore', 'inherit'] });
}

mkdirSync('dist', { recursive: true });
// The tools have said what is wrong by the time that they throw.
try {
  await prebuild();
  await buildCommand();
  cacheBytecode();
  if (!process.argv.includes('--command-only')) buildLibrary();
} catch (error) {
  if (!error.errors && !error.status) throw error;
  process.exitCode = 1;
}
