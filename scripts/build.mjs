// Builds the prebuilt archive, the command as parts that dist/cli.js loads, and the library with its types in dist/lib.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, copyFileSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { licenceNotices } from './licences.mjs';
import { bundleParts, deferring } from './parts.mjs';
import { browserArchive, prebuild } from './prebuild/cached.mjs';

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

const SETTINGS = { bundle: true, platform: 'node', target: 'node20', logLevel: 'warning', plugins: [] };

function emptied(folder) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
}

// Node starts sooner on CommonJS than on a module.
async function buildCommand() {
  const settings = {
    ...SETTINGS,
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    supported: { 'dynamic-import': false },
    define: { VERSION: JSON.stringify(readJson('package.json').version), 'import.meta.url': 'undefined' },
    plugins: [withoutSubprocesses],
  };
  const { texts, metafile } = await bundleParts('src/cli/main.ts', settings);
  emptied('dist/command');
  for (const [part, text] of Object.entries(texts)) writeFileSync(`dist/command/${part}.js`, text);
  writeFileSync('dist/package.json', '{ "type": "commonjs" }\n');
  writeFileSync('dist/licences.txt', licenceNotices(metafile));
  const digest = createHash('sha256').update(JSON.stringify(texts)).digest('hex').slice(0, 16);
  await build({
    ...SETTINGS,
    format: 'cjs',
    entryPoints: ['src/cli/bin.ts'],
    outfile: 'dist/cli.js',
    banner: { js: '#!/usr/bin/env node' },
    define: { BUILD: JSON.stringify(digest) },
  });
  chmodSync('dist/cli.js', 0o755);
}

async function buildLibrary() {
  emptied('dist/lib');
  const manifest = createRequire(import.meta.url).resolve('typescript/package.json');
  const tsc = join(dirname(manifest), readJson(manifest).bin.tsc);
  execFileSync(process.execPath, [tsc, '--project', 'tsconfig.library.json'], { stdio: 'inherit' });
  writeFileSync('dist/lib/package.json', '{ "type": "module" }\n');
  const entryPoints = ['src/index.ts', 'src/node.ts', 'src/browser.ts'];
  const settings = { ...SETTINGS, define: { BROWSER_ARCHIVE: await browserArchive() } };
  const plugins = [await deferring(entryPoints, SETTINGS)];
  await build({ ...settings, entryPoints, plugins, format: 'esm', splitting: true, outdir: 'dist/lib/src' });
}

mkdirSync('dist', { recursive: true });
// The tools have said what is wrong by the time that they throw.
try {
  // A running svejit goes on reading the file that it opened.
  copyFileSync((await prebuild()).whole, 'dist/prebuilt.new');
  renameSync('dist/prebuilt.new', 'dist/prebuilt.data');
  await buildCommand();
  if (!process.argv.includes('--command-only')) await buildLibrary();
} catch (error) {
  if (!error.errors && !error.status) throw error;
  process.exitCode = 1;
}
