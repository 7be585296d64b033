import type { Page } from 'playwright-core';
import { ignore } from '../../core/log/ignore.js';
import { DRIVER } from '../../core/replay/driver-protocol.js';
import { waitUntil } from '../../core/replay/response-sequencer.js';
import type { Scenario } from '../../core/replay/scenario.js';
import { withoutScript } from '../../core/replay/script-content.js';
import { pathOf, type Action } from '../../core/replay/steps.js';
import { adviceFor, COMMAND_WORDING } from './deviation.js';
import { actOnElement, driverOf, type ElementAction } from './element-actions.js';
import { createFindings, type Findings, type Verdict } from './findings.js';
import { trackGuesses } from './guesses.js';
import { createNavigator } from './navigator.js';
import { deviationOfPath, pathsBetween, SIGN_IN_PATH } from './page-paths.js';
import { setUpPage } from './page-setup.js';
import type { RunOptions, RunState } from './run-state.js';
import { createTimeline } from './timeline.js';
import { noteUnrepeated } from './unrepeated.js';
import { isUnsafePath, safeScenario } from './untrusted-scenario.js';
import { startWindowPlayer } from './window-player.js';

/** A report being played in a page. The command and generated tests both drive one. */
export interface Run {
  findings: Findings;
  /** Performs a step when its time has come. Once the failure has been seen, it does nothing. */
  perform(step: Action, at?: number): Promise<void>;
  /** Whether the step at this time belongs to a sign-in that the developer's own state makes unnecessary. */
  skips(at: number): boolean;
  /** Waits as long as the failure took to come, and says whether it did. */
  finish(): Promise<Verdict>;
  /** Ends a run in which a step could not be performed. The failure may still have happened. */
  abandon(reason: string): Promise<Verdict>;
}

/** The longest wait for a failure that came long after the last step. */
const MAX_FINAL_PAUSE_MS = 30_000;
/** A development build is slower than the one that the user had. */
const SETTLE_MS = 1200;
const QUICK_SETTLE_MS = 300;
const SCREENS_TO_THE_END = 1000;

/** A page that is just being left cannot run the call, and no longer needs to. */
const callDriver = (page: Page, call: string) =>
  Promise.all(
    page
      .frames()
      .filter((frame) => frame.url())
      .map((frame) => frame.evaluate(`globalThis.${DRIVER}?.${call}`).catch(ignore)),
  );

function createState(page: Page, given: Scenario, options: RunOptions, findings: Findings): RunState {
  const scenario = safeScenario(given, !!options.trust);
  const timeline = createTimeline(scenario, () => findings.hasFailed() || page.isClosed(), options.isQuick);
  const guesses = trackGuesses(page, scenario, findings);
  return {
    scenario,
    options,
    timeline,
    findings,
    guesses,
    hasNewError: false,
    isPastFailure: false,
    hasLateWork: false,
  };
}

/** A page may put typed text into the DOM, so it is no more trusted than a response. */
function prepareInput(
  step: ElementAction,
  { scenario, options, findings, guesses }: RunState,
): ElementAction {
  if (step.action === 'attach' && step.files && scenario.guesses) guesses.supplied("the file's content");
  if (step.action !== 'fill') return step;
  const { value = '', target, kind } = step;
  guesses.typed(JSON.stringify(target), value, kind);
  const safe = options.trust ? value : (withoutScript(value) ?? '');
  if (safe !== value)
    findings.addDeviation({ cause: 'script in the typed text was disabled', remedy: 'trust' });
  return { ...step, value: safe };
}

