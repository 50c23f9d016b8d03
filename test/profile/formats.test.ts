import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { startTracing } from '../../src/cli/tracing.js';
import { SymbolTable } from '../../src/elf/symbol-table.js';
import { formatProfile, startProfile } from '../../src/index.js';
import { CHROMIUM, launchChromium } from '../support/browser.js';
import { scratchFolders } from '../support/toolchain.js';
import { profileOf, SAXPY, smallMachine } from './support.js';

const folder = scratchFolders();
const NAME = '</script></pre><img src=x onerror="document.title=1">*/\n\x1b[2J\u2028';
const SHOWN = '</script></pre><img src=x onerror="document.title=1">*/\\u{a}\\u{1b}[2J\\u{2028}';

function hostileProfile() {
  const machine = smallMachine({ engine: 'jit', wasm: false });
  const address = machine.load(SAXPY).address('saxpy');
  const symbols = new SymbolTable(() => [{ name: NAME, address, size: 44, kind: 'function', isGlobal: true }]);
  machine.runner.symbols.add({ start: address, end: address + 44, symbols });
  const profiler = startProfile(machine, { function: NAME });
  const data = machine.alloc(Float32Array, 24);
  machine.function(address, { args: ['i64', 'ptr', 'ptr'], returns: 'void' })(24, data, data);
  return profiler.stop();
}

describe("a symbol's name", () => {
  it('stays text in the terminal and in generated source', () => {
    const profile = hostileProfile();
    const text = formatProfile(profile);
    expect(text).toContain(`0.17  ${SHOWN}\n`);
    expect(text).not.toMatch(/[^\n -~]/);
    expect(profile.translations[0].source).toMatch(/^function \w+\$[0-9a-f]+\([\w, ]+\) \{\n/);
    expect(profile.translations[0].source).not.toMatch(/<img|[^\n -~]/);
  });

  it.skipIf(!CHROMIUM)('stays text in the page, which shows lanes beside JavaScript and loads nothing', async () => {
    const browser = await launchChromium();
    try {
      const page = await browser.newPage();
      const events: string[] = [];
      page.on('request', (request) => events.push(request.url())).on('console', (line) => events.push(line.text()));
      await page.setContent(formatProfile(hostileProfile(), 'html'));
      expect(await page.locator('img, script').count()).toBe(0);
      expect(await page.locator('#functions a').textContent()).toBe(SHOWN);
      expect(await page.locator('#mix .legend').textContent()).toContain('SVE 77.8%');
      const row = page.locator('.listing tr', { hasText: 'fmla' });
      expect(await row.innerText()).toMatch(/\b2\s+75\.0%\s+75\.0%\s+fmla z2\.s/);
      const source = page.locator('.generated pre').first();
      expect(await source.innerText()).toMatch(/\/\/ \w+ {2}fmla z2\.s/);
      const [left, right] = [await row.boundingBox(), await source.boundingBox()];
      expect(right?.x).toBeGreaterThanOrEqual((left?.x ?? 0) + (left?.width ?? Infinity));
      expect(events).toEqual([]);
    } finally {
      await browser.close();
    }
  });
});

describe('a translation to WebAssembly', () => {
  const wasm = '(func $saxpy\n  ;; fmla </pre><img src=x>\n  (loop $loop (br_if $loop (local.get $end))))';

  it.skipIf(!CHROMIUM)('is marked in the page, with its text beside the instructions', async () => {
    const source = `main: mov x9, x30; adr x8, saxpy; blr x8; ret x9; ${SAXPY}`;
    const counted = profileOf(source, 64, { engine: 'jit', wasm: false });
    const translations = counted.translations.map((each) => (each.name.startsWith('saxpy') ? { ...each, wasm } : each));
    const browser = await launchChromium();
    try {
      const page = await browser.newPage();
      await page.setContent(formatProfile(counted, 'html'));
      expect(await page.locator('mark').count()).toBe(0);
      await page.setContent(formatProfile({ ...counted, translations }, 'html'));
      expect(await page.locator('summary:has(mark) code').allTextContents()).toEqual(['saxpy']);
      expect(await page.locator('tr:has(mark)', { hasText: 'fmla' }).count()).toBe(1);
      const text = page.locator('.function:has(#function-0) pre').first();
      expect(await text.innerText()).toBe(`${wasm}\n`);
      expect(await text.locator('b').allTextContents()).toEqual(['func', 'loop', 'br_if']);
      expect(await page.locator('#translator').innerText()).toMatch(/saxpy\S+\s+WebAssembly.*main\S+\s+JavaScript/s);
    } finally {
      await browser.close();
    }
  });

  it('is dumped beside its JavaScript', () => {
    const [machine, dumpJs] = [smallMachine(), folder()];
    startTracing(machine, { dumpJs });
    const [{ hook }] = machine.runner.hooks.translations.items;
    hook({ address: 16, name: 'saxpy$10', source: 'first' });
    hook({ address: 16, name: 'saxpy$10', source: 'second', wasm });
    expect(readdirSync(dumpJs).sort()).toEqual(['saxpy-10.2.js', 'saxpy-10.2.wat', 'saxpy-10.js']);
    expect(readFileSync(join(dumpJs, 'saxpy-10.2.wat'), 'utf8')).toBe(`${wasm}\n`);
  });
});

it('exports weighted stacks for speedscope', () => {
  const profile = profileOf('main: mov x9, x30; bl leaf; bl leaf; ret x9; leaf: nop; nop; ret', 0, {});
  expect(JSON.parse(formatProfile(profile, 'speedscope'))).toMatchObject({
    $schema: 'https://www.speedscope.app/file-format-schema.json',
    shared: { frames: [{ name: 'main' }, { name: 'leaf' }] },
    profiles: [{ type: 'sampled', unit: 'none', startValue: 0, endValue: 10, samples: [[0], [0, 1]], weights: [4, 6] }],
  });
});
