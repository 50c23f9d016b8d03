import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { svejit } from '../support/command.js';
import { compileText, hasGcc, scratchFolders } from '../support/toolchain.js';
import { inEachBrowser } from '../support/visitor.js';

const folder = scratchFolders();
const LONG_LINE = `asm volatile("nop; b 1f; 1: nop; nop"); // ${'A line that is much wider than any phone. '.repeat(5)}The end.`;
// The function that is looked at comes fourth, so it starts closed.
const SOURCE = `
#define BUSY(name) __attribute__((noipa)) void name() { for (int i = 0; i < 1000; i++) asm volatile("nop"); }
BUSY(one) BUSY(two) BUSY(three)
namespace k { __attribute__((noipa)) void never(int) { asm volatile("nop"); }
__attribute__((noipa)) void work(int n) {
  if (n < 0) asm volatile("" ::: "memory");
  asm volatile("cbnz xzr, _ZN1k5neverEi");
  ${LONG_LINE}
} }
extern "C" void _start() {
  one(); two(); three();
  for (int i = 0; i < 100; i++) k::work(i);
  asm volatile("mov x0, 0; mov x8, 93; svc 0");
}`;

describe.skipIf(!hasGcc)("a profile's page", () => {
  let url: string;
  beforeAll(() => {
    const program = compileText('gcc', SOURCE, folder(), ['-g', '-static', '-nostdlib'], 'work.cc');
    const path = join(folder(), 'page.html');
    expect(svejit(['profile', '--html', path, program]).status).toBe(0);
    url = pathToFileURL(path).href;
  });

  inEachBrowser(({ visit, screen }) => {
    test("follows a function's link to its heading, its whole lines with their totals, and its targets", async () => {
      const user = await visit(url);
      await user.presses('#functions a', 3);
      await user.sees('.function[open]:has(:target) > summary code', 'k::work(int)');
      const work = '.function:has(:target)';
      await expect.poll(async () => (await user.box(`${work} > summary`)).isInView).toBe(true);

      // The line has four instructions, in two blocks, and runs a hundred times.
      const [count, , , line] = await user.texts(`${work} .lines tbody tr:first-child td`);
      expect([count, line]).toEqual(['400', `work.cc:8 ${LONG_LINE}`]);
      for (const part of ['.lines td.name', '.source td']) {
        const { right, isWhole } = await user.box(`${work} ${part}`);
        expect([right <= screen.width, isWhole]).toEqual([true, true]);
      }
      await user.sees(`${work} .source`, /The end\./);
      await user.sees(`${work} .listing`, /<k::never\(int\)>.*<k::work\(int\)\+0x\w+>/s);
      expect((await user.texts('.listing')).join()).not.toContain('<_Z');
    });
  });
});