export async function startRun(
  page: Page,
  scenario: Scenario,
  options: RunOptions,
  wording = COMMAND_WORDING,
): Promise<Run> {
  const findings = createFindings(scenario, options.live, wording);
  const state = createState(page, scenario, options, findings);
  const { timeline } = state;
  const isOver = () => findings.hasFailed() || page.isClosed();
  const navigator = createNavigator(page, options, isOver);
  const settleMs = options.isQuick ? QUICK_SETTLE_MS : SETTLE_MS;
  // With the developer's own cookies, the user's sign-in is neither needed nor possible.
  const signIn = (await page.context().cookies()).length ? scenario.signIn : undefined;
  const skips = (at: number) => !!signIn && at >= signIn.from && at < signIn.until;
  let last: { step?: Action; at: number } = { at: 0 };
  noteUnrepeated(state);
  await setUpPage(page, state, navigator.countLoad);
  const windowPlayer = await startWindowPlayer(page, state, { reach, sharePosition });

  async function sharePosition(): Promise<void> {
    const call = `moveTo(${JSON.stringify(timeline.position())})`;
    await page.addInitScript(`globalThis.${DRIVER}?.${call}`);
    await callDriver(page, call);
  }

  async function readLoggedErrors(): Promise<void> {
    if (isOver() || scenario.failure?.kind !== 'error' || scenario.failure.source !== 'app') return;
    const logged = await (await driverOf(page)).evaluate((driver) => driver.loggedErrors());
    logged.forEach(findings.addError);
  }

  async function settle(): Promise<void> {
    await waitUntil(isOver, settleMs);
    await readLoggedErrors();
  }

  /** Runs the page's timers for the part of a pause that was not waited. */
  async function skipTo(at: number, slackMs = 0): Promise<void> {
    const time = timeline.skipPause(at);
    if (time === undefined || isOver()) return;
    await callDriver(page, `skipTo(${time + slackMs})`);
    await timeline.responsesDelivered(at);
  }

  async function reach(at: number): Promise<void> {
    await timeline.approach(at);
    await skipTo(at);
  }

  /** Scrolling is not a step. A request that the page has not made by itself may be for more of a list. */
  async function scrollForMore(): Promise<void> {
    const count = () => timeline.missing().length;
    for (let missing = Infinity; !isOver() && count() && count() < missing;) {
      missing = count();
      await callDriver(page, `scrollOn(${SCREENS_TO_THE_END})`);
      if (await waitUntil(() => count() < missing, settleMs)) await timeline.responsesDelivered(scenario.end);
    }
  }

  function checkPath(until: number): void {
    const expected = pathsBetween(scenario, last.at, until);
    const deviation = deviationOfPath(pathOf(page.url()) ?? page.url(), expected, scenario.standIns);
    if (deviation) findings.addDeviation(deviation);
  }

  async function act(step: Action, at: number): Promise<void> {
    if (!('path' in step)) {
      navigator.forgetLoads();
      return actOnElement(page, prepareInput(step, state), {
        ...options,
        isOver,
        onFound: () => checkPath(at),
      });
    }
    if (!options.trust && isUnsafePath(step.path))
      throw new Error(`its URL holds script. ${adviceFor('trust', wording)}`);
    await navigator.go(signIn?.until === at ? { ...step, action: 'open' } : step);
  }

  return {
    findings,
    skips,
    async perform(step, at = last.at) {
      if (skips(at)) return findings.nextStep(at);
      await windowPlayer.playUntil(at);
      await reach(at);
      if (findings.hasFailed()) return;
      findings.nextStep(at);
      timeline.begin(at);
      await sharePosition();
      await act(step, at);
      timeline.finish(at);
      last = { step, at };
    },
    async finish() {
      await windowPlayer.playUntil(Infinity);
      await timeline.approach(scenario.end, options.isQuick ? undefined : MAX_FINAL_PAUSE_MS);
      await skipTo(scenario.end, SETTLE_MS);
      await scrollForMore();
      timeline.begin(scenario.end);
      await sharePosition();
      await settle();
      // A click elsewhere is when many pages validate a field, and it is recorded only after the error.
      if (last.step?.action === 'fill' && last.step.kind !== 'editor' && !isOver()) {
        await page.keyboard.press('Tab');
        await settle();
      }
      if (page.isClosed()) throw new Error('The browser was closed before the run had ended.');
      // After a click, a fixed page may well go on to a page that the user never reached.
      if (!last.step || 'path' in last.step || SIGN_IN_PATH.test(page.url())) checkPath(scenario.end);
      if (scenario.unrecordedTyping)
        findings.addDeviation({
          cause: 'the user had typed outside any field, which is not recorded',
          remedy: 'none',
        });
      return findings.verdict();
    },
    async abandon(reason) {
      // The page may be closed, or between two documents.
      await readLoggedErrors().catch(ignore);
      if (last.step) checkPath(timeline.position().from);
      return findings.verdict(reason);
    },
  };
}
