import { existsSync } from 'node:fs';
import { mkdtemp, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { hadMalformedDetails } from '../../core/formats/events/checked-event.js';
import { toPlaywrightTest } from '../../core/formats/playwright/playwright-test.js';
import { ignore } from '../../core/log/ignore.js';
import { plainText } from '../../core/log/plain-text.js';
import type { Report } from '../../core/log/report.js';
import { cutText, oneLine } from '../../core/log/text.js';
import { likelyStartOf, startingAt } from '../../core/replay/partial-start.js';
import { planOf, withSteps, type ReplayPlan } from '../../core/replay/scenario.js';
import type { Step } from '../../core/replay/steps.js';
import { DEFAULT_DATA_FOLDER } from '../collector/collector-handler.js';
import { launchBrowser } from '../reproduce/browser.js';
import type { Verdict } from '../reproduce/findings.js';
import {
  describeStep,
  repeatReport,
  runPlan,
  type Print,
  type RepeatOptions,
  type RunResult,
} from '../reproduce/repeat-report.js';
import { shorten, type Shortened } from '../reproduce/shorten.js';
import { fetchReport, isAddress } from './collector-client.js';
import { flagError, parseAmount, parseCommandLine, parseWebOrigin, TIME_UNITS } from './flags.js';
import { readReportFile } from './report-file.js';
import { readStorageState } from './storage-state.js';
import { readStoredReport } from './stored-report.js';

/** As `git bisect run` reads them: bad, good, and cannot be tested. */
export const EXIT_CODES = { reproduced: 1, 'not reproduced': 0, unknown: 125 };

const FLAGS = {
  url: { type: 'string' },
  data: { type: 'string' },
  failure: { type: 'string' },
  start: { type: 'string' },
  value: { type: 'string', multiple: true },
  'storage-state': { type: 'string' },
  live: { type: 'boolean', default: false },
  trust: { type: 'boolean', default: false },
  allow: { type: 'string', multiple: true },
  shorten: { type: 'boolean', default: false },
  'shorten-time': { type: 'string', default: '2m' },
  test: { type: 'string' },
  json: { type: 'boolean', default: false },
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

const printLine: Print = (line) => console.log(plainText(cutText(line, MAX_LINE_LENGTH)));
const printJson = (value: object) => console.log(oneLine(JSON.stringify(value)));

async function loadReport(
  name: string,
  data: string | undefined,
): Promise<{ report: Report; eventId?: string }> {
  if (isAddress(name)) return fetchReport(name);
  const isId =
    !existsSync(name) && (data !== undefined || (/^[\w-]+$/.test(name) && existsSync(DEFAULT_DATA_FOLDER)));
  return {
    report: await (isId ? readStoredReport(data ?? DEFAULT_DATA_FOLDER, name) : readReportFile(name)),
  };
}

/** Applies each `STEP=TEXT`, where STEP is a step's number or its field's name. */
function withCorrections(plan: ReplayPlan, corrections: string[] = []): ReplayPlan {
  const steps = [...plan.steps];
  for (const given of corrections) {
    const [, which, value] = /^([^=]+)=(.*)$/s.exec(given) ?? [];
    const index = steps.findLastIndex(
      (step, position) =>
        step.action === 'fill' &&
        !!which &&
        [String(position + 1), step.target.name, step.target.field, step.target.id].includes(which),
    );
    const step = steps[index];
    if (step?.action !== 'fill')
      throw flagError(
        'value',
        which ?? given,
        'the number of a fill step or the name of its field, then = and the text',
      );
    steps[index] = { ...step, value, guess: undefined };
  }
  return withSteps(plan, steps);
}

/** Resolves to the file's path. A page that is stuck may give no screenshot, which must not hide the verdict. */
async function saveScreenshot(
  page: Page,
  given: string | undefined,
  print: Print,
): Promise<string | undefined> {
  try {
    const path = given ?? join(await mkdtemp(join(tmpdir(), 'glowbug-')), 'step.png');
    await page.screenshot({ path, timeout: SCREENSHOT_TIMEOUT_MS });
    print(`The page at that step: ${path}`);
    return path;
  } catch (error) {
    print(`No screenshot was saved: ${(error as Error).message.split('\n')[0]}`);
    return undefined;
  }
}

async function shortenRun(
  browser: Browser,
  report: Report,
  result: RunResult,
  options: RepeatOptions,
  limitMs: number,
): Promise<Shortened> {
  const signal = AbortSignal.timeout(limitMs);
  async function fails(steps: Step[], isQuick: boolean): Promise<boolean> {
    // A run that the time limit ends, or that cannot start, shows nothing about these steps.
    const trial = await runPlan(
      browser,
      report,
      withSteps(result.plan, steps),
      { ...options, isQuick, signal },
      ignore,
    ).catch(ignore);
    await trial?.page.close();
    return trial?.outcome === 'reproduced' && trial.isStuck === false && trial.stepCount === steps.length;
  }
  const steps = result.plan.steps.slice(0, result.stepCount);
  // A failure that depends on timing needs the user's pauses in every trial.
  const isQuick = await fails(steps, true);
  return shorten(steps, (fewer) => fails(fewer, isQuick), signal);
}

/** Steps that have just made the failure happen can confirm a fix, even if the user made more. */
function planToKeep({ plan, outcome }: RunResult, shortened?: Shortened): ReplayPlan {
  const scenario = { ...plan.scenario, isProven: outcome === 'reproduced' || undefined };
  return withSteps({ ...plan, scenario }, shortened?.steps ?? plan.steps);
}

const stepAsJson = (step: Step, index: number) => ({
  number: index + 1,
  label: step.label,
  ...(step.action === 'fill' && {
    value: step.kind === 'password' ? undefined : step.value,
    guessed: !!step.guess,
  }),
});

async function run(args: string[]): Promise<Verdict['outcome']> {
  const { values: flags, positionals } = parseCommandLine(args, FLAGS, true);
  const [name] = positionals;
  if (name === undefined || positionals.length > 1 || flags.url === undefined)
    throw new Error(
      'Give one report and the address of your build: glowbug reproduce report.json --url http://localhost:5173',
    );
  const print = flags.json ? ignore : printLine;
  const url = parseWebOrigin('url', flags.url);
  const allow = (flags.allow ?? []).map((given) => parseWebOrigin('allow', given));
  const limitMs = parseAmount('shorten-time', flags['shorten-time'], TIME_UNITS)!;
  const { live, trust, 'storage-state': statePath } = flags;
  const storageState = statePath === undefined ? undefined : await readStorageState(statePath);
  const options = { origins: [url, ...allow], live, trust, storageState };
  const { report, eventId } = await loadReport(name, flags.data);
  const choice = { eventId, text: flags.failure };
  if (flags.start?.startsWith('/') === false) throw flagError('start', flags.start, 'a path, such as /cart');
  const planFrom = (path?: string) => planOf(path ? startingAt(report, choice, path) : report, choice);
  const plan = withCorrections(planFrom(flags.start), flags.value);

  const browser = await launchBrowser(options.origins, flags.headed);
  try {
    print(`Repeating report ${report.id} at ${url}`);
    for (const { id, message } of report.events.filter(hadMalformedDetails))
      print(`Event ${id} is left out, as its details have the wrong types: ${message}`);
    let result = await repeatReport(browser, report, plan, options, print);
    // With --live a second run would repeat writes, and --value names the steps of the first.
    if (result.outcome === 'unknown' && plan.scenario.hasUnplacedSteps && !live && !flags.value) {
      const path = likelyStartOf(report);
      print(`Trying again with --start ${path} (a guess):`);
      const retry = await repeatReport(browser, report, planFrom(path), options, print);
      if (retry.outcome === 'reproduced') result = retry;
    }
    const { outcome, message, deviations, page } = result;
    const screenshot = result.isStuck ? await saveScreenshot(page, flags.screenshot, print) : undefined;
    print(`${VERDICTS[outcome]} ${message}`);

    const canShorten = flags.shorten && outcome === 'reproduced';
    if (canShorten) print(`Looking for fewer steps, for at most ${flags['shorten-time']}.`);
    const shortened = canShorten ? await shortenRun(browser, report, result, options, limitMs) : undefined;
    if (flags.test !== undefined) {
      const tested = planToKeep(result, shortened);
      await writeFile(
        flags.test,
        toPlaywrightTest(report, { plan: tested, url, allow, live, trust, storageState: statePath }),
      );
      print(`Wrote the test ${flags.test}`);
    }
    if (shortened) {
      print(
        shortened.isMinimal
          ? 'The fewest steps that still fail:'
          : 'The time ran out. The fewest steps so far:',
      );
      shortened.steps.forEach((step, index) => print(describeStep(step, index)));
    }
    if (flags.json) {
      printJson({
        v: 1,
        outcome,
        exitCode: EXIT_CODES[outcome],
        message,
        report: report.id,
        failure: plan.scenario.failure?.message,
        steps: result.plan.steps.map(stepAsJson),
        deviations,
        notes: Object.fromEntries([...result.notes].map(([kind, texts]) => [kind, [...texts]])),
        screenshot,
        shortened: shortened && { ...shortened, steps: shortened.steps.map(stepAsJson) },
      });
    }
    if (flags.headed && process.stdout.isTTY && !page.isClosed()) {
      print('Close the browser to end.');
      await page.waitForEvent('close', { timeout: 0 });
    }
    return outcome;
  } finally {
    await browser.close();
  }
}

export async function reproduce(args: string[]): Promise<Verdict['outcome']> {
  try {
    return await run(args);
  } catch (error) {
    // A script that reads the output gets JSON however the command ends.
    if (args.includes('--json'))
      printJson({
        v: 1,
        outcome: 'unknown',
        exitCode: EXIT_CODES.unknown,
        message: (error as Error).message,
      });
    throw error;
  }
}
