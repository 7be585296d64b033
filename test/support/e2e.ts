import assert from 'node:assert/strict';
import { after, before } from 'node:test';
import puppeteer from 'puppeteer-core';
import { launchChromium } from './browsers.js';
import { startSite } from './site.js';

export const SCRIPT = '<script src="/dist/glowbug.min.js"></script>';

/** A page that starts the built recorder with `config`, given as an object or as source text. */
export function recordedPage(config = {}, body = '') {
  const source = typeof config === 'string' ? config : JSON.stringify(config);
  return `<!doctype html><meta charset="utf-8"><script>glowbugConfig = ${source}</script>${SCRIPT}<body>${body}`;
}

/**
 * One browser, by default Chromium's headless shell, for a test file. The returned function gives a test its own site
 * and browser profile, and fails the test on any uncaught error, console error or diagnostic that `allow` does not match.
 */
export function useBrowser(launchOptions = {}) {
  let browser;
  before(
    async () =>
      (browser = await (launchOptions.browser
        ? puppeteer.launch(launchOptions)
        : launchChromium({ shell: true, ...launchOptions }))),
  );
  after(() => browser.close());

  return async function visit(t, routes, { allow = /^$/, path = '/' } = {}) {
    const site = await startSite(typeof routes === 'string' ? { '/': routes } : routes);
    const context = await browser.createBrowserContext();
    const stray = [];

    async function openTab(tabPath = path) {
      const page = await context.newPage();
      page.on('pageerror', (error) => stray.push(`${error}`));
      page.on('console', (message) => {
        // The browser's own line about a request that a test made fail.
        const isNetwork = /^Failed to load resource/.test(message.text());
        if (message.type() === 'error' && !isNetwork) stray.push(message.text());
      });
      if (tabPath) await page.goto(site.url + tabPath);
      return page;
    }

    const page = await openTab();
    t.after(async () => {
      const faults = page.isClosed() ? [] : await recorded(page, 'glowbug').catch(() => []);
      await context.close();
      await site.close();
      const lines = [...stray, ...faults.map((fault) => fault.message)];
      assert.deepEqual(
        lines.filter((line) => !allow.test(line)),
        [],
      );
    });
    return { site, page, context, openTab };
  };
}

/** Runs source that leaves the page, which may be gone before it has answered. */
export function leaveBy(page, source) {
  return page.evaluate(source).catch((error) => {
    if (!/context was destroyed|Inspected target navigated/.test(error.message)) throw error;
  });
}

/** The page's kept events, or those of one source. */
export async function recorded(page, source) {
  const events = await page.evaluate('glowbug.events()');
  return events.filter((event) => !source || event.source === source);
}

/** Every event that reached the site, repeats included. */
export const uploaded = (site) => site.reports.flatMap((report) => report.events);

/** Every key and value in the recorder's database, read without the recorder. */
export function storedText(page) {
  return page.evaluate(`(async () => {
    const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await result(indexedDB.open('glowbug'));
    const stores = [...database.objectStoreNames].map((name) => database.transaction(name).objectStore(name));
    const content = await Promise.all(stores.flatMap((store) => [result(store.getAllKeys()), result(store.getAll())]));
    database.close();
    return JSON.stringify(content);
  })()`);
}
