// What npm would publish must work with nothing beside it but its dependencies.
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { execute, ROOT } from '../support/command.js';
import { EXIT, executable, systemCall } from '../support/executable.js';
import { scratchFolders } from '../support/toolchain.js';

const folder = scratchFolders();

function install(filter: (path: string) => boolean): { cwd: string; bin: string } {
  const cwd = folder();
  const { files, dependencies, bin } = JSON.parse(readFileSync(`${ROOT}package.json`, 'utf8'));
  const home = join(cwd, 'node_modules/svejit');
  for (const name of ['package.json', ...files.filter((path) => !path.startsWith('!'))])
    cpSync(ROOT + name, join(home, name), { recursive: true, filter });
  for (const name of Object.keys(dependencies)) {
    const link = join(cwd, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(`${ROOT}node_modules/${name}`, link);
  }
  writeFileSync(join(cwd, 'program'), executable(systemCall(EXIT, 9)));
  return { cwd, bin: join(home, bin.svejit) };
}

it('has a command and a library that run a program', () => {
  const { cwd, bin } = install(() => true);
  expect(execute(bin, ['--engine', 'jit', 'program'], { cwd }).status).toBe(9);
  const script = `import { readFileSync } from 'node:fs';
    import { Machine, runLinux } from 'svejit';
    process.exitCode = (await runLinux(new Machine({ engine: 'jit' }), readFileSync('program'))).status;`;
  expect(execute(process.execPath, ['--input-type=module', '--eval', script], { cwd })).toMatchObject({ status: 9 });
});

it('runs where the cached bytecode is missing or does not suit', () => {
  const other = install((path) => !path.endsWith('.cache'));
  expect(execute(other.bin, ['program'], { cwd: other.cwd }).status).toBe(9);
  const { cwd, bin } = install(() => true);
  expect(execute(process.execPath, ['--no-opt', bin, 'program'], { cwd }).status).toBe(9);
});
