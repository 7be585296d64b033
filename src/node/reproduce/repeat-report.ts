import type { Browser, Page } from 'playwright-core';
import type { Report } from '../../core/log/report.js';
import type { Step } from '../../core/replay/steps.js';
import { NOTE_HEADINGS, type Findings, type Verdict } from './findings.js';
import { startRun, type Run } from './run.js';
import type { ReplayPlan } from '../../core/replay/scenario.js';
import { contextOptions } from '../../core/formats/playwright/context-options.js';
import type { NetworkAccess } from './traffic.js';

type Print = (line: string) => void;

export interface RunResult extends Verdict {
  /** Left open, as the run left it. */
  page: Page;
  /** Whether it ended at a step that could not be performed. */
  isStuck: boolean;
}

/** Longer than any wait of a step's own: only a page that no longer responds takes this long. */
const STALL_MS = 150_000;

function unlessStalled<Result>(work: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error('the page has stopped responding')), STALL_MS).unref();
    work.then(resolve, reject);
  });
}

/** Resolves to why a step could not be performed, if one could not. */
async function performSteps(
  run: Run,
  steps: Step[],
  origin: string,
  print: Print,
): Promise<string | undefined> {
  for (const [index, step] of steps.entries()) {
    if (run.findings.hasFailed()) break;
    const value = step.action === 'fill' ? ` with ${JSON.stringify(step.value)}` : '';
    print(`${String(index + 1).padStart(3)}. ${step.label}${value}`);
    try {
      await unlessStalled(run.perform(step, step.at));
    } catch (cause) {
      const [reason = ''] = (cause as Error).message.split('\n');
      const netError = /net::\w+/.exec(reason)?.[0];
      if (netError && !index)
        throw new Error(`Cannot open ${origin} (${netError}). Start your app there, or change --url.`, {
          cause,
        });
      return run.findings.hasFailed() ? undefined : `Step ${index + 1} could not be performed: ${reason}.`;
    }
  }
  return undefined;
}

/** Routes do not see where a redirect leads, and Playwright's events miss one that is refused at once. */
async function listRedirects(page: Page, { origins }: NetworkAccess, findings: Findings): Promise<void> {
  const session = await page.context().newCDPSession(page);
  session.on('Network.requestWillBeSent', ({ redirectResponse, request: { url } }) => {
    if (redirectResponse && !origins.includes(new URL(url).origin))
      findings.note('blocked', `a redirect to ${url}`);
  });
  await session.send('Network.enable');
}

/** Plays a report in a new page, and prints each step and what was noticed on the way. */
export async function repeatReport(
  browser: Browser,
  report: Report,
  { scenario, steps }: ReplayPlan,
  access: NetworkAccess,
  print: Print,
): Promise<RunResult> {
  // A development server's certificate is seldom a trusted one.
  const page = await browser.newPage({ ...contextOptions(report), ignoreHTTPSErrors: true });
  const run = await startRun(page, scenario, access);
  await listRedirects(page, access, run.findings);
  const blocker = await performSteps(run, steps, access.origins[0]!, print);
  const verdict: Verdict = blocker
    ? { outcome: 'unknown', message: blocker }
    : await unlessStalled(run.finish());
  for (const [kind, texts] of run.findings.notes) {
    print(`${NOTE_HEADINGS[kind]}:`);
    for (const text of texts) print(`     ${text}`);
  }
  return { ...verdict, page, isStuck: !!blocker };
}
