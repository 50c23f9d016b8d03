// Serves the playground on this computer, or with --out DIR writes its static files.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { build, context } from 'esbuild';
import { importTypeScript } from '../scripts/import-typescript.mjs';
import { licenceNotices } from '../scripts/licences.mjs';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

const examples = readdirSync(here('examples'))
  .filter((name) => name.endsWith('.s'))
  .map((name) => name.slice(0, -'.s'.length))
  .sort()
  .map((name) => readFileSync(here(`examples/${name}.s`), 'utf8'));
const { catalogueFromTable } = await importTypeScript(here('catalogue/from-table.ts'));

const options = {
  entryPoints: ['index.html', 'style.css', 'main.ts'].map(here),
  loader: { '.html': 'copy' },
  define: {
    EXAMPLES: JSON.stringify(examples),
    CATALOGUE: JSON.stringify(catalogueFromTable()),
    // The library looks for a file beside itself, and a page has none.
    'import.meta.url': '""',
  },
  bundle: true,
  minify: true,
  target: 'es2023',
};

async function serve(port) {
  if (port !== undefined && !(/^\d+$/.test(port) && port <= 65535)) throw new Error('--port takes 0 to 65535');
  const builder = await context({ ...options, outdir: here('site'), write: false });
  const server = await builder.serve({ host: '127.0.0.1', port: port && Number(port) });
  console.log(`The playground is at http://127.0.0.1:${server.port}/ until you press Ctrl-C.`);
}

async function write(outdir) {
  const banner = { js: '/*! See licences.txt for the notices of the code in this file. */' };
  const { metafile } = await build({ ...options, outdir, banner, metafile: true, logLevel: 'info' });
  writeFileSync(join(outdir, 'licences.txt'), licenceNotices(metafile));
}

try {
  const { values } = parseArgs({ options: { out: { type: 'string' }, port: { type: 'string' } } });
  if (values.out === undefined) await serve(values.port);
  else await write(values.out);
} catch (error) {
  console.error(`playground: ${error.message}`);
  process.exit(1);
}
