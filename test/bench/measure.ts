import { resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { launchChromium } from '../support/browsers.js';
import { reply } from '../support/site.js';

export const EXTERNAL = resolve('test/external');

/** Sentry's SDK with these exports, as a minified script that sets `Sentry`. */
export function sentryBundle(names) {
  const contents = `import { ${names} } from '@sentry/browser'; window.Sentry = { ${names} };`;
  return buildSync({ stdin: { contents, resolveDir: EXTERNAL }, bundle: true, minify: true, write: false })
    .outputFiles[0].text;
}

/** Names each `[what, figure, budget]` that is over its budget, and then has the process exit with 1. */
export function checkBudgets(rows) {
  for (const [what, figure, budget] of rows.filter(([, figure, budget]) => figure > budget)) {
    console.error(`Budget missed: ${what} is ${figure.toFixed(2)}, over ${budget}`);
    process.exitCode = 1;
  }
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** With the Network domain on, DevTools copies every body, which inflates the bare figure. */
export const launchQuiet = () => launchChromium({ networkEnabled: false, protocolTimeout: 0 });

/** A list of records such as an API gives, with a URL and a token in it for the masking to work on. */
function json(bytes) {
  const item = (id) => ({
    id,
    name: `Product number ${id}`,
    price: id * 1.25,
    tags: ['new', 'sale'],
    image: `https://shop.test/img/${id}.png`,
  });
  const items = [];
  for (let size = 0; size < bytes - 150;)
    size += JSON.stringify(items[items.push(item(items.length)) - 1]).length + 1;
  return JSON.stringify({ nextPageToken: 'c2Vjb25kIHBhZ2U', items });
}

const respond = (body) => (_, response) =>
  reply(response, 200, 'application/json', body, { 'cache-control': 'no-store' });
export const DATA_ROUTES = {
  '/small': respond(Buffer.from(json(2048))),
  '/large': respond(Buffer.from(json(1024 * 1024))),
};

/** Each makes one request and parses its response, as source text for the page. */
export const REQUESTS = {
  fetch: (path) => `fetch('${path}?' + n).then((response) => response.json())`,
  xhr: (path) => `new Promise((done) => { const xhr = new XMLHttpRequest(); xhr.open('GET', '${path}?' + n);
    xhr.onload = () => done(JSON.parse(xhr.responseText)); xhr.send(); })`,
};
export const repeat = (count, request) =>
  `(async () => { for (let n = 0; n < ${count}; n++) await ${request}; })()`;

/** A tab in a new profile, and its main thread's CPU time in milliseconds. */
export async function meteredTab(browser, url) {
  const context = await browser.createBrowserContext();
  const page = await context.newPage();
  await page.goto(url);
  const session = await page.createCDPSession();
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  const metric = async (wanted) =>
    (await session.send('Performance.getMetrics')).metrics.find(({ name }) => name === wanted).value;
  return {
    page,
    session,
    metric,
    cpu: async () => (await metric('ThreadTime')) * 1000,
    close: () => context.close(),
  };
}
