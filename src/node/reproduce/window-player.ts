import type { Page } from 'playwright-core';
import { arrivalOf, type RecordedRequest } from '../../core/replay/recording.js';
import { HOVER_REQUEST_MS, type WindowEvent } from '../../core/replay/window-events.js';
import { actOnElement } from './element-actions.js';
import type { RunState } from './run-state.js';

/** Repeats the hovers, resizes and changes of the network that came between the user's steps. */
export interface WindowPlayer {
  /** Repeats those that came before this time and have not been repeated yet. */
  playUntil(at: number): Promise<void>;
}

/** What the player needs of its run. */
export interface RunClock {
  /** Waits for the pause and the requests before this time, and advances the page's timers to it. */
  reach(at: number): Promise<void>;
  /** Tells the page of the timeline's position. */
  sharePosition(): Promise<void>;
}

type Hover = Extract<WindowEvent, { action: 'hover' }>;

/** A request this close to a response is taken to follow from it. */
const CHAINED_MS = 100;

/** Gives the page the size and the network that the user's had at first. */
export async function startWindowPlayer(
  page: Page,
  { scenario, timeline, findings }: RunState,
  clock: RunClock,
): Promise<WindowPlayer> {
  const waiting = (scenario.windowEvents ?? []).filter(({ action }) => action !== 'dialog');
  const isOver = () => findings.hasFailed() || page.isClosed();
  const firstResize = waiting.find((event) => event.action === 'resize');
  if (firstResize) await page.setViewportSize(firstResize.from);
  const firstNetwork = waiting.find(({ action }) => action === 'online' || action === 'offline');
  if (firstNetwork) timeline.setOnline(firstNetwork.action === 'offline');

  function doubt(cause: string, counts = () => true): void {
    if (!scenario.isProven) findings.addDeviation({ cause, remedy: 'test', counts });
  }

  const followsResponse = ({ at }: RecordedRequest) =>
    scenario.requests.some((other) => other.at < at && Math.abs(at - arrivalOf(other)) < CHAINED_MS);

  /** Whether the page has yet to make a request that followed the hover, and that nothing else explains. */
  function lacksRequestAfter(at: number): boolean {
    const nextStepAt = scenario.moments.find((moment) => moment > at) ?? scenario.end;
    const end = Math.min(at + HOVER_REQUEST_MS, nextStepAt);
    return scenario.requests.some(
      (request) =>
        request.at >= at && request.at < end && !timeline.wasRequested(request) && !followsResponse(request),
    );
  }

  async function hover({ target, label, at, isSuspect }: Hover): Promise<void> {
    const lacksRequest = () => lacksRequestAfter(at);
    try {
      await actOnElement(page, { action: 'hover', target }, { isOver, isQuick: true });
    } catch (error) {
      // The pointer often rests on something that soon goes, such as a spinner.
      const reason = (error as Error).message;
      return doubt(
        `the user's "${label}" could not be repeated: ${reason}`,
        () => isSuspect ?? lacksRequest(),
      );
    }
    findings.note('repeated', label);
    doubt(`the page did not make the request that followed the user's "${label}"`, lacksRequest);
  }

  async function play(event: WindowEvent): Promise<void> {
    if (event.action === 'hover') return hover(event);
    findings.note('repeated', event.label);
    if (event.action === 'resize') return page.setViewportSize(event.to);
    timeline.setOnline(event.action === 'online');
    await clock.sharePosition();
  }

  return {
    async playUntil(at) {
      while (waiting[0] && waiting[0].at < at && !isOver()) {
        const event = waiting.shift()!;
        if (event.action === 'other-window') {
          doubt(`the run cannot repeat that ${event.label}`);
          continue;
        }
        await clock.reach(event.at);
        if (isOver()) return;
        await play(event);
        timeline.pass(event.at);
      }
    },
  };
}
