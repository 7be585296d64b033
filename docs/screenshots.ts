// Makes the pictures in docs/images from the demo. With a folder as its argument, it writes every view there instead,
// in both themes and at both widths, for looking over.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { startDemo } from '../demo/demo.js';
import { drive } from '../test/e2e/overlay/driver.js';
import { launchChromium } from '../test/support/browsers.js';
import { pause, until } from '../test/support/until.js';

const DESKTOP = { width: 1100, height: 690 };
const COLLECTOR_HEIGHT = 860;
const DRAWING_MS = 1500;
const PHONE = { width: 360, height: 640, isMobile: true, hasTouch: true };

/** The file for each view that the manual shows. */
const PICTURES = {
  'response-light-desktop': 'overlay',
  'server-dark-desktop': 'overlay-server',
  'console-light-desktop': 'overlay-console',
  'inspect-dark-desktop': 'overlay-inspect',
  'storage-light-desktop': 'overlay-storage',
  'rules-light-desktop': 'overlay-rules',
  'network-light-phone': 'overlay-phone',
  'response-dark-phone': 'overlay-phone-details',
};

const [reviewFolder] = process.argv.slice(2);
const folder = reviewFolder ?? fileURLToPath(new URL('images', import.meta.url));

async function useTheShop(page) {
  await page.waitForSelector('#products li');
  await page.click('#delivery');
  for (const button of ['#login button', '#stock', '#coupon', '#checkout']) {
    await page.click(button);
    await page.evaluate('glowbug.flush()');
  }
  await until(() =>
    page.evaluate(
      `glowbug.events().then((events) => events.some(({ message }) => /carrier was slow/.test(message)))`,
    ),
  );
  await page.evaluate('scrollTo(0, 0)');
}

async function photograph(page, isPhone, variant) {
  const ui = drive(page);
  async function shoot(view) {
    const name = reviewFolder ? `${view}-${variant}` : PICTURES[`${view}-${variant}`];
    if (!name) return;
    await page.mouse.move(0, 0);
    await ui.read((root) => root.activeElement?.blur());
    const subject = name === 'overlay' || isPhone || view === 'badge' ? page : await ui.find('.dock');
    await subject.screenshot({ path: join(folder, `${name}.png`), captureBeyondViewport: false });
  }
  async function showRequest(path, tab) {
    if ((await ui.texts('.details')).length) await ui.press('Close details');
    await ui.row(path);
    await ui.tab(tab);
  }

  await shoot('badge');
  await ui.open();
  if (isPhone) await (await ui.find('[role=separator]')).press('End');
  await shoot('network');
  if (isPhone) await ui.press('More filters');
  await ui.choose('Type', 'all');
  await shoot('traffic');
  await ui.choose('Type', '');
  await showRequest('/api/stock', 'Response');
  await shoot('fault');
  await showRequest('/api/checkout', 'Response');
  for (const tab of ['Response', 'Post', 'Headers', 'Timing', 'Server']) {
    await ui.tab(tab);
    await shoot(tab.toLowerCase());
  }
  await ui.press('Edit and resend');
  await shoot('resend');
  await ui.tab('Console');
  await ui.row('percent');
  await shoot('console');
  await ui.tab('Inspect');
  await ui.fill('Find by CSS selector', '#checkout');
  await page.keyboard.press('Enter');
  await shoot('inspect');
  await page.evaluate(`localStorage.cart = '[{"sku":"lamp","count":2}]'; localStorage.currency = 'EUR'`);
  await ui.tab('Storage');
  await ui.row('cart');
  await shoot('storage');
  await ui.tab('IndexedDB');
  await ui.click('summary', 'glowbug');
  await ui.sees(/Version/);
  await shoot('databases');
  await ui.tab('Environment');
  await shoot('environment');
  await ui.tab('Network');
  await ui.press('Make rule');
  await shoot('rules');
}

/** The page of the coupon's failure, and its Screen tab. */
async function photographCollector(page, { collectorUrl }, variant) {
  const shoot = (name) =>
    page.screenshot({ path: join(folder, `${name}${reviewFolder ? `-${variant}` : ''}.png`) });
  await page.setViewport({ ...page.viewport(), height: COLLECTOR_HEIGHT });
  await page.goto(collectorUrl);
  await (await page.waitForSelector('a ::-p-text(percent)')).click();
  await page.waitForSelector('.suspect');
  await shoot('collector');
  await page.click('[role=tab]:last-child');
  await page.waitForSelector('>>> .play');
  await pause(DRAWING_MS);
  await shoot('collector-screen');
}

mkdirSync(folder, { recursive: true });
const browser = await launchChromium();
try {
  for (const theme of ['light', 'dark']) {
    for (const [device, viewport] of Object.entries({ desktop: DESKTOP, phone: PHONE })) {
      const demo = await startDemo();
      const context = await browser.createBrowserContext();
      try {
        const page = await context.newPage();
        await page.setViewport(viewport);
        await page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value: theme }]);
        await page.goto(demo.url);
        await useTheShop(page);
        await photograph(page, viewport === PHONE, `${theme}-${device}`);
        if (reviewFolder || (theme === 'light' && viewport === DESKTOP))
          await photographCollector(page, demo, `${theme}-${device}`);
      } finally {
        await context.close();
        await demo.close();
      }
    }
  }
} finally {
  await browser.close();
}
