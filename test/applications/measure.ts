// Counts how often `glowbug reproduce` gives the right verdict on open-source applications with planted bugs.
// docs/reproduce.md describes the method. The arguments narrow the run; see OPTIONS.
import { readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { planOf } from '../../src/core/replay/scenario.js';
import { reportIn } from '../../src/node/commands/report-file.js';
import { launchBrowser } from '../../src/node/reproduce/browser.js';
import { repeatReport } from '../../src/node/reproduce/repeat-report.js';
import { LEAN_ARGS } from '../reproduce/browser-args.js';
import { PLANTED, startProxy, startServer } from './application.js';

const OPTIONS = {
  /** `tuning` or `held-out`. */
  batch: { type: 'string', default: 'tuning' },
  /** Patterns for the names of the applications, the bugs and the configs. */
  app: { type: 'string', default: '' },
  bug: { type: 'string', default: '' },
  config: { type: 'string', default: '' },
  /** Only checks that the user meets each bug, which shows nothing of how it replays. */
  'record-only': { type: 'boolean', default: false },
  verbose: { type: 'boolean', default: false },
} as const;
const { values: flags } = parseArgs({ options: OPTIONS });
const USER_TIMEOUT_MS = 30_000;
const UPLOAD_TIMEOUT_MS = 8000;

const configsOf = ({ storageKeys }) =>
  Object.entries({
    default: {},
    documented: { inputs: 'values', maxBodyBytes: 1024 * 1024, storage: storageKeys },
  }).filter(([name]) => name.match(flags.config));

async function signedIn(browser, app, { url }) {
  if (!app.signIn) return undefined;
  const page = await browser.newPage();
  await page.goto(url + app.path);
  await app.signIn(page);
  return page
    .context()
    .storageState()
    .finally(() => page.close());
}

async function record(browser, app, bug, production, storageState) {
  const page = await browser.newPage({ storageState: bug.signsIn ? undefined : storageState });
  page.setDefaultTimeout(USER_TIMEOUT_MS);
  production.uploads.length = 0;
  try {
    await page.goto(production.url + app.path);
    if (bug.signsIn) await app.signIn(page);
    await bug.user(page);
    for (const end = Date.now() + UPLOAD_TIMEOUT_MS; Date.now() < end; await page.waitForTimeout(100)) {
      const upload = production.uploads.find(({ events }) =>
        events.some(({ message }) => message.includes(PLANTED)),
      );
      if (!upload) continue;
      // As in the collector's download, the report has what the tab's earlier uploads delivered.
      return reportIn({ ...upload, events: production.uploads.flatMap(({ events }) => events) });
    }
    throw new Error(
      production.wasPlanted ? 'The user did not meet the bug.' : 'No script has the place for the bug.',
    );
  } catch (error) {
    const path = join(tmpdir(), `glowbug-${Date.now()}.png`);
    await page.screenshot({ path });
    throw new Error(`${error.message.split('\n').slice(0, 3).join(' ')} See ${path}`, { cause: error });
  } finally {
    await page.close();
  }
}

async function measure(name, app, results) {
  const bugs = Object.entries(app.bugs).filter(
    ([title, { isHeldOut = false }]) => isHeldOut === (flags.batch === 'held-out') && title.match(flags.bug),
  );
  if (!bugs.length) return;
  const server = await startServer(app);
  const [production, development] = [await startProxy(server.port), await startProxy(server.port)];
  const browser = await launchBrowser([production.url, development.url], false, LEAN_ARGS);

  async function replay(report, bug, storageState) {
    await server.reset();
    development.bug = bug;
    const lines = [];
    const options = { origins: [development.url], live: false, storageState };
    const plan = planOf(report, { text: PLANTED });
    const { outcome, message, page } = await repeatReport(browser, report, plan, options, (line) =>
      lines.push(line),
    );
    await page.close();
    if (flags.verbose) console.log(lines.join('\n'));
    return { outcome, message };
  }

  try {
    const usersState = await signedIn(browser, app, production);
    const developersState = flags['record-only'] ? undefined : await signedIn(browser, app, development);
    for (const [title, bug] of bugs) {
      for (const [config, capture] of configsOf(app)) {
        await server.reset();
        Object.assign(production, { bug, capture, wasPlanted: false });
        const heading = `${name}, ${title}, ${config} config`;
        const report = await record(browser, app, bug, production, usersState).catch(({ message }) => {
          process.exitCode = 1;
          console.log(`${heading}: NOT RECORDED. ${message}`);
        });
        if (!report || flags['record-only']) continue;
        const broken = await replay(report, bug, developersState);
        const fixed = await replay(report, undefined, developersState);
        results.push({ config, broken: broken.outcome, fixed: fixed.outcome });
        console.log(heading);
        for (const [build, { outcome, message }] of Object.entries({ broken, fixed }))
          console.log(`  ${build}: ${outcome}${outcome === 'unknown' ? `. ${message}` : ''}`);
      }
    }
  } finally {
    await browser.close();
    await server.close();
    await Promise.all([production.close(), development.close()]);
  }
}

const results = [];
for (const file of readdirSync(new URL('apps', import.meta.url))) {
  const name = file.replace('.ts', '');
  if (name.match(flags.app)) await measure(name, (await import(`./apps/${name}.js`)).default, results);
}

const count = (config, build, outcome) =>
  results.filter((result) => result.config === config && (!build || result[build] === outcome)).length;
for (const config of new Set(results.map((result) => result.config))) {
  console.log(
    `${config} config, ${count(config)} bugs: ${count(config, 'broken', 'reproduced')} reproduced, ` +
      `${count(config, 'broken', 'not reproduced')} false 0; once fixed, ` +
      `${count(config, 'fixed', 'not reproduced')} gave 0, ${count(config, 'fixed', 'reproduced')} false 1`,
  );
}
