// The entry `glowbug/playwright`, which generated tests import.
import type { Page } from 'playwright-core';
import type { Action, Point, Pointer, Target } from '../../core/replay/steps.js';
import { plainText } from '../../core/log/plain-text.js';
import { TEST_WORDING } from './deviation.js';
import { startRun } from './run.js';
import type { Scenario } from '../../core/replay/scenario.js';

export interface ReplayOptions {
  /** Where the build is served. */
  url: string | undefined;
  /** Send the request that failed to the real server. Default: false. */
  live?: boolean;
  /** Other origins that the page may reach. Default: none. */
  allow?: string[];
  /** Let the page run script that the recorded responses hold. Default: false. */
  trust?: boolean;
}

/** When the user made the step, in milliseconds from the first. A step that you add needs none. */
interface When {
  at?: number;
}

const explanation = (message: string, deviations: string[]) =>
  [message, ...deviations.slice(1)].map((line) => plainText(line)).join('\n');

/** Serves the page's requests from the recording, and returns the methods that perform the user's steps. */
export async function replay(
  page: Page,
  recording: object,
  { url, live = false, allow = [], trust = false }: ReplayOptions,
) {
  if (!url)
    throw new Error("Set use.baseURL in Playwright's config, or GLOWBUG_URL, to where the app is served.");
  const scenario = recording as Scenario;
  const run = await startRun(
    page,
    scenario,
    {
      origins: [url, ...allow].map((one) => new URL(one).origin),
      live,
      trust,
    },
    TEST_WORDING,
  );

  async function perform(step: Action, { at }: When = {}): Promise<void> {
    try {
      await run.perform(step, at);
    } catch (cause) {
      const subject = JSON.stringify('path' in step ? step.path : step.target);
      const { outcome, message, deviations } = await run.abandon(
        `Cannot ${step.action} ${subject}: ${(cause as Error).message}.`,
      );
      if (outcome !== 'reproduced') throw new Error(explanation(message, deviations), { cause });
    }
  }
  const go = (action: 'open' | 'reload' | 'back' | 'forward' | 'follow') => (path: string, when?: When) =>
    perform({ action, path }, when);
  const point =
    (action: 'click' | 'dblclick') =>
    (target: Target, { at, ...pointer }: When & Pointer = {}) =>
      perform({ action, target, pointer }, { at });

  return {
    open: go('open'),
    reload: go('reload'),
    back: go('back'),
    forward: go('forward'),
    /** Waits for a page load that the previous step caused. */
    follow: go('follow'),
    click: point('click'),
    dblclick: point('dblclick'),
    drag: (target: Target, by: Point, { at, ...pointer }: When & Pointer = {}) =>
      perform({ action: 'drag', target, pointer, by }, { at }),
    fill: (target: Target, value: string, { at, kind = 'text' }: When & { kind?: string } = {}) =>
      perform({ action: 'fill', target, value, kind }, { at }),
    check: (target: Target, checked: boolean, when?: When) =>
      perform({ action: 'check', target, checked }, when),
    select: (target: Target, positions: number[], when?: When) =>
      perform({ action: 'select', target, positions }, when),
    attach: (target: Target, files: number, when?: When) =>
      perform({ action: 'attach', target, files }, when),
    press: (target: Target, key: string, when?: When) => perform({ action: 'press', target, key }, when),
    submit: (target: Target, when?: When) => perform({ action: 'submit', target }, when),
    /** The message of the report's failure, if it has happened again. For a report without one, of any error. */
    async failure(): Promise<string | undefined> {
      const { outcome, message, deviations } = await run.finish();
      if (!scenario.failure) return [...(run.findings.notes.get('error') ?? [])][0];
      if (outcome === 'unknown') throw new Error(explanation(message, deviations));
      return outcome === 'reproduced' ? plainText(message) : undefined;
    },
  };
}
