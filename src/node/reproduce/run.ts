import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type { Page } from 'playwright-core';
import { ignore } from '../../core/log/ignore.js';
import { waitUntil } from '../../core/replay/response-sequencer.js';
import { DRIVER, SEND_MESSAGE, type PageMessage, type PageSetup } from '../../core/replay/driver-protocol.js';
import { isSocket } from '../../core/replay/recording.js';
import { pathOf, type Action } from '../../core/replay/steps.js';
import { areVolatile } from '../../core/replay/volatile.js';
import { equalsExceptMasks } from '../../core/replay/wildcards.js';
import { actOnElement, driverOf } from './element-actions.js';
import { createFindings, type Findings, type Verdict } from './findings.js';
import type { Scenario } from '../../core/replay/scenario.js';
import { createTimeline } from './timeline.js';
import { createTraffic, type NetworkAccess } from './traffic.js';

/** A report being played in a page. The command and generated tests both drive one. */
export interface Run {
  findings: Findings;
  /** Makes a step when its time has come. Once the failure has been seen, it does nothing. */
  perform(step: Action, at?: number): Promise<void>;
  /** Waits as long as the failure took to come, and says whether it did. */
  finish(): Promise<Verdict>;
}

type Navigation = Extract<Action, { path: string }>;

/** A development server compiles on the first visit. */
const LOAD_TIMEOUT_MS = 60_000;
const FOLLOW_TIMEOUT_MS = 10_000;
/** The longest wait for a failure that came long after the last step. */
const MAX_FINAL_PAUSE_MS = 30_000;
/** A development build is slower than the one that the user had. */
const SETTLE_MS = 1200;
const SCREENS_TO_THE_END = 1000;

