import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { contextOptions } from '../../core/formats/playwright/context-options.js';
import type { Report } from '../../core/log/report.js';
import { withSteps, type ReplayPlan } from '../../core/replay/scenario.js';
import type { Step } from '../../core/replay/steps.js';
import { NOTE_HEADINGS, type Findings, type Verdict } from './findings.js';
import { SIGN_IN_PATH } from './page-paths.js';
import type { RunOptions } from './run-state.js';
import { startRun, type Run } from './run.js';

export type Print = (line: string) => void;

export interface RepeatOptions extends RunOptions {
  storageState?: BrowserContextOptions['storageState'];
  /** Closes the page when it aborts, which ends the run. */
  signal?: AbortSignal;
}

export interface RunResult extends Verdict {
  /** Still open, as the run left it. */
  page: Page;
  /** The plan that was run, with the values that were typed. */
  plan: ReplayPlan;
  /** How many of its steps were begun. */
  stepCount: number;
  /** Whether it ended at a step that could not be performed. */
  isStuck: boolean;
  notes: Findings['notes'];
}

/** Longer than any of a step's own waits, so that only a page that no longer responds takes this long. */
const STALL_MS = 150_000;
const MAX_RETRIES = 4;

function unlessStalled<Result>(work: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error('the page has stopped responding')), STALL_MS).unref();
    work.then(resolve, reject);
  });
}

export function describeStep(step: Step, index: number, isSkipped = false): string {
  const line = `${String(index + 1).padStart(3)}. ${step.label}`;
  if (isSkipped) return `${line} (skipped, as you are signed in)`;
  if (step.action !== 'fill') return line;
  if (step.guess) return `${line} with ${JSON.stringify(step.value)} (a guess)`;
  return step.kind === 'password' ? line : `${line} with ${JSON.stringify(step.value)}`;
}

/** `blocker` says why the last of the `count` steps could not be performed. */
async function performSteps(
  run: Run,
  steps: Step[],
  origin: string,
  print: Print,
): Promise<{ count: number; blocker?: string }> {
  for (const [index, step] of steps.entries()) {
    if (run.findings.hasFailed()) return { count: index };
    print(describeStep(step, index, run.skips(step.at)));
    try {
      await unlessStalled(run.perform(step, step.at));
    } catch (cause) {
      const [reason = ''] = (cause as Error).message.split('\n');
      const netError = /net::\w+/.exec(reason)?.[0];
      if (netError && !index && !run.findings.notes.has('blocked'))
        throw new Error(`Cannot open ${origin} (${netError}). Start your app there, or change --url.`, {
          cause,
        });
      return {
        count: index + 1,
        blocker: `Step ${index + 1} could not be performed: ${reason.replace(/\.$/, '')}.`,
      };
    }
  }
  return { count: steps.length };
}

/** Routes do not see where a redirect leads, and Playwright's events miss one that is blocked at once. */
async function watchRedirects(page: Page, origins: string[], findings: Findings): Promise<void> {
  const session = await page.context().newCDPSession(page);
  session.on('Network.requestWillBeSent', ({ redirectResponse, type, request: { url } }) => {
    if (!redirectResponse || origins.includes(new URL(url).origin)) return;
    findings.note('blocked', `a redirect to ${url}`);
    if (type === 'Document' && SIGN_IN_PATH.test(url))
      findings.addDeviation({ cause: `the page was redirected to ${url}`, remedy: 'sign in' });
  });
  await session.send('Network.enable');
}

const isPassword = (step: Step) => step.action === 'fill' && step.kind === 'password';

/** Runs a plan once, in a new page. */
export async function runPlan(
  browser: Browser,
  report: Report,
  plan: ReplayPlan,
  options: RepeatOptions,
  print: Print,
): Promise<RunResult> {
  const { storageState, origins, signal } = options;
  // A development server's certificate is seldom a trusted one.
  const page = await browser.newPage({ ...contextOptions(report), storageState, ignoreHTTPSErrors: true });
  const close = () => void page.close().catch(() => undefined);
  signal?.addEventListener('abort', close);
  try {
    const run = await startRun(page, plan.scenario, options);
    await watchRedirects(page, origins, run.findings);
    const { count, blocker } = await performSteps(run, plan.steps, origins[0]!, print);
    const isAtSignIn = storageState && plan.steps.slice(count - 1, count + 1).some(isPassword);
    const advice = isAtSignIn ? ' The user was signing in, so try without --storage-state.' : '';
    const verdict = await unlessStalled(blocker ? run.abandon(blocker + advice) : run.finish());
    const isStuck = !!blocker && verdict.outcome === 'unknown';
    return { ...verdict, page, plan, stepCount: count, isStuck, notes: run.findings.notes };
  } catch (error) {
    close();
    throw error;
  } finally {
    signal?.removeEventListener('abort', close);
  }
}

/** The plans that differ from the one that was run in one guess, starting with the latest guess. */
function variantsOf({ plan, stepCount, isStuck }: RunResult): ReplayPlan[] {
  const variants = plan.steps.slice(0, stepCount).flatMap((step) => {
    if (step.action !== 'fill' || !step.guess) return [];
    // An empty filter hides nothing, so it may reveal the element that was missing.
    const values = [...step.guess.alternatives, ...(isStuck && step.kind !== 'password' ? [''] : [])];
    return [
      values.map((value) =>
        withSteps(
          plan,
          plan.steps.map((one) => (one === step ? { ...step, value } : one)),
        ),
      ),
    ];
  });
  return variants.reverse().flat().slice(0, MAX_RETRIES);
}

/** Plays a report, and prints each step and what was noticed. If a guess may be why it cannot tell, it tries others. */
export async function repeatReport(
  browser: Browser,
  report: Report,
  plan: ReplayPlan,
  given: RepeatOptions,
  print: Print,
): Promise<RunResult> {
  // With `live`, another run would repeat the writes on your server.
  const options = { ...given, triesCancel: !given.live };
  let result = await runPlan(browser, report, plan, options, print);

  /** Runs a variant, whose result replaces the first only if it made the failure happen. */
  async function tryAgain(variant: ReplayPlan): Promise<boolean> {
    const retry = await runPlan(browser, report, variant, options, () => undefined);
    const isReproduced = retry.outcome === 'reproduced';
    await (isReproduced ? result : retry).page.close();
    if (isReproduced) result = retry;
    return isReproduced;
  }

  const mayRetry =
    result.outcome === 'unknown' &&
    !options.live &&
    result.deviations.some((line) => /was a guess/.test(line));
  for (const variant of mayRetry ? variantsOf(result) : []) {
    const index = variant.steps.findIndex((step, position) => step !== plan.steps[position]);
    print(`Trying again with another value:${describeStep(variant.steps[index]!, index)}`);
    if (await tryAgain(variant)) break;
  }
  if (result.outcome !== 'reproduced' && result.notes.has('confirmed') && options.triesCancel) {
    print('Trying again with Cancel in each dialog.');
    await tryAgain({ ...plan, scenario: { ...plan.scenario, cancelsDialogs: true } });
  }
  const lists = [...result.notes].map(([kind, texts]) => ({
    heading: NOTE_HEADINGS[kind],
    lines: [...texts],
  }));
  lists.push({ heading: "Where the run left the user's path", lines: result.deviations });
  for (const { heading, lines } of lists) {
    if (lines.length) print(`${heading}:`);
    for (const line of lines) print(`     ${line}`);
  }
  return result;
}
