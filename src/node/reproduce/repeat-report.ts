import type { Browser, Page } from 'playwright-core';
import type { Report } from '../../core/log/report.js';
import type { Step } from '../../core/replay/steps.js';
import { NOTE_HEADINGS, type Findings, type Verdict } from './findings.js';
import { startRun, type Run } from './run.js';
import type { Plan } from '../../core/replay/scenario.js';
import { contextOptions } from '../../core/formats/playwright/context-options.js';
import type { Reach } from './traffic.js';

type Say = (line: string) => void;

export interface Repetition extends Verdict {
  /** Left open, as the run left it. */
  page: Page;
  /** Whether it ended at a step that could not be made. */
  isStuck: boolean;
}

/** Longer than any wait of a step's own: only a page that no longer answers takes this long. */
const STALL_MS = 150_000;

function unlessStalled<Result>(work: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error('the page has stopped answering')), STALL_MS).unref();
    work.then(resolve, reject);
  });
}

/** Resolves to why a step could not be made, if one could not. */
async function makeSteps(run: Run, steps: Step[], origin: string, say: Say): Promise<string | undefined> {
  for (const [index, step] of steps.entries()) {
    if (run.findings.hasFailed()) break;
    const value = step.action === 'fill' ? ` with ${JSON.stringify(step.value)}` : '';
    say(`${String(index + 1).padStart(3)}. ${step.label}${value}`);
    try {
      await unlessStalled(run.make(step, step.at));
    } catch (cause) {
      const [reason = ''] = (cause as Error).message.split('\n');
      const netError = /net::\w+/.exec(reason)?.[0];
      if (netError && !index)
        throw new Error(`Cannot open ${origin} (${netError}). Start your app there, or change --url.`, {
          cause,
        });
      return run.findings.hasFailed() ? undefined : `Step ${index + 1} could not be made: ${reason}.`;
    }
  }
  return undefined;
}

/** Routes do not see where a redirect leads, and Playwright's events miss one that is refused at once. */
async function listRedirects(page: Page, { origins }: Reach, findings: Findings): Promise<void> {
  const session = await page.context().newCDPSession(page);
  session.on('Network.requestWillBeSent', ({ redirectResponse, request: { url } }) => {
    if (redirectResponse && !origins.includes(new URL(url).origin))
      findings.note('blocked', `a redirect to ${url}`);
  });
  await session.send('Network.enable');
}

/** Plays a report in a new page, and tells `say` each step and what was noticed on the way. */
export async function repeatReport(
  browser: Browser,
  report: Report,
  { scenario, steps }: Plan,
  reach: Reach,
  say: Say,
): Promise<Repetition> {
  // A development server's certificate is seldom a trusted one.
  const page = await browser.newPage({ ...contextOptions(report), ignoreHTTPSErrors: true });
  const run = await startRun(page, scenario, reach);
  await listRedirects(page, reach, run.findings);
  const obstacle = await makeSteps(run, steps, reach.origins[0]!, say);
  const verdict: Verdict = obstacle
    ? { outcome: 'unknown', message: obstacle }
    : await unlessStalled(run.finish());
  for (const [kind, texts] of run.findings.notes) {
    say(`${NOTE_HEADINGS[kind]}:`);
    for (const text of texts) say(`     ${text}`);
  }
  return { ...verdict, page, isStuck: !!obstacle };
}
