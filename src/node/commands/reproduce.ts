import { existsSync } from 'node:fs';
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { DEFAULT_DATA_FOLDER } from '../collector/collector-handler.js';
import { hadMalformedDetails } from '../../core/formats/events/checked-event.js';
import type { Report } from '../../core/log/report.js';
import { cutText } from '../../core/log/text.js';
import { launchBrowser } from '../reproduce/browser.js';
import type { Verdict } from '../reproduce/findings.js';
import { plainText } from '../../core/log/plain-text.js';
import { repeatReport } from '../reproduce/repeat-report.js';
import { planOf } from '../../core/replay/scenario.js';
import { parseCommandLine, parseWebOrigin } from './flags.js';
import { readReportFile } from './report-file.js';
import { readStoredReport } from './stored-report.js';

/** As `git bisect run` reads them: bad, good, and cannot be tested. */
export const EXIT_CODES = { reproduced: 1, 'not reproduced': 0, unknown: 125 };

const FLAGS = {
  url: { type: 'string' },
  data: { type: 'string' },
  live: { type: 'boolean', default: false },
  allow: { type: 'string', multiple: true },
  headed: { type: 'boolean', default: false },
  screenshot: { type: 'string' },
} as const;
const VERDICTS = {
  reproduced: 'Reproduced:',
  'not reproduced': 'Not reproduced. Every step ran without:',
  unknown: 'Cannot tell.',
};
const MAX_LINE_LENGTH = 1000;
const SCREENSHOT_TIMEOUT_MS = 5000;

const print = (line: string) => console.log(plainText(cutText(line, MAX_LINE_LENGTH)));

async function loadReport(name: string, data: string | undefined): Promise<Report> {
  const isId =
    !existsSync(name) && (data !== undefined || (/^[\w-]+$/.test(name) && existsSync(DEFAULT_DATA_FOLDER)));
  return isId ? readStoredReport(data ?? DEFAULT_DATA_FOLDER, name) : readReportFile(name);
}

async function saveScreenshot(page: Page, given: string | undefined): Promise<void> {
  const path = given ?? join(await mkdtemp(join(tmpdir(), 'glowbug-')), 'step.png');
  await page.screenshot({ path, timeout: SCREENSHOT_TIMEOUT_MS });
  print(`The page at that step: ${path}`);
}

export async function reproduce(args: string[]): Promise<Verdict['outcome']> {
  const { values: flags, positionals } = parseCommandLine(args, FLAGS, true);
  const [name] = positionals;
  if (name === undefined || positionals.length > 1 || flags.url === undefined)
    throw new Error(
      'Give one report and the address of your build: glowbug reproduce report.json --url http://localhost:5173',
    );
  const origin = parseWebOrigin('url', flags.url);
  const origins = [origin, ...(flags.allow ?? []).map((given) => parseWebOrigin('allow', given))];
  const report = await loadReport(name, flags.data);
  const plan = planOf(report);

  const browser = await launchBrowser(origins, flags.headed);
  try {
    print(`Repeating report ${report.id} at ${origin}`);
    for (const { id, message } of report.events.filter(hadMalformedDetails))
      print(`Event ${id} is left out, as its details have the wrong types: ${message}`);
    const access = { origins, live: flags.live };
    const { outcome, message, page, isStuck } = await repeatReport(browser, report, plan, access, print);
    // The blocker is what matters, and a page that is stuck gives no picture.
    if (isStuck)
      await saveScreenshot(page, flags.screenshot).catch(({ message: why }: Error) =>
        print(`No screenshot was saved: ${why.split('\n')[0]}`),
      );
    print(`${VERDICTS[outcome]} ${message}`);
    if (flags.headed && process.stdout.isTTY && !page.isClosed()) {
      print('Close the browser to end.');
      await page.waitForEvent('close', { timeout: 0 });
    }
    return outcome;
  } finally {
    await browser.close();
  }
}
