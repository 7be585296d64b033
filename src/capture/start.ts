import type { Logger } from '../log/logger.js';
import type { Page } from '../page/page.js';
import { createRepeatFolder } from '../page/repeats.js';
import type { Capture, Log } from './capture.js';
import { captureBeacons } from './http/beacon.js';
import { fillInEarlyRequests } from './http/early-requests.js';
import { captureFetch } from './http/fetch/fetch.js';
import type { RequestPolicy } from './http/request-policy.js';
import { trackRequests, type Requests } from './http/requests.js';
import { captureXhr } from './http/xhr/xhr.js';
import { CAPTURE_NAMES, type CaptureName, type CaptureOptions } from './options.js';
import { captureConsole } from './page/console.js';
import { surviveDocumentOpen } from './page/document-open.js';
import { captureErrors } from './page/errors.js';
import { captureNavigation } from './page/navigation.js';
import { warnOfOpaqueTag } from './page/opaque-tag.js';
import { captureResources } from './page/resources.js';
import { captureSteps } from './page/steps/steps.js';
import { captureViolations } from './page/violations.js';
import { createQueue, type Urgency } from './queue.js';
import { captureEventSources } from './sockets/event-sources.js';
import { captureWebSockets } from './sockets/web-sockets.js';

const COUNT_INTERVAL_MS = 1000;

interface Parts {
  capture: Capture;
  requests: Requests;
  /** For events that can come in a loop: their repeats become counts. */
  logFolded: Log;
}

const CAPTURES: Record<CaptureName, (parts: Parts) => void> = {
  navigation: ({ capture }) => captureNavigation(capture.page, capture.queue.log),
  errors: ({ capture, logFolded }) => captureErrors(capture.page, logFolded),
  resources: ({ capture, logFolded }) => captureResources(capture.page, logFolded),
  csp: ({ capture, logFolded }) => captureViolations(capture.page, logFolded),
  console: ({ capture }) => captureConsole(capture),
  fetch: ({ capture, requests }) => captureFetch(capture, requests),
  xhr: ({ capture, requests }) => captureXhr(capture, requests),
  beacon: ({ capture, requests }) => captureBeacons(capture, requests),
  websocket: ({ capture, requests }) => captureWebSockets(capture, requests),
  eventsource: ({ capture, requests }) => captureEventSources(capture, requests),
};

export interface Captures {
  requests: Requests;
  /** Logs at once all that is finished, and with `final` the rest as it stands. */
  drain(urgency: Urgency): void;
  /** The same without a long task, and also with the bodies that take a moment to read. */
  settle(): Promise<void>;
}

export function startCaptures(
  page: Page,
  logger: Logger,
  options: CaptureOptions | false,
  policy: RequestPolicy,
): Captures {
  const isOn = (name: CaptureName) => options !== false && options[name] !== false;
  const queue = createQueue(page, logger);
  const repeats = createRepeatFolder(page, COUNT_INTERVAL_MS, queue.log);
  const capture: Capture = { page, logger, queue, flushers: new Set([repeats.flush]) };
  const onEarlyEntry = fillInEarlyRequests(capture, policy, (['fetch', 'xhr'] as const).filter(isOn));
  const requests = trackRequests(capture, policy, onEarlyEntry);
  const parts: Parts = { capture, requests, logFolded: (draft) => repeats.add(queue.stamp(draft)) };

  for (const name of CAPTURE_NAMES.filter(isOn)) page.guard(() => CAPTURES[name](parts));
  if (options) page.guard(() => captureSteps(page, queue.log, options));
  page.guard(() => surviveDocumentOpen(page));
  page.guard(() => warnOfOpaqueTag(page));

  const releaseHeld = () => capture.flushers.forEach((flush) => flush());
  function drain(urgency: Urgency): void {
    releaseHeld();
    queue.drain(urgency);
  }
  page.onHide(() => drain(page.leaving ? 'final' : 'routine'));

  return {
    requests,
    drain,
    settle() {
      releaseHeld();
      return requests.settle();
    },
  };
}
