// What npm would publish must work with nothing beside it.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { execute, ROOT } from '../support/command.js';
import { EXIT, executable, systemCall } from '../support/executable.js';
import { scratchFolders } from '../support/toolchain.js';

const folder = scratchFolders();

function install(): { cwd: string; bin: string } {
  const cwd = folder();
  const { files, bin } = JSON.parse(readFileSync(`${ROOT}package.json`, 'utf8'));
  const home = join(cwd, 'node_modules/svejit');
  for (const name of ['package.json', ...files]) cpSync(ROOT + name, join(home, name), { recursive: true });
  writeFileSync(join(cwd, 'program'), executable(systemCall(EXIT, 9)));
  return { cwd, bin: join(home, bin.svejit) };
}

it('has a command and a library that run a program', () => {
  const { cwd, bin } = install();
  expect(execute(bin, ['--engine', 'jit', 'program'], { cwd }).status).toBe(9);
  const script = `import { readFileSync } from 'node:fs';
    import { Machine, runLinux } from 'svejit';
    process.exitCode = (await runLinux(new Machine({ engine: 'jit' }), readFileSync('program'))).status;`;
  expect(execute(process.execPath, ['--input-type=module', '--eval', script], { cwd })).toMatchObject({ status: 9 });
});
