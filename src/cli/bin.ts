// The command's entry. It loads the parts that the build has bundled, each from V8's cached bytecode.
import { readFileSync } from 'node:fs';
import { compile, saveCaches } from './bytecode-cache.js';
import { tuneV8 } from './tune-v8.js';

// V8 takes bytecode only under the flags that it was made with, so they are set before the command line is parsed.
const usesWasm = !process.argv.includes('--no-wasm');

const provided = new Map<string, () => object>();

function load(part: string): void {
  const path = `${__dirname}/command/${part}.js`;
  // A part is ASCII, which is quickest to read as Latin-1.
  compile(usesWasm ? part : `${part} without wasm`, readFileSync(path, 'latin1'), path).runInThisContext()(
    require,
    __dirname,
    provided.set.bind(provided),
    need,
  );
}

/** The exports of a module. */
function need(part: string, module: string): object {
  if (!provided.has(module)) load(part);
  return (provided.get(module) as () => object)();
}

tuneV8(usesWasm);
const { main, breadthOfRun } = need('core', 'src/cli/main.ts') as typeof import('./main.js');
process.on('exit', () => saveCaches(breadthOfRun()));
main((name, source) => compile(name, source, `svejit/${name}`).runInThisContext());
