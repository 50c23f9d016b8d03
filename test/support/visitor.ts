// Uses a page as a person does, in Chromium or in Firefox. Playwright needs a Firefox of its own, so this uses Puppeteer.
import { type Browser, type KeyInput, launch, type Page } from 'puppeteer-core';
import { afterAll, afterEach, beforeAll, describe, expect } from 'vitest';
import { CHROMIUM } from './browser.js';
import { findTool } from './toolchain.js';

const FIREFOX = findTool('firefox-esr', 'firefox');
const SCREENS = { desktop: { width: 1280, height: 800 }, phone: { width: 375, height: 700 } };

/** One tab. */
export class Visitor {
  constructor(
    readonly page: Page,
    private readonly hasTouch: boolean,
  ) {}

  /** The text of every element that a selector finds. */
  texts(selector: string): Promise<string[]> {
    return this.page.$$eval(selector, (nodes) => nodes.map(({ textContent }) => textContent));
  }

  /** Waits until the texts of some elements, joined by spaces, match a pattern or are a string. */
  async sees(selector: string, wanted: string | RegExp): Promise<void> {
    const seen = expect.poll(async () => (await this.texts(selector)).join(' '), { timeout: 60_000, interval: 20 });
    await (typeof wanted === 'string' ? seen.toBe(wanted) : seen.toMatch(wanted));
  }

  /** Presses the middle of an element, so that whatever covers it gets the press instead. */
  async presses(selector: string, index = 0): Promise<void> {
    const [x, y] = await this.page.$$eval(
      selector,
      (nodes, index) => {
        nodes[index].scrollIntoView({ block: 'center' });
        const { x, y, width, height } = nodes[index].getClientRects()[0];
        return [x + width / 2, y + height / 2];
      },
      index,
    );
    await (this.hasTouch ? this.page.touchscreen.tap(x, y) : this.page.mouse.click(x, y));
  }

  /** Each is a key's name, or such as `Control+a`. */
  async keys(...chords: string[]): Promise<void> {
    for (const keys of chords.map((chord) => chord.split('+') as KeyInput[])) {
      for (const key of keys) await this.page.keyboard.down(key);
      for (const key of keys.reverse()) await this.page.keyboard.up(key);
    }
  }

  /** Chooses the first option of a menu whose text starts so. */
  async chooses(selector: string, start: string): Promise<void> {
    await this.page.$eval(
      selector,
      (menu: HTMLSelectElement, start) => {
        [...menu.options].find(({ text }) => text.startsWith(start)).selected = true;
        for (const name of ['input', 'change']) menu.dispatchEvent(new Event(name));
      },
      start,
    );
  }

  /** Where an element is in the window, and whether all of it is in view and none of its content is cut off. */
  box(selector: string) {
    return this.page.$eval(selector, (node) => {
      const { top, bottom, left, right, width, height } = node.getBoundingClientRect();
      const isInView = top >= 0 && left >= 0 && bottom <= innerHeight && right <= innerWidth;
      return { top, right, width, height, isInView, isWhole: node.scrollWidth <= node.clientWidth };
    });
  }
}

export interface Setting {
  /** Opens a tab. The tabs of one test share their storage, and those of no other. */
  readonly visit: (url: string) => Promise<Visitor>;
  readonly screen: { readonly width: number; readonly height: number };
  readonly isFirefox: boolean;
}

/** Describes some tests in each browser, at a desktop's width and at a phone's. An error in a page fails its test. */
export function inEachBrowser(define: (setting: Setting) => void): void {
  for (const [name, executablePath] of Object.entries({ Chromium: CHROMIUM, Firefox: FIREFOX })) {
    describe.skipIf(!executablePath)(`in ${name}`, () => {
      const isFirefox = name === 'Firefox';
      const errors: unknown[] = [];
      let browser: Browser;
      const tabs: Page[] = [];
      let used = 0;
      beforeAll(async () => {
        // Chromium's sandbox does not start for root, or in most containers.
        browser = await launch(
          isFirefox
            ? { browser: 'firefox', executablePath }
            : { executablePath, args: ['--no-sandbox', '--disable-gpu'] },
        );
      });
      afterAll(() => browser?.close());
      afterEach(async () => {
        for (const page of tabs.slice(0, used)) {
          await page.evaluate('localStorage.clear(); sessionStorage.clear()');
          await page.goto('about:blank');
        }
        used = 0;
        expect(errors.splice(0)).toEqual([]);
      });
      describe.each(Object.entries(SCREENS))('on a %s', (kind, screen) => {
        const hasTouch = kind === 'phone' && !isFirefox;
        const visit = async (url: string): Promise<Visitor> => {
          // A new tab costs more than most tests, so the next test takes over the old ones.
          if (used === tabs.length) tabs.push((await browser.newPage()).on('pageerror', (error) => errors.push(error)));
          const page = tabs[used++];
          await page.bringToFront();
          await page.setViewport({ ...screen, ...(hasTouch && { hasTouch, isMobile: true }) });
          await page.goto(url);
          return new Visitor(page, hasTouch);
        };
        define({ visit, screen, isFirefox });
      });
    });
  }
}
