// The playground must lose no work and mislead nobody, in any browser and at any width.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { execute, ROOT } from '../support/command.js';
import { compileText, findTool, hasGcc, scratchFolders } from '../support/toolchain.js';
import { inEachBrowser } from '../support/visitor.js';
import { finds, lanes, sets, types, writes } from './user.js';

const folder = scratchFolders();
const site = folder();
const url = pathToFileURL(join(site, 'index.html')).href;
const storedLink = (version: number) =>
  readFileSync(new URL(`stored/link-${version}.txt`, import.meta.url), 'utf8').trim();
const [EDITOR, NOTICE] = ['#editor .cm-line', '#notice:not([hidden]) span'];
const ADD = 'index z1.s, #1, #1\nadd z0.s, z1.s, z2.s';

const LLVM_OBJDUMP = findTool('llvm-objdump-22', 'llvm-objdump');
const CALLER = `__attribute__((noipa)) int twice(int x) { return 2 * x; }
int main(void) { return twice(20) + 2; }`;
let built: ReturnType<typeof execute>;
let object: string;

beforeAll(() => {
  built = execute(process.execPath, ['playground/build.mjs', '--out', site], { cwd: ROOT });
  if (hasGcc) object = compileText('gcc', CALLER, folder(), ['-c', '-g', '-ffunction-sections']);
});

test('the static files are built with no warning, and with their licences', () => {
  expect([built.status, built.stderr]).toEqual([0, expect.not.stringMatching(/warning/i)]);
  expect(readFileSync(join(site, 'licences.txt'), 'utf8')).toMatch(/@codemirror\/view[^=]*=+\s+MIT License/);
});

