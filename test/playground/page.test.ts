import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Browser, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { CHROMIUM, launchChromium } from '../support/browser.js';
import { ROOT } from '../support/project.js';

describe.skipIf(!CHROMIUM)('the playground in Chromium', () => {
  let server: ChildProcessWithoutNullStreams;
  let url: string;
  let browser: Browser;
  let page: Page;
  let errors: Error[];

  beforeAll(async () => {
    server = spawn(process.execPath, ['playground/build.mjs', '--port', '0'], { cwd: ROOT });
    [url] = /http:\/\/127\.0\.0\.1:\d+\//.exec(await once(server.stdout, 'data'));
    browser = await launchChromium();
  });
  afterAll(async () => {
    server?.kill();
    await browser?.close();
  });
  beforeEach(async () => {
    errors = [];
    page = await browser.newPage();
    page.on('pageerror', (error) => errors.push(error));
    await page.goto(url);
  });
  afterEach(async () => {
    await page.close();
    expect(errors).toEqual([]);
  });

  const editor = () => page.getByLabel('Assembly');
  const menu = (name) => page.getByRole('combobox', { name, exact: true });
  const press = (name) => page.getByRole('button', { name, exact: true }).click();
  const shows = (selector, hasText) => page.locator(selector, { hasText }).waitFor();
  const lanes = async (register, mark = '') =>
    (await page.locator(`[data-register=${register}] .lane${mark}`).allTextContents()).join(' ');
  async function type(source) {
    await editor().press('ControlOrMeta+a');
    await page.keyboard.insertText(source);
  }

  test('edits, steps, runs and changes the vector length', async () => {
    await type('ptrue p0.s, vl3\nindex z0.s, 1, 1\nneg z0.s, p0/m, z0.s');
    await press('Step');
    expect(await lanes('p0')).toBe('1 1 1 0 0 0 0 0');
    await page.keyboard.press('F10');
    expect(await page.textContent('.current-line')).toBe('neg z0.s, p0/m, z0.s');
    await press('Run');
    await shows('#status', 'Finished after 3 instructions.');
    expect(await lanes('z0', '.changed')).toBe('-1 -2 -3');
    expect(await lanes('z0', '.inactive')).toBe('4 5 6 7 8');

    await menu('Vector length').selectOption('128');
    await page.keyboard.press('Control+Enter');
    await menu('Lanes').selectOption('x32');
    expect(await lanes('z0')).toBe('ffffffff fffffffe fffffffd 00000004');
    await press('Reset');
    expect(await lanes('p0')).toBe('0 0 0 0');
  });

  test('stops at a breakpoint on each pass, and shows registers, flags and memory', async () => {
    await page.locator('.cm-lineNumbers').getByText('16', { exact: true }).click();
    await press('Run');
    await shows('#status', 'Breakpoint at line 16');
    await press('Run');
    expect(await page.textContent('[data-register=x3] small')).toBe('8');
    expect(await lanes('nzcv', '.on')).toBe('N 1 C 1');
    expect(await page.locator('#memory .changed').allTextContents()).toEqual(['32.5', '35', '37.5', '40', '42.5']);
    await press('Run');
    await shows('#status', 'Finished');
  });

  test('generates other JavaScript for another rotation or vector length', async () => {
    await page.setViewportSize({ width: 1280, height: 3000 });
    await page.getByRole('tab', { name: 'Generated code' }).click();
    const generated = async (rotation, vl) => {
      await type(`cdot z0.s, z1.b, z2.b, ${rotation}`);
      await menu('Vector length').selectOption(vl);
      await shows('#generated', `#${rotation}`);
      return (await page.getByLabel('Generated JavaScript').innerText()).replace(/\/\/.*/g, '');
    };
    const first = await generated(90, '128');
    expect(await generated(180, '128')).not.toBe(first);
    expect(await generated(90, '256')).not.toBe(first);
  });

  test('locates a mistake and a fault', async () => {
    await type('nop\nmla z0.s, z1.s, z7.s[4]');
    await shows('#status', 'Line 2, column 22: expected 0 to 3');
    expect(await page.textContent('.cm-lintRange-error')).toBe('4');
    await type('nop\nldr x0, [x1]');
    await press('Run');
    await shows('#status', /line 2: .*unmapped address 0x0/);
  });

  test('follows a link as text, and keeps the program when a link is damaged', async () => {
    const source = '.ascii "<img src=x id=injected>" <b id=injected>';
    await type(source);
    await menu('Vector length').selectOption('640');
    await press('Copy link');
    await shows('#notice', 'holds this program');
    const link = page.url();

    await menu('Program').selectOption('CLZ: count leading zeros');
    await menu('Vector length').selectOption('128');
    await page.goto('about:blank');
    await page.goto(link.slice(0, -5));
    await shows('#notice', 'damaged');
    await shows('#editor', 'count leading zeros');

    await page.goto(link);
    await shows('#editor', source);
    expect(await menu('Vector length').inputValue()).toBe('640');
    expect(await page.locator('#injected').count()).toBe(0);
    await editor().press('ControlOrMeta+z');
    await shows('#editor', 'count leading zeros');
  });

  test('answers during an endless loop, and stops it', async () => {
    await type('1: add x0, x0, 1\nb 1b');
    await press('Run');
    await shows('#status', /Running: \d+,\d+,\d+/);
    await page.getByLabel('All registers').check();
    await page.locator('[data-register=z31]').first().waitFor();
    await press('Stop');
    await shows('#status', 'Paused at line');
  });

  const lane = (register, index) => page.locator(`[data-register=${register}] .lane`).nth(index);
  const sources = () => page.locator('#explanation li').allTextContents();
  async function find(query) {
    await menu('Find an instruction').fill(query);
    await page.keyboard.press('Enter');
  }

  test('finds FCMLA by its purpose, shows its sources, edits a lane, and steps back and forward', async () => {
    await menu('Find an instruction').fill('complex multiplication of floats');
    await page.getByRole('option', { name: /^FCMLA Complex/ }).click();
    expect(await lanes('z2')).toBe('-5 10 -6 5 -5 10 -6 5');
    // At 90 degrees, the real part loses the product of the imaginary parts.
    await lane('z2', 4).click();
    expect(await sources()).toEqual(['z2[4] = 3', 'p0[4] = 1', 'z0[5] = 2', 'z1[5] = 4']);
    expect([await lanes('z0', '.source-lane'), await lanes('z1', '.source-lane')]).toEqual(['2', '4']);

    await press('Back');
    expect(await lanes('z2')).toBe('3 4 0 0 3 4 0 0');
    expect(await sources()).toEqual(['z2[4] = 0', 'p0[4] = 1', 'z0[4] = 1', 'z1[4] = 3']);
    await lane('z0', 1).dblclick();
    await page.getByLabel('New value').fill('ten');
    await page.keyboard.press('Enter');
    expect(await page.getByLabel('New value').evaluate((input) => input.validationMessage)).toContain('Type a number');
    await page.getByLabel('New value').fill('10');
    await page.keyboard.press('Enter');
    await lane('p0', 7).dblclick();
    await press('Step');
    expect(await lanes('z2')).toBe('-37 34 -6 5 -5 10 -6 0');
    await press('Remove the input z0[1]');
    expect(await lanes('z2')).toBe('-5 10 -6 5 -5 10 -6 0');
    await press('Reset inputs');
    expect(await lanes('z2')).toBe('-5 10 -6 5 -5 10 -6 5');
  });

  test('shows the sources of UZPQ2 and CDOT', async () => {
    await find('uzpq2');
    await lane('z2', 6).click();
    expect(await sources()).toEqual(['z1[5] = -6']);
    await lane('z4', 3).click();
    expect(await sources()).toEqual(['z0[7] = 7']);

    await find('cdot');
    await lane('z3', 1).click();
    const group = (register) => [4, 5, 6, 7].map((index) => `${register}[${index}]`);
    expect((await sources()).map((text) => text.split(' ')[0])).toEqual(['z3[1]', ...group('z0'), ...group('z1')]);
    expect(await lanes('z1', '.source-lane')).toBe('9 10 11 12');

    // 1×6 + 2×5 becomes 11×6 + 2×5.
    await lane('z0', 0).press('F2');
    await page.keyboard.type('11\n');
    expect(await lane('z3', 0).textContent()).toBe('128');
  });

  test('works from the keyboard', async () => {
    const keys = async (...names) => {
      for (const name of names) await page.keyboard.press(name);
    };
    await keys('Control+k');
    await page.keyboard.type('compact');
    await keys('Enter');
    expect(await lanes('z0')).toBe('1 2 4 5 6 7 8 0');
    await page.getByLabel('All registers').focus();
    await keys('Tab', 'ArrowRight', 'ArrowRight');
    expect(await sources()).toContain('z1[3] = 4');
    await keys('F8', 'ArrowDown', 'Home', '4', '2', 'Enter', 'ArrowRight', '9', 'Escape', 'F10');
    expect(await lanes('z0')).toBe('42 2 4 5 6 7 8 0');
  });

  test('completes an instruction, and explains one and a register', async () => {
    await type('mov x3, #7\n');
    await page.keyboard.type('sqrdcm');
    await page.locator('.cm-tooltip-autocomplete').getByText('sqrdcmlah').click();
    await shows('#cursor-help', 'Complex multiply-add in fixed point');
    await page.keyboard.type(' z0.h, z1.h, z2.h, #0');
    await press('Run');
    await page.locator('#editor .tok-keyword').last().hover();
    await shows('.cm-tooltip-hover', 'sqrdcmlah z0.h, z1.h, z2.h, #90');
    await page.locator('#editor .tok-variableName').first().hover();
    await shows('.cm-tooltip-hover', 'x3 = 7');
  });

  test.each([360, 1280])('wraps long vectors in a window %i pixels wide', async (width) => {
    await page.setViewportSize({ width, height: 800 });
    await menu('Vector length').selectOption('2048');
    await find('cdot');
    expect(await page.locator('[data-register=z0] .lane').count()).toBe(256);
    const overflows = (selector) => page.locator(selector).evaluate((node) => node.scrollWidth > node.clientWidth);
    expect([await overflows('html'), await overflows('#vectors')]).toEqual([false, false]);
  });
});
