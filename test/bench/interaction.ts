// The time that the recorder's listeners take inside a click or a keystroke, on a page of over 20,000 elements.
import { startSite } from '../support/site.js';
import { pause } from '../support/until.js';
import { checkBudgets, launchQuiet, median } from './measure.js';

const ROUNDS = +(process.env.ROUNDS ?? 7);
const BUDGET_MS = 4;
const TYPES = [
  'pointerover',
  'pointerdown',
  'pointerup',
  'click',
  'focusin',
  'keydown',
  'keyup',
  'beforeinput',
  'input',
  'change',
];

const row = (n) => `<li><div><p><b>Item</b> <i>${n}</i> <span><u>new</u></span></p>
  <input type=checkbox id=c${n}><label for=c${n}>Choose item ${n}</label><button id=b${n}>Like</button></div></li>`;
const listeners = (action) =>
  `<script>for (const type of ${JSON.stringify(TYPES)}) addEventListener(type, () => { ${action} }, true)</script>`;
/** The page's listeners before and after the recorder's see how long those take. */
const pageWith = (recorder) => `<!doctype html>${listeners('began = performance.now()')}${recorder}
  ${listeners('spent += performance.now() - began')}<script>spent = 0</script>
  <label>Search <input id=search></label><ul>${Array.from({ length: 2000 }, (_, n) => row(n)).join('')}</ul>`;

const FORMS = {
  'single file': '<script src="/dist/glowbug.min.js"></script>',
  'loader, still waiting':
    '<script src="/dist/glowbug.loader.min.js"></script><script type="text/plain" src="glowbug.min.js"></script>',
};
const ACTIONS = {
  'first click': (page) => page.click('#b150'),
  button: (page) => page.click('#b1990'),
  checkbox: (page) => page.click('#c190'),
  label: (page) => page.click('[for=c1900]'),
  'first key': async (page) => (await page.focus('#search'), page.keyboard.press('a')),
  Enter: (page) => page.keyboard.press('Enter'),
};

const site = await startSite(
  Object.fromEntries(Object.values(FORMS).map((html, index) => [`/${index}`, pageWith(html)])),
);
const browser = await launchQuiet();
const table = {};
for (const [index, form] of Object.keys(FORMS).entries()) {
  const samples = Object.keys(ACTIONS).map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    const context = await browser.createBrowserContext();
    const page = await context.newPage();
    await page.goto(`${site.url}/${index}`);
    for (const [column, act] of Object.values(ACTIONS).entries()) {
      await pause(300);
      await page.evaluate('spent = 0');
      await act(page);
      samples[column].push(await page.evaluate('spent'));
    }
    await context.close();
  }
  table[form] = Object.fromEntries(
    Object.keys(ACTIONS).map((name, column) => [name, +median(samples[column]).toFixed(1)]),
  );
}
await browser.close();
await site.close();

console.log(`Milliseconds inside the page's events, medians of ${ROUNDS} page loads`);
console.table(table);
checkBudgets(
  Object.entries(table).flatMap(([form, times]) =>
    Object.entries(times).map(([name, ms]) => [`${name} with the ${form}, in ms,`, ms, BUDGET_MS]),
  ),
);
