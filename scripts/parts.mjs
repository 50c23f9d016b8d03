// What a short run does not need is bundled in parts, each of which is loaded when one of its functions is first called.
import { readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { build } from 'esbuild';

/**
 * The modules that stand for each part. An earlier part may import only functions from them. Whatever else they import
 * goes with them, unless an earlier part has it.
 */
export const PARTS = {
  baseline: ['jit/backend/wasm/module/binary.ts', 'jit/baseline/link.ts'],
  paster: ['jit/baseline/paster.ts'],
  modules: ['src/linux/node/require.ts'],
  linux: [
    'src/linux/syscalls/rare.ts',
    'src/linux/syscalls/locks.ts',
    'src/linux/syscalls/futex-operations.ts',
    'src/linux/files/process-files.ts',
    'src/linux/memory/marks.ts',
    'src/linux/cpu-limit.ts',
    'src/linux/node/locks.ts',
    'src/linux/node/programs.ts',
    'src/linux/node/times.ts',
    'src/linux/node/tools.ts',
  ],
  floats: ['jit/runtime/floats/links.ts'],
  table: [
    'src/isa/decode.ts',
    'src/isa/disassemble.ts',
    'src/isa/absent.ts',
    'src/isa/targets.ts',
    'src/isa/streaming.ts',
    'src/isa/base/system-names.ts',
  ],
  effects: ['src/isa/effects/index.ts', 'src/profile/facts.ts'],
  templates: ['jit/forms/all-links.ts'],
  interpreter: ['interp/handlers.ts', 'interp/memory/counter.ts'],
  translator: [
    'jit/regions/translator.ts',
    'jit/forms/on-demand.ts',
    'jit/profiling/region-counts.ts',
    'jit/dispatch/wasm-services.ts',
    'jit/backend/wasm/trials.ts',
  ],
  parser: ['jit/specializer/stage.ts'],
  assembler: ['src/assembler/assemble.ts', 'src/assembler/statements.ts', 'src/machine/load/load-assembly.ts'],
  toolchain: ['src/cli/toolchain/source-lines.ts'],
  guards: ['src/cli/guard-heap.ts', 'src/machine/run/stack-alignment.ts'],
  profiler: ['src/cli/profile.ts', 'src/cli/sweep-job.ts'],
  page: ['src/profile/html/page.ts'],
  tools: ['src/cli/sweep.ts', 'src/cli/disasm.ts', 'src/cli/asm.ts', 'src/cli/tracing.ts', 'src/profile/index.ts'],
  gdb: ['src/cli/gdb-server.ts', 'src/gdb/serve.ts'],
};

const partOf = new Map(Object.entries(PARTS).flatMap(([part, paths]) => paths.map((path) => [path, part])));

const pathOf = (importer, path) => relative('.', join(dirname(importer), path.replace(/\.js$/, '.ts')));

const FUNCTION = /^export (?:(?:async )?function (\w+)|const (\w+) = (?:async )?[(<])/gm;

const functionsIn = (path) => [
  ...new Set([...readFileSync(path, 'utf8').matchAll(FUNCTION)].map(([, declared, assigned]) => declared ?? assigned)),
];

/** A module whose functions pass their calls on to those of another, which an expression loads. */
function forwarding(path, loading) {
  const functions = functionsIn(path).map(
    (name) => `export function ${name}(...args) { return (real ??= ${loading}).${name}(...args); }`,
  );
  return ['let real;', ...functions].join('\n');
}

/** A plugin that puts other source in place of the modules for which `sourceFor` gives some. */
const replacing = (sourceFor) => ({
  name: 'replacing',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^\./, namespace: 'file' }, ({ importer, path }) => {
      const target = pathOf(importer, path);
      const contents = importer.endsWith('.ts') ? sourceFor(target, relative('.', importer)) : undefined;
      return contents === undefined ? undefined : { path: target, namespace: 'part', pluginData: contents };
    });
    onLoad({ filter: /./, namespace: 'part' }, ({ pluginData }) => ({
      contents: pluginData,
      resolveDir: process.cwd(),
    }));
  },
});

/** Which part has each module, the names that each of our modules exports, and those that later parts import from it. */
async function survey(entries, settings) {
  const { metafile } = await build({
    ...settings,
    entryPoints: [...entries, ...partOf.keys()],
    format: 'esm',
    outdir: 'unused',
    splitting: true,
    write: false,
    metafile: true,
  });
  const owners = new Map();
  const shared = new Set([...entries, ...partOf.keys()]);
  const visit = (path, part) => {
    const isElsewhere = (owners.get(path) ?? partOf.get(path) ?? part) !== part;
    if (isElsewhere) shared.add(path);
    if (isElsewhere || owners.has(path)) return;
    owners.set(path, part);
    for (const each of metafile.inputs[path].imports) if (!each.external) visit(each.path, part);
  };
  for (const [part, paths] of Object.entries({ core: entries, ...PARTS })) for (const path of paths) visit(path, part);
  return { owners, shared: [...shared].filter((path) => path.endsWith('.ts')), metafile };
}

const ORDER = ['core', ...Object.keys(PARTS)];
const isLater = (part, than) => ORDER.indexOf(part) > ORDER.indexOf(than);

/** A plugin for one bundle that has all parts, and evaluates each when it is first needed. */
export async function deferring(entries, settings) {
  const { owners } = await survey(entries, settings);
  return replacing((path, importer) =>
    partOf.has(path) && isLater(partOf.get(path), owners.get(importer))
      ? forwarding(path, `require('./${path}')`)
      : undefined,
  );
}

/**
 * Bundles each part by itself, as the text of a function of `require`, `__dirname`, `provide` and `need`. It provides
 * what other parts need of its modules. Also gives esbuild's account of all the inputs.
 */
export async function bundleParts(entry, settings) {
  const { owners, shared, metafile } = await survey([entry], settings);
  const exported = await build({
    ...settings,
    entryPoints: shared,
    format: 'esm',
    outdir: 'unused',
    splitting: true,
    write: false,
    metafile: true,
  });
  const namesOf = new Map(
    Object.values(exported.metafile.outputs).map(({ entryPoint, exports }) => [entryPoint, exports]),
  );
  const texts = {};
  for (const part of ORDER) {
    const provided = shared
      .filter((path) => owners.get(path) === part)
      .map((path, index) => {
        const pairs = (between) => namesOf.get(path).map((name) => `${name}${between}m${index}_${name}`);
        return `import { ${pairs(' as ')} } from './${path}'; provide('${path}', () => ({ ${pairs(': ')} }));`;
      });
    const sourceFor = (path) => {
      const [owner, needing] = [owners.get(path), `need('${owners.get(path)}', '${path}')`];
      if (owner === part) return undefined;
      const canWait = partOf.has(path) && namesOf.get(path).every((name) => functionsIn(path).includes(name));
      return canWait || isLater(owner, part)
        ? forwarding(path, needing)
        : `export const { ${namesOf.get(path)} } = ${needing};`;
    };
    const { outputFiles } = await build({
      ...settings,
      stdin: { contents: provided.join('\n'), resolveDir: process.cwd() },
      format: 'cjs',
      write: false,
      plugins: [replacing(sourceFor), ...settings.plugins],
    });
    texts[part] = `(function (require, __dirname, provide, need) {${outputFiles[0].text}})`;
  }
  return { texts, metafile };
}
