// Records a small page with the real recorder, and replays the report against other versions of that page.
import assert from 'node:assert/strict';
import { after } from 'node:test';
import { chromium } from 'playwright-core';
import { planOf } from '../../src/core/replay/scenario.js';
import { reportIn } from '../../src/node/commands/report-file.js';
import { repeatReport } from '../../src/node/reproduce/repeat-report.js';
import { chromiumOptions } from '../support/browsers.js';
import { LEAN_ARGS } from './browser-args.js';
import { reply, startSite } from '../support/site.js';
import { until } from '../support/until.js';

const { executablePath, args, env } = await chromiumOptions({ shell: true });
export const browser = await chromium.launch({ executablePath, args: [...args, ...LEAN_ARGS], env });
after(() => browser.close());

export const responds =
  (body, type = 'application/json', status = 200, headers = {}) =>
  (_, response) =>
    reply(response, status, type, typeof body === 'string' ? body : JSON.stringify(body), headers);

function stateWith({ url }, stored) {
  const localStorage = Object.entries(stored).map(([name, value]) => ({ name, value }));
  return { cookies: [], origins: [{ origin: url, localStorage }] };
}

/** `boom()` is the bug, and `show()` adds a button that calls it. */
const prelude = (isFixed) => `<!doctype html><script>
  var boom = () => { if (!${isFixed}) throw new Error('boom') };
  var show = () => document.body.append(Object.assign(document.createElement('button'), { textContent: 'Go', onclick: boom }));
  </script>`;

/**
 * `html` is the page at `/`, `user(page)` what the user does, and `routes` the rest of production. `capture`, `enabled` and `upload`
 * are the recorder's config, and `stored` what is in `localStorage` beforehand. With `inOneReport` the page's timers wait for
 * the user, so that failures share a report however slow the machine is.
 */
export async function record({
  html,
  user,
  routes = {},
  capture = {},
  upload = {},
  enabled = true,
  stored = {},
  fails = /boom/,
  inOneReport = false,
}) {
  const recorder = `<script>glowbugConfig = ${JSON.stringify({ enabled, capture, upload: { url: '/reports', ...upload } })}</script>
    <script src="/dist/glowbug.min.js"></script>`;
  const site = await startSite({ '/': `${prelude(false)}${recorder}<body>${html}`, ...routes });

  const context = await browser.newContext({ storageState: stateWith(site, stored) });
  const page = await context.newPage();
  try {
    if (inOneReport) await page.clock.pauseAt(Date.now());
    await page.goto(site.url);
    await user?.(page);
    if (inOneReport) await page.clock.resume();
    const isFailure = ({ priority, message }) => priority <= 3 && fails.test(message);
    const { earlier = [], ...sent } = await until(() =>
      site.reports.find(({ events }) => events.some(isFailure)),
    );
    return reportIn({ ...sent, events: [...earlier, ...sent.events] });
  } finally {
    await context.close();
    await site.close();
  }
}

/** Resolves to the verdict with all that was printed, and what the developer's server was asked. */
export async function replay(
  report,
  { html, routes = {}, isFixed = false, choice = {}, stored = undefined, ...options },
) {
  const site = await startSite({ '/': `${prelude(isFixed)}<body>${html}`, ...routes });
  const lines = [];
  try {
    const settings = {
      origins: [site.url],
      live: false,
      storageState: stored && stateWith(site, stored),
      ...options,
    };
    const result = await repeatReport(browser, report, planOf(report, choice), settings, (line) =>
      lines.push(line),
    );
    // A page that follows a link from a withheld response may still be loading.
    const { ran } = await until(() => result.page.evaluate('({ ran: globalThis.ran })').catch(() => false));
    await result.page.close();
    const output = [...lines, `${result.outcome}: ${result.message}`].join('\n');
    return { ...result, ran, output, requests: site.requests };
  } finally {
    await site.close();
  }
}

/** Replays the report against each build at once. Each is `[changes to the app, what the output must say]`. */
export async function check(app, ...builds) {
  const report = await record(app);
  await Promise.all(
    builds.map(async ([build, expected]) =>
      assert.match((await replay(report, { html: app.html, ...build })).output, expected),
    ),
  );
}
export const REPRODUCED = /^reproduced: Error: boom/m;
export const FIXED = [{ isFixed: true }, /^not reproduced/m];
export const clicks =
  (...names) =>
  async (page) => {
    for (const name of names) await page.getByRole('button', { name }).click();
  };
export const button = (name, code) => `<button onclick="${code}">${name}</button>`;