/** But for what is masked, and ids that the page makes itself. */
function isSamePath(recorded: string, actual: string): boolean {
  const [expected, given] = [recorded.split(/[/?&=#]/), actual.split(/[/?&=#]/)];
  const isSame = (part: string, index: number) =>
    equalsExceptMasks(part, given[index]!) || areVolatile('', part, given[index]!);
  return expected.length === given.length && expected.every(isSame);
}

async function pageScript(setup: PageSetup): Promise<string> {
  const path = createRequire(import.meta.url).resolve('glowbug/dist/reproduce-page.min.js');
  return `(() => {${await readFile(path, 'utf8')}\ndriver.start(${JSON.stringify(setup)});})();`;
}

export async function startRun(page: Page, scenario: Scenario, access: NetworkAccess): Promise<Run> {
  const { origins } = access;
  const findings = createFindings(scenario, access.live);
  const isOver = () => findings.hasFailed() || page.isClosed();
  const timeline = createTimeline(scenario, isOver);
  const traffic = createTraffic(scenario, access, timeline, findings);
  const loads = { seen: 0, accountedFor: 0 };
  let last: { action?: Action['action']; at: number } = { at: 0 };

  await page.exposeFunction(SEND_MESSAGE, (message: PageMessage) => {
    if (message.kind === 'load') loads.seen++;
    else if (message.kind === 'error') findings.addError(message.error);
    else findings.note('blocked', message.url);
  });
  const { requests, storage, isSignedIn, standIns: placeholders, languages } = scenario;
  await page.addInitScript(
    await pageScript({
      origins,
      connections: requests.filter(isSocket),
      storage,
      isSignedIn,
      placeholders,
      languages,
    }),
  );
  // A response may come after the page has given up on it, or has closed.
  await page.context().route('**', (route) => traffic(route).catch(() => route.abort().catch(ignore)));
  // Chromium isTheFailure a page's scripts of no unhandled rejection that came from its own JSON parser.
  page.on('pageerror', ({ name, message }) => {
    const error = { name: 'SyntaxError', message };
    if (name.endsWith(error.name))
      findings.addError({ source: 'error', message: `${error.name}: ${message}`, error });
  });
  page.on('dialog', (dialog) => void dialog.accept(dialog.defaultValue() || 'placeholder').catch(ignore));

  async function sharePosition(): Promise<void> {
    const move = `globalThis.${DRIVER}?.moveTo(${JSON.stringify(timeline.position())})`;
    await page.addInitScript(move);
    // A page that is just being left needs it no more.
    await page.evaluate(move).catch(ignore);
  }

  const isAt = (path: string) => isSamePath(path, pathOf(page.url()) ?? '');
  const hasLoaded = () => loads.seen > loads.accountedFor;

  async function navigate({ action, path }: Navigation): Promise<void> {
    const options = { waitUntil: 'commit', timeout: LOAD_TIMEOUT_MS } as const;
    if (action === 'follow') {
      if (!(await waitUntil(() => hasLoaded() || isOver(), FOLLOW_TIMEOUT_MS)))
        throw new Error('the page did not go on to another');
    } else if (action === 'reload') {
      if (!hasLoaded()) await page.reload(options);
    } else if (!isAt(path)) {
      // Or else the page has done it itself, as with a Back button of its own.
      if (action !== 'open') await page[action === 'back' ? 'goBack' : 'goForward'](options);
      if (!isAt(path)) await page.goto(`${origins[0]}/${path.replace(/^\//, '')}`, options);
    }
    const expected = loads.accountedFor + 1;
    await page.waitForLoadState('load', { timeout: LOAD_TIMEOUT_MS });
    loads.accountedFor = Math.min(loads.seen, expected);
  }

  async function settle(): Promise<void> {
    await waitUntil(isOver, SETTLE_MS);
    if (isOver() || scenario.failure?.kind !== 'error' || scenario.failure.source !== 'app') return;
    const logged = await (await driverOf(page)).evaluate((driver) => driver.loggedErrors());
    logged.forEach(findings.addError);
  }

  /** Lets the page live through the part of a pause that was cut. */
  async function skipTo(at: number, slackMs = 0): Promise<void> {
    const time = timeline.skipPause(at);
    if (time === undefined || isOver()) return;
    // A timer may leave the page.
    await page.evaluate(`globalThis.${DRIVER}?.skipTo(${time + slackMs})`).catch(ignore);
    await timeline.responsesDelivered(at);
  }

  /** Scrolling is not a step. A request that has not come by itself may be for more of a list. */
  async function scrollForMore(): Promise<void> {
    for (let missing = Infinity; !isOver() && timeline.missing() && timeline.missing() < missing;) {
      missing = timeline.missing();
      // A page that is just being left cannot be scrolled.
      await page.evaluate(`globalThis.${DRIVER}?.scrollOn(${SCREENS_TO_THE_END})`).catch(ignore);
      if (await waitUntil(() => timeline.missing() < missing, SETTLE_MS))
        await timeline.responsesDelivered(scenario.end);
    }
  }

  return {
    findings,
    async perform(step, at = last.at) {
      await timeline.approach(at);
      await skipTo(at);
      if (findings.hasFailed()) return;
      timeline.begin(at);
      await sharePosition();
      if (!('path' in step)) loads.accountedFor = loads.seen;
      await ('path' in step ? navigate(step) : actOnElement(page, step, findings.hasFailed));
      timeline.finish(at);
      last = { action: step.action, at };
    },
    async finish() {
      await timeline.approach(scenario.end, MAX_FINAL_PAUSE_MS);
      await skipTo(scenario.end, SETTLE_MS);
      await scrollForMore();
      timeline.begin(scenario.end);
      await sharePosition();
      await settle();
      // Leaving a field is not a step, and it is when a page checks what was typed.
      if (last.action === 'fill' && !isOver()) {
        await page.keyboard.press('Tab');
        await settle();
      }
      if (page.isClosed()) throw new Error('The browser was closed before the run had ended.');
      return findings.verdict();
    },
  };
}
