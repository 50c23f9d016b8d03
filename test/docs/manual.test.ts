// The manual's links and commands. test/machine runs its TypeScript, and checks the links in the package.
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, it } from 'vitest';
import { CLI, execute, ROOT } from '../support/command.js';
import { blocksIn, deadLinksIn, pagesIn } from '../support/manual.js';
import { hasGcc, hasMca, scratchFolders } from '../support/toolchain.js';

const folder = scratchFolders();

it('has no dead link', () => {
  expect(deadLinksIn(ROOT)).toEqual([]);
});

it('would notice a missing file or heading', () => {
  const root = folder();
  mkdirSync(join(root, 'docs'));
  writeFileSync(join(root, 'README.md'), '# A `b`\n[1](#a-b) [2](#c) [3](docs/page.md#d) ![4](e.png)');
  writeFileSync(join(root, 'docs/page.md'), '## D\n[5](../README.md) [6](README.md)');
  expect(deadLinksIn(root)).toEqual(['README.md: #c', 'README.md: e.png', 'docs/page.md: README.md']);
});

it('shows JavaScript and a right result for npm start', () => {
  const { status, stdout } = execute(process.execPath, ['examples/fir/fir.mjs'], { cwd: ROOT });
  expect([status, stdout]).toEqual([0, expect.stringMatching(/fcmla z0.*results are the same/s)]);
});

/** Installing, serving the playground and waiting for GDB have tests of their own. */
const canRun = (command: string): boolean =>
  !/^(npm|gdb)|^svejit .* -g /.test(command) && (hasMca || !command.includes('--cycles'));

/** The lines of a shell's script, or those after a `$` with the output that follows each. */
const commandsIn = (page: string): { command: string; shown?: string }[] =>
  blocksIn(page)
    .flatMap(({ language, code }) => {
      if (language === 'sh')
        return code
          .trim()
          .split('\n')
          .map((command) => ({ command }));
      return [...code.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)].map(([, command, shown]) => ({ command, shown }));
    })
    .filter(({ command }) => canRun(command));

const pages = pagesIn(ROOT).filter((page) => commandsIn(page).some(({ command }) => command.includes('svejit')));

it.skipIf(!hasGcc).each(pages)('runs the commands of %s', (page) => {
  const cwd = folder();
  cpSync(join(ROOT, 'examples'), join(cwd, 'examples'), { recursive: true });
  symlinkSync(CLI, join(cwd, 'svejit'));
  const env = { ...process.env, PATH: cwd + delimiter + process.env.PATH };
  for (const { command, shown } of commandsIn(page)) {
    const { status, stdout } = execute('sh', ['-c', `exec 2>&1; ${command}`], { cwd, env });
    // What a compiled program counts depends on the compiler's version.
    if (!shown || /\bkernels\b/.test(command)) expect(status, `${command}\n${stdout}`).toBe(0);
    else for (const part of shown.split(/^\.\.\.\n/m)) expect(stdout, command).toContain(part);
  }
});
