// The package as npm would publish it, built from a copy of the sources.
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { beforeAll, expect, it } from 'vitest';
import { CHROMIUM, launchChromium } from '../support/browser.js';
import { deadLinksIn, examplesIn } from '../support/manual.js';
import { outputOf, ROOT, temporaryProject } from '../support/project.js';
import { hasGcc } from '../support/toolchain.js';

const [sources, project] = [temporaryProject(), temporaryProject()];
const examples = ['docs/embedding.md', 'docs/emulator.md'].flatMap(examplesIn);

beforeAll(() => {
  const wanted = readdirSync(ROOT).filter((name) => !/^(\.|node_modules$|dist$|test$)/.test(name));
  for (const name of wanted) cpSync(join(ROOT, name), join(sources, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(sources, 'node_modules'));
  outputOf('npm', ['pack', '--offline', '--pack-destination', project], sources);

  const archives = readdirSync(project).filter((name) => name.endsWith('.tgz'));
  outputOf(
    'npm',
    ['install', '--offline', '--ignore-scripts', '--no-audit', ...archives.map((name) => `./${name}`)],
    project,
  );
});

it('has a manual with no dead link', () => {
  expect(deadLinksIn(join(project, 'node_modules/svejit'))).toEqual([]);
});

it.skipIf(!hasGcc)('goes from a C file to a call, as the README does', () => {
  const readme = readFileSync(join(ROOT, 'README.md'), 'utf8');
  const [, build, script] = readme.match(/^```sh\n([^`]* -shared [^`]*)```[^`]*```js\n(.*?)^```/ms) ?? [];
  cpSync(join(ROOT, 'examples'), join(project, 'examples'), { recursive: true });
  outputOf('sh', ['-ec', build], project);
  expect(outputOf(process.execPath, ['--input-type=module', '--eval', script], project)).toBe(
    `${script.match(/; \/\/ (.*)\n$/)?.[1]}\n`,
  );
});

it.each(['dom', 'node'])("compiles a strict consumer, and the manual's examples, for %s", (host) => {
  cpSync(new URL('consumer.ts', import.meta.url), join(project, 'consumer.ts'));
  for (const [index, code] of examples.entries()) writeFileSync(join(project, `example${index}.ts`), code);
  const compilerOptions = {
    strict: true,
    exactOptionalPropertyTypes: true,
    skipLibCheck: false,
    module: 'NodeNext',
    target: 'ES2022',
    lib: host === 'dom' ? ['ES2022', 'DOM'] : ['ES2022'],
    types: host === 'dom' ? [] : ['node'],
    // Only Node's types are lent, so that an import of any others fails.
    typeRoots: host === 'dom' ? [] : [join(ROOT, 'node_modules/@types')],
  };
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions, include: ['*.ts'] }));
  outputOf(join(ROOT, 'node_modules/.bin/tsc'), [], project);
  expect(outputOf(process.execPath, ['example0.js'], project)).toBe('6\n');
});

it.skipIf(!CHROMIUM)('runs a kernel as WebAssembly in Chromium, from a minified bundle', async () => {
  const contents = `${examples[0]}
    for (let call = 1; call < 400; call++) saxpy(1000, 2.5, x, y);
    const { instructions, wasm } = machine.stats;
    machine.cpu.pc = machine.load('_start: b _start').entry;
    const stopping = machine.runAsync({ signal: AbortSignal.timeout(30) });
    globalThis.outcome = stopping.then(({ reason }) => ({ values: [...new Set(y)], share: wasm / instructions, reason }));`;
  const bundle = buildSync({
    stdin: { contents, loader: 'ts', resolveDir: project },
    bundle: true,
    minify: true,
    write: false,
  });
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    const errors: Error[] = [];
    page.on('pageerror', (error) => errors.push(error));
    await page.addScriptTag({ content: bundle.outputFiles[0].text });
    const outcome = await page.evaluate<{ share: number }>('globalThis.outcome');
    expect(errors).toEqual([]);
    expect(outcome).toMatchObject({ values: [2001], reason: 'aborted' });
    expect(outcome.share).toBeGreaterThan(0.9);
  } finally {
    await browser.close();
  }
});
