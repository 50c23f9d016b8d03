// The library as a program of its own meets it, each time in a fresh process.
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync, transformSync } from 'esbuild';
import { beforeAll, describe, expect, it } from 'vitest';
import { examplesIn, pagesIn } from '../support/manual.js';
import { outputOf, ROOT, temporaryProject } from '../support/project.js';

const project = temporaryProject();
const library = join(project, 'node_modules/svejit');

beforeAll(() => {
  // For the browser's platform, an import of any of Node's modules is an error.
  buildSync({
    entryPoints: [join(ROOT, 'src/index.ts')],
    bundle: true,
    format: 'esm',
    platform: 'browser',
    outdir: library,
  });
  writeFileSync(join(library, 'package.json'), '{ "type": "module", "exports": "./index.js" }');
});

function run(source: string, ...flags: string[]): string {
  writeFileSync(join(project, 'main.js'), transformSync(source, { loader: 'ts' }).code);
  return outputOf(process.execPath, [...flags, 'main.js'], project);
}

// The code on the pages for contributors is in fragments, which import nothing.
const examples = pagesIn(ROOT)
  .flatMap(examplesIn)
  .filter((code) => code.includes("from 'svejit'"));
const [SAXPY_EXAMPLE] = examplesIn('docs/embedding.md');

describe('an embedder', () => {
  it.each(examples.map((code, index) => [index + 1, code] as const))(
    'sees example %i print what it says',
    (_, code) => {
      const promised = [...code.matchAll(/^console\.log.*; \/\/ (.*\n)/gm)].map(([, line]) => line);
      expect(promised).not.toEqual([]);
      expect(run(code)).toBe(promised.join(''));
    },
  );

  it('can run the example board', () => {
    cpSync(join(ROOT, 'examples/board'), project, { recursive: true });
    // It sleeps through three periods of a million ticks, and the replay ends at the very same tick.
    expect(outputOf(process.execPath, ['board.mjs'], project)).toMatch(
      /^HELLO FROM THE BOARD\n1\n2\n3\noff at (30000\d\d), after 1\d\d instructions\nback at 20000\d\d\n2\n3\noff at \1\n$/,
    );
  });

  it('gets the interpreter, and is told so, where new Function is forbidden', () => {
    const source = `console.warn = console.log;
      ${SAXPY_EXAMPLE}
      console.log(machine.engine);
      try { new Machine({ engine: 'jit' }); } catch ({ message }) { console.log(message); }`;
    expect(run(source, '--disallow-code-generation-from-strings').split('\n')).toEqual([
      'svejit: new Function is forbidden here, so all code runs on the interpreter',
      '6',
      'interp',
      'the jit engine needs new Function, which is forbidden here',
      '',
    ]);
  });

  it('can create, use and drop 1,000 machines with resident memory level', () => {
    const source = `import { assemble, Machine } from 'svejit';
      const { bytes } = assemble('loop: strb w0, [x1, x0]; subs x0, x0, #4096; b.ne loop; ret');
      for (let count = 1; count <= 1000; count++) {
        // Most are small, as those of a test suite would be.
        const machine = new Machine({ engine: 'jit', memoryLimit: count % 20 === 0 ? undefined : 2 ** 23 });
        machine.memory.map(0x1000, bytes.length, 'rx');
        machine.memory.write(0x1000, bytes);
        const touch = machine.function(0x1000, { args: ['i64', 'ptr'], returns: 'void' });
        touch(2 ** 20, machine.alloc(Uint8Array, 2 ** 20 + 1));
        if (count % 100 === 0) console.log(process.memoryUsage.rss() / 2 ** 20);
      }`;
    const megabytes = run(source).trim().split('\n').map(Number);
    // Each machine touches a megabyte, so keeping them would add 500 between these samples.
    expect(Math.min(...megabytes.slice(7)) - Math.max(...megabytes.slice(0, 3))).toBeLessThan(25);
  });
});
