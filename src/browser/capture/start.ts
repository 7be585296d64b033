import type { Logger } from '../../core/log/logger.js';
import type { EffectScope } from '../platform/effect-scope.js';
import { createDeduplicator } from '../platform/deduplicator.js';
import type { Capture, Log } from './capture.js';
import { captureBeacons } from '../instrument/http/beacon.js';
import { fillInEarlyRequests } from './http/early-requests.js';
import { captureFetch } from '../instrument/http/fetch/fetch.js';
import type { RequestPolicy } from '../instrument/http/request-policy.js';
import { trackRequests, type Requests } from '../instrument/http/requests.js';
import { captureXhr } from '../instrument/http/xhr/xhr.js';
import { CAPTURE_NAMES, type CaptureName, type CaptureOptions } from '../../core/config/capture-options.js';
import { captureConsole } from './page/console.js';
import { surviveDocumentOpen } from '../instrument/page/document-open.js';
import { captureErrors } from './page/errors.js';
import { captureNavigation } from '../instrument/page/navigation.js';
import { warnOfOpaqueTag } from './page/opaque-tag.js';
import { captureResources } from './page/resources.js';
import { captureSteps } from './steps/steps.js';
import { captureViolations } from './page/violations.js';
import { createQueue, type Urgency } from './queue.js';
import { captureEventSources } from '../instrument/sockets/event-sources.js';
import { captureWebSockets } from '../instrument/sockets/web-sockets.js';

const COUNT_INTERVAL_MS = 1000;

interface Parts {
  capture: Capture;
  requests: Requests;
  /** For events that can come in a loop: their repeats become counts. */
  logDeduplicated: Log;
}

const CAPTURES: Record<CaptureName, (parts: Parts) => void> = {
  navigation: ({ capture }) => captureNavigation(capture.scope, capture.queue.log),
  errors: ({ capture, logDeduplicated }) => captureErrors(capture.scope, logDeduplicated),
  resources: ({ capture, logDeduplicated }) => captureResources(capture.scope, logDeduplicated),
  csp: ({ capture, logDeduplicated }) => captureViolations(capture.scope, logDeduplicated),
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
  scope: EffectScope,
  logger: Logger,
  options: CaptureOptions | false,
  policy: RequestPolicy,
): Captures {
  const isOn = (name: CaptureName) => options !== false && options[name] !== false;
  const queue = createQueue(scope, logger);
  const deduplicator = createDeduplicator(scope, COUNT_INTERVAL_MS, queue.log);
  const capture: Capture = { scope, logger, queue, flushers: new Set([deduplicator.flush]) };
  const onEarlyEntry = fillInEarlyRequests(capture, policy, (['fetch', 'xhr'] as const).filter(isOn));
  const requests = trackRequests(capture, policy, onEarlyEntry);
  const parts: Parts = {
    capture,
    requests,
    logDeduplicated: (draft) => deduplicator.add(queue.stamp(draft)),
  };

  for (const name of CAPTURE_NAMES.filter(isOn)) scope.guard(() => CAPTURES[name](parts));
  if (options) scope.guard(() => captureSteps(scope, queue.log, options));
  scope.guard(() => surviveDocumentOpen(scope));
  scope.guard(() => warnOfOpaqueTag(scope));

  const releaseHeld = () => capture.flushers.forEach((flush) => flush());
  function drain(urgency: Urgency): void {
    releaseHeld();
    queue.drain(urgency);
  }
  scope.onHide(() => drain(scope.isUnloading ? 'final' : 'routine'));

  return {
    requests,
    drain,
    settle() {
      releaseHeld();
      return requests.settle();
    },
  };
}
