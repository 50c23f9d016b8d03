// Takes the pictures in docs/images, or in the folder that is given. It needs a build, Chromium, and GCC for AArch64.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';

const root = fileURLToPath(new URL('..', import.meta.url));
const images = resolve(process.argv[2] ?? join(root, 'docs/images'));
const work = mkdtempSync(join(tmpdir(), 'svejit-'));
const run = (command, ...args) => execFileSync(command, args, { cwd: root, encoding: 'utf8', stdio: 'pipe' });
const browser = await chromium.launch({ executablePath: run('sh', '-c', 'command -v chromium').trim() });

async function shoot(name, file, options, prepare) {
  const page = await browser.newPage(options);
  await page.goto(pathToFileURL(join(work, file)).href);
  await prepare?.(page);
  await page.screenshot({ path: join(images, `${name}.png`) });
}

/** Opens the example of FCMLA, gives it an input, and selects a lane of the result. */
async function multiply(page) {
  const lane = (register, index) => page.locator(`[data-register=${register}] .lane`).nth(index);
  await page.locator('#search').fill('fcmla');
  await page.keyboard.press('Enter');
  await lane('z0', 5).dblclick();
  await page.keyboard.type('7\n');
  await lane('z2', 4).click();
}

try {
  run(process.execPath, 'playground/build.mjs', '--out', work);
  await shoot('playground', 'index.html', { viewport: { width: 1280, height: 860 } }, multiply);
  await shoot('playground-tile', 'index.html', { viewport: { width: 1280, height: 860 } }, async (page) => {
    await page.locator('#search').fill('fmopa');
    await page.keyboard.press('Enter');
    await page.locator('[data-register="za[4]"] .lane').nth(2).click();
  });
  const phone = { viewport: { width: 390, height: 844 }, colorScheme: 'dark', isMobile: true };
  await shoot('playground-narrow', 'index.html', phone, async (page) => {
    await multiply(page);
    await page.evaluate('scrollTo(0, 270)');
  });
  const program = join(work, 'kernels');
  run(
    'aarch64-linux-gnu-gcc',
    '-g',
    '-O3',
    '-march=armv8.2-a+sve',
    '-static',
    'examples/profile/kernels.c',
    '-o',
    program,
  );
  run(process.execPath, 'dist/cli.js', 'profile', '--html', join(work, 'profile.html'), program);
  await shoot('profile', 'profile.html', { viewport: { width: 1280, height: 1200 } });
} finally {
  await browser.close();
  rmSync(work, { recursive: true });
}
