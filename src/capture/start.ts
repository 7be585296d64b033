import type { EventDraft } from '../log/event.js';
import type { Logger } from '../log/logger.js';
import type { Page } from '../page/page.js';
import { createRepeatFolder } from '../page/repeats.js';
import { captureBeacons } from './http/beacon.js';
import type { Capture } from './capture.js';
import { captureConsole } from './page/console.js';
import { captureErrors } from './page/errors.js';
import { captureFetch } from './http/fetch.js';
import { captureNavigation, captureResources, captureViolations } from './page/page-events.js';
import { captureSteps, type StepOptions } from './page/steps/steps.js';
import { createQueue, FINAL, ROUTINE, type Urgency } from './queue.js';
import type { RequestOptions, RequestPolicy } from './http/request-policy.js';
import { trackRequests, type Requests } from './http/requests.js';
import { captureEventSources, captureWebSockets } from './sockets/sockets.js';
import { captureXhr } from './http/xhr.js';

const COUNT_INTERVAL_MS = 1000;

const NETWORK = {
  fetch: captureFetch,
  xhr: captureXhr,
  beacon: captureBeacons,
  websocket: captureWebSockets,
  eventsource: captureEventSources,
  console: captureConsole,
};
/** These can loop, so their repeats are folded into counts. */
const FAULTS = { errors: captureErrors, resources: captureResources, csp: captureViolations };
const TRAIL = { navigation: captureNavigation };

export const CAPTURE_NAMES = /* @__PURE__ */ [NETWORK, FAULTS, TRAIL].flatMap(Object.keys);

/** Each capture is on unless set to false. */
export type CaptureOptions = RequestOptions &
  StepOptions & {
    [Name in keyof (typeof NETWORK & typeof FAULTS & typeof TRAIL)]?: boolean;
  };

export interface Captures {
  requests: Requests;
  /** Logs at once all that is finished, and with `FINAL` the rest as it stands. */
  drain(urgency?: Urgency): void;
  /** The same without a long task, and also with the bodies that take a moment to read. */
  settle(): Promise<void>;
}

export function startCaptures(
  page: Page,
  logger: Logger,
  options: CaptureOptions | false,
  policy: RequestPolicy,
): Captures {
  const queue = createQueue(page, logger);
  const repeats = createRepeatFolder(page, COUNT_INTERVAL_MS, queue.log);
  const capture: Capture = { page, logger, queue, flushers: new Set([repeats.flush]) };
  const requests = trackRequests(capture, policy);

  function start<Args extends unknown[]>(
    captures: Record<string, (...args: Args) => void>,
    ...args: Args
  ): void {
    for (const name in captures) {
      if (options && options[name as 'fetch'] !== false) page.guard(() => captures[name]!(...args));
    }
  }
  start(TRAIL, page, queue.log);
  if (options) page.guard(() => captureSteps(page, queue.log, options));
  start(FAULTS, page, (draft: EventDraft) => repeats.add(queue.stamp(draft)));
  start(NETWORK, capture, requests);

  const release = () => capture.flushers.forEach((flush) => flush());
  function drain(urgency?: Urgency): void {
    release();
    queue.drain(urgency);
  }
  page.onHide(() => drain(page.leaving ? FINAL : ROUTINE));

  return {
    requests,
    drain,
    settle() {
      release();
      return requests.settle();
    },
  };
}
