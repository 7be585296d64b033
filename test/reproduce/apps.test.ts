import assert from 'node:assert/strict';
import { after, describe, it } from 'node:test';
import { chromium } from 'playwright-core';
import { readReportFile } from '../../src/node/commands/report-file.js';
import { repeatReport } from '../../src/node/reproduce/repeat-report.js';
import { planOf } from '../../src/core/replay/scenario.js';
import { chromiumOptions } from '../support/browsers.js';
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
const { executablePath, args, env } = await chromiumOptions();
const browser = await chromium.launch({ executablePath, args, env });
after(() => browser.close());

async function repeat(app, report, isFixed) {
  const site = await serveBuild(app, isFixed);
  const lines = [];
  try {
    const access = { origins: [site.url], live: false };
    const print = (line) => lines.push(line);
    const { outcome, message, page } = await repeatReport(browser, report, planOf(report), access, print);
    await page.close();
    return { outcome, transcript: [...lines, `${outcome}: ${message}`].join('\n') };
  } finally {
    await site.close();
  }
}

describe('a planted bug happens again from its report, and not once it is fixed', { concurrency: 4 }, () => {
  for (const app of apps.filter(({ name }) => new RegExp(process.env.APPS ?? '').test(name))) {
    it(app.name, async () => {
      const report = await readReportFile(await record(browser, app));
      const broken = await repeat(app, report, false);
      assert.equal(broken.outcome, 'reproduced', broken.transcript);
      const fixed = await repeat(app, report, true);
      assert.equal(fixed.outcome, 'not reproduced', `Once fixed:\n${fixed.transcript}`);
    });
  }
});
