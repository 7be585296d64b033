import assert from 'node:assert/strict';
import { after, describe, it } from 'node:test';
import { chromium } from 'playwright-core';
import { readReportFile } from '../../src/node/commands/report-file.js';
import { repeatReport } from '../../src/node/reproduce/repeat-report.js';
import { planOf, withSteps } from '../../src/core/replay/scenario.js';
import { chromiumOptions } from '../support/browsers.js';
import { LEAN_ARGS } from './browser-args.js';
import { loadApps, record, serveBuild } from './stage.js';

const GROUPS = process.env.APP_FILES?.split(',') ?? [
  'plain',
  'react',
  'vue',
  'clients',
  'widgets',
  'journeys',
];
const apps = (await Promise.all(GROUPS.map(loadApps))).flat();
const { executablePath, args, env } = await chromiumOptions({ shell: true });
const browser = await chromium.launch({ executablePath, args: [...args, ...LEAN_ARGS], env });
after(() => browser.close());

const confirmed = (plan) =>
  withSteps(
    plan,
    plan.steps.map((step) => ({ ...step, guess: undefined })),
  );

async function repeat(app, report, isFixed) {
  const site = await serveBuild(app, isFixed);
  const lines = [];
  try {
    const options = { origins: [site.url], live: false };
    const print = (line) => lines.push(line);
    const { outcome, message, page } = await repeatReport(
      browser,
      report,
      isFixed && app.hasGuess ? confirmed(planOf(report)) : planOf(report),
      options,
      print,
    );
    await page.close();
    return { outcome, transcript: [...lines, `${outcome}: ${message}`].join('\n') };
  } finally {
    await site.close();
  }
}

describe('a planted bug happens again from its report, and not once it is fixed', { concurrency: 3 }, () => {
  for (const app of apps.filter(({ name }) => new RegExp(process.env.APPS ?? '').test(name))) {
    it(app.name, async () => {
      const report = await readReportFile(await record(browser, app));
      const [broken, fixed] = await Promise.all([false, true].map((isFixed) => repeat(app, report, isFixed)));
      assert.equal(broken.outcome, 'reproduced', broken.transcript);
      assert.equal(fixed.outcome, 'not reproduced', `Once fixed:\n${fixed.transcript}`);
    });
  }
});
