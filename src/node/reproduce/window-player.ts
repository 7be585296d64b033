import type { Page } from 'playwright-core';
import type { WindowEvent } from '../../core/replay/window-events.js';
import { actOnElement } from './element-actions.js';
import type { RunState } from './run-state.js';

/** Repeats the hovers, resizes and changes of the network that came between the user's steps. */
export interface WindowPlayer {
  /** Repeats those that came before this time and have not been repeated yet. */
  playUntil(at: number): Promise<void>;
}

/** As in the recorder: a request this soon after a hover may be its doing. */
const REQUEST_WITHIN_MS = 1000;

/** Gives the page the size and the network that the user's had at first. `sharePosition` tells the page of a change. */
export async function startWindowPlayer(
  page: Page,
  { scenario, timeline, findings }: RunState,
  sharePosition: () => Promise<void>,
): Promise<WindowPlayer> {
  const waiting = (scenario.windowEvents ?? []).filter(
    ({ action }) => action !== 'dialog' && action !== 'other-window',
  );
  const isOver = () => findings.hasFailed() || page.isClosed();
  const firstResize = waiting.find((event) => event.action === 'resize');
  if (firstResize) await page.setViewportSize(firstResize.from);
  const firstNetwork = waiting.find(({ action }) => action === 'online' || action === 'offline');
  if (firstNetwork) timeline.setOnline(firstNetwork.action === 'offline');

  const lacksRequestAfter = (at: number) =>
    scenario.requests.some(
      (request) => request.at >= at && request.at - at < REQUEST_WITHIN_MS && !timeline.wasRequested(request),
    );

  async function hover({ target, label, at, isSuspect }: Extract<WindowEvent, { action: 'hover' }>) {
    try {
      await actOnElement(page, { action: 'hover', target }, { isOver, isQuick: true });
    } catch (error) {
      // The pointer often rests on something that soon goes, such as a spinner.
      findings.addDeviation({
        cause: `the user's "${label}" could not be repeated: ${(error as Error).message}`,
        remedy: 'test',
        counts: () => !scenario.isProven && (!!isSuspect || lacksRequestAfter(at)),
      });
      return;
    }
    findings.note('repeated', label);
  }

  async function play(event: WindowEvent): Promise<void> {
    if (event.action === 'hover') return hover(event);
    findings.note('repeated', event.label);
    if (event.action === 'resize') return page.setViewportSize(event.to);
    timeline.setOnline(event.action === 'online');
    await sharePosition();
  }

  return {
    async playUntil(at) {
      while (waiting[0] && waiting[0].at < at && !isOver()) {
        const event = waiting.shift()!;
        await timeline.approach(event.at);
        if (!isOver()) await play(event);
      }
    },
  };
}