inEachBrowser(({ visit, screen, isFirefox }) => {
  // Firefox is slow to drive, so it gets the main tests alone, and only one of them on a phone.
  const main = isFirefox && screen.width < 900 ? () => {} : test;
  const other = isFirefox ? () => {} : test;
  /** For what does not depend on the width. */
  const once = screen.width < 900 ? other : () => {};
  async function withProgram(source: string) {
    const user = await visit(url);
    await user.chooses('#vl', '128');
    await writes(user, source);
    return user;
  }

  main('a link brings back the code, the length and the inputs', async () => {
    const user = await withProgram(ADD);
    await sets(user, 'z2', 0, '100');
    await user.presses('#run');
    await sets(user, 'z1', 3, '40');
    await user.presses('#share');
    await user.sees(NOTICE, /holds this program, its inputs/);
    const link = await user.page.evaluate('location.href');
    await sets(user, 'z1', 3, '50');
    await user.sees(NOTICE, '');
    await user.chooses('#vl', '512');
    await writes(user, 'nop');

    const tab = await visit(link);
    await tab.sees(lanes('z0'), '101 2 3 40');
    await tab.sees(EDITOR, ADD.replace('\n', ' '));
    await tab.sees('#inputs li > span', 'z2[0] = 100 at the start z1[3] = 40 after line 1');
  });

  main('edits are inputs, which stay until they are reset', async () => {
    const user = await withProgram(ADD);
    await sets(user, 'z2', 1, '20');
    for (const button of ['#run', '#run', '#step', '#step', '#back', '#step']) await user.presses(button);
    await user.sees(lanes('z0'), '1 22 3 4');
    await user.chooses('#vl', '256');
    await user.sees(lanes('z0'), '1 22 3 4 5 6 7 8');
    await user.page.reload();
    await user.sees(lanes('z0'), '1 22 3 4 5 6 7 8');
    await user.presses('#clear');
    await user.sees(lanes('z0'), '1 2 3 4 5 6 7 8');
  });

  main('my program can be had back after a link, a search or an example, and a reload', async () => {
    const user = await withProgram('// mine\nnop');
    const replacements = [
      () => user.page.evaluate((hash) => location.assign(hash), storedLink(1)),
      () => finds(user, 'clz'),
      () => user.chooses('#programs', 'CDOT'),
    ];
    for (const replace of replacements) {
      await replace();
      await user.sees(NOTICE, /is kept/);
      await user.presses('#bring-back');
      await user.sees(EDITOR, '// mine nop');
    }
    await replacements[2]();
    await writes(user, '// second\nnop');
    await replacements[0]();
    await user.sees(EDITOR, /An old link/);
    await user.page.reload();
    await user.sees('[label="Your programs"] option', 'second (2 lines) mine (2 lines)');
    await user.chooses('#programs', 'mine');
    await user.sees(EDITOR, '// mine nop');
  });

  test('the FCMLA example multiplies the new inputs', async () => {
    const user = await visit(url);
    await user.chooses('#vl', '128');
    await user.chooses('#programs', 'FCMLA: complex');
    // (2 + 2i)(3 + 4i), and then (2 + 2i)(3 + 10i).
    await sets(user, 'z0', 0, '2');
    await user.sees(lanes('z2'), '-2 14 -6 5');
    await sets(user, 'z1', 1, '10');
    await user.sees(lanes('z2'), '-14 26 -6 5');
    await user.sees(`${lanes('z2')}.changed`, '-14 26');
  });

  main('a typed value is set by Tab or by a click elsewhere', async () => {
    const user = await withProgram(ADD);
    await types(user, 'z2', 0, '10');
    await user.keys('Tab', '2', '0');
    await user.presses(lanes('z2'), 3);
    await user.sees('.lane.selected', '0');
    await types(user, 'z2', 3, '40');
    await user.presses('#run');
    await user.sees(lanes('z0'), '11 22 3 44');
    await types(user, 'z2', 2, '30');
    await user.keys('Control+Enter');
    await user.sees(lanes('z0'), '11 22 33 44');
    await types(user, 'z2', 0, 'ten');
    await user.presses('#inspector h2');
    await user.sees(NOTICE, /^z2\[0\] was not changed. Type an integer/);
  });

  other('a breakpoint in a macro or a repeat stops at each expansion', async () => {
    const user = await withProgram(
      '.macro bump\nnop\nadd x0, x0, 1\n.endm\nbump\n.rept 2\nadd x0, x0, 10\nbump\n.endr',
    );
    // The first element of the gutter only gives it its width.
    for (const line of [3, 7]) await user.presses('.cm-lineNumbers .cm-gutterElement', line);
    const stops = [
      ['3 (called from line 5)', '0'],
      ['7', '1'],
      ['3 (called from line 8)', '11'],
      ['7', '12'],
      ['3 (called from line 8)', '22'],
    ];
    for (const [line, x0] of stops) {
      await user.presses('#run');
      await user.sees('[data-register=x0] small', x0);
      expect((await user.texts('#status'))[0]).toContain(`Breakpoint at line ${line},`);
    }
  });

  main('the generated code is that of this run, which ran as WebAssembly', async () => {
    const user = await withProgram('cbz x1, 2f\n1: subs x1, x1, 1\nb.ne 1b\neor z0.d, z1.d, z2.d\n2: nop');
    await sets(user, 'x1', 0, '5000');
    // The page keeps its machine to itself, so this watches the host.
    await user.page.evaluate(`WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
      construct: (target, args) => { const made = new target(...args); globalThis.hasMadeWasm = true; return made; } })`);
    await user.presses('#run');
    await user.sees('#status', 'Finished after 10,003 instructions.');
    await user.presses('#code-tab');
    await user.sees('#generated-note', /this run.*100% of the instructions ran as the same code in WebAssembly/);
    expect(await user.page.evaluate('hasMadeWasm')).toBe(true);
    const { width, height, isWhole } = await user.box('#generated .cm-scroller');
    expect([width > screen.width / 2, height > screen.height * 0.6, isWhole]).toEqual([true, true, true]);
    // Only the lines near the view are in the page.
    await user.page.$eval('#generated', (panel) => panel.scrollIntoView());
    const scrollOn = (panel: Element): string => {
      panel.scrollBy(0, 200);
      return panel.textContent;
    };
    const code = expect.poll(() => user.page.$eval('#generated .cm-scroller', scrollOn), { timeout: 60_000 });
    await code.toMatch(/z0\[0\] = z1\[0\] \^ z2\[0\]/);
    expect((await user.texts('#generated')).join()).not.toMatch(/i32\[\d/);
  });

  async function runsListings(...commands: string[][]) {
    const user = await visit(url);
    for (const [tool, ...flags] of commands) {
      await writes(user, execute(tool, [...flags, object]).stdout);
      await user.presses('#run');
      await user.sees('[data-register=x0] small', '42');
    }
  }

  if (hasGcc && LLVM_OBJDUMP) {
    other("a pasted listing calls its relocation's target", () =>
      runsListings(['aarch64-linux-gnu-objdump', '-dr'], [LLVM_OBJDUMP, '-dr']),
    );
    other("objdump's other layouts are assembled", () =>
      runsListings(
        ...['-S', '-l', '--no-addresses', '--prefix-addresses'].map((flag) => [
          'aarch64-linux-gnu-objdump',
          '-dr',
          flag,
        ]),
      ),
    );
  }

  once('a change of length runs a finished program to its end', async () => {
    const user = await withProgram('mov x1, 9000\n1: incb x0\nsubs x1, x1, 1\nb.ne 1b');
    await user.presses('#run');
    await user.sees('[data-register=x0] small', '144000');
    await user.chooses('#vl', '256');
    await user.sees('[data-register=x0] small', '288000');
    await user.sees('#status', 'Finished after 27,001 instructions.');
  });

  once('memory shows each array in its own type, from any sum', async () => {
    const code = 'ptrue p0.d\nfmov z0.d, #2.5\nadr x0, c\nst1d z0.d, p0, [x0]';
    const user = await withProgram(`${code}\n.data\na: .hword -1, 2, 3, 4\nb: .float 1, 2, 3, 4, 5, 6.5\nc: .zero 16`);
    await user.presses('#run');
    await user.sees('#memory .lane', /^-1 2 3 4 1 2 3 4 5 6\.5 2\.5 2\.5 0 /);
    for (const place of ['b+16', 'x0 - 2*4']) {
      await user.page.focus('#place');
      await user.keys('Control+a');
      await user.page.keyboard.type(place);
      await user.sees('#memory .lane', /^5 6\.5 2\.5 2\.5 0 /);
    }
    expect((await user.box('html')).isWhole).toBe(true);
  });

  other('a matrix product shows its tile, and outlines the sources of a cell', async () => {
    const user = await visit(url);
    await finds(user, 'fmopa');
    await user.sees('#modes', 'Streaming mode is on. ZA is on.');
    await user.sees(lanes('"za[4]"'), '32 66 100 134 0 0 0 0');
    await user.presses(lanes('"za[4]"'), 2);
    await user.sees('#explanation li', 'za0h.s[1][2] = 10 p0[1] = 1 p0[2] = 1 z0[1] = 3 z1[2] = 30');
    await user.sees('#vectors .source-lane, #array .source-lane', '3 30 1 1 100');
    await user.chooses('#svl', '1024');
    await user.sees(lanes('"za[4]"'), `32 66 100 134${' 0'.repeat(28)}`);
    expect(await user.page.evaluate('document.documentElement.scrollWidth')).toBe(screen.width);
  });

  once('links and drafts of each version open whole', async () => {
    const user = await visit(url + storedLink(1));
    await user.sees(EDITOR, '// An old link: é ptrue p0.s index z0.s, #1, #1 neg z1.s, p0/m, z0.s ');
    await user.sees('#vl :checked', '384 bits');
    await user.page.evaluate((hash) => location.assign(hash), storedLink(2));
    await user.sees(lanes('z1'), '-1 -20 -3 -4');
    await user.page.evaluate((hash) => location.assign(hash), storedLink(3));
    await user.sees(`#svl :checked, ${lanes('"za[4]"')}`, '128 bits 2 4 -6 8');

    await user.page.evaluate(`localStorage['svejit.playground.v1'] = '{"source":"// old draft","vl":640}'`);
    const tab = await visit(url + storedLink(2));
    await tab.sees(NOTICE, /is kept/);
    await tab.presses('#bring-back');
    await tab.sees(`#vl :checked, ${EDITOR}`, '640 bits // old draft');
  });
});
