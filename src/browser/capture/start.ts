import type { Config } from '../../core/config/config.js';
import { optionsOf } from '../../core/config/options-of.js';
import type { EventDraft } from '../../core/log/event.js';
import type { Logger } from '../../core/log/logger.js';
import { ERR } from '../../core/log/priorities.js';
import { parseStack } from '../../core/log/stack.js';
import type { SecretNames } from '../../core/mask/secret-names.js';
import type { Exchange, Urgency } from '../instrument/http/exchange.js';
import type { Instrumentation } from '../instrument/instrumentation.js';
import type { Raw, RawEvent } from '../instrument/raw-event.js';
import { maxFrameBytes } from '../instrument/sockets/connection.js';
import { createDeduplicator } from '../platform/deduplicator.js';
import { DEFAULT_SHORTCUT, matchesShortcut } from '../platform/shortcut.js';
import { restoreListeners, type EffectScope } from '../platform/effect-scope.js';
import { uploadUrls } from '../platform/urls.js';
import type { Capture } from './capture.js';
import { logEarlyRequests } from './http/early-requests.js';
import { createFrameLog, type FrameLog } from './http/frames.js';
import { createRequestLog, type RequestLog } from './http/request-log.js';
import { consoleDraft } from './page/console.js';
import { errorDraft } from './page/errors.js';
import { navigationDraft } from './page/navigation.js';
import { warnOfOpaqueScript } from './page/opaque-script.js';
import { resourceDraft, violationDraft } from './page/resources.js';
import { storageDraft } from './page/storage.js';
import { createQueue, type Stamp } from './queue.js';
import { watchFrames } from './steps/frames.js';
import { captureSteps } from './steps/steps.js';
import { asThirdParty, createThirdParties } from './third-parties.js';

const COUNT_INTERVAL_MS = 1000;

export interface Captures {
  requests: RequestLog;
  /** Turns a raw event into an event, in the next round of the queue. */
  handle(raw: RawEvent): void;
  /** Logs the steps that are held back, as they may have caused the failure that is being logged. */
  flushSteps(): void;
  /** Logs at once all that is finished, and with `final` the rest as it stands. */
  drain(urgency: Urgency): void;
  /** The same without a long task, and also with the bodies that take a moment to read. */
  settle(): Promise<void>;
}

export interface CaptureParts {
  scope: EffectScope;
  logger: Logger;
  instrumentation: Instrumentation;
  stamp: () => Stamp;
  /** Absent when masking is off. */
  names?: SecretNames;
}

/** Opening the overlay is no step in the application. */
function isOverlayShortcut({ overlay }: Config, event: Event): boolean {
  const { shortcut = DEFAULT_SHORTCUT, allow = overlay !== false } = optionsOf(overlay);
  return !!allow && !!shortcut && matchesShortcut(shortcut, event as KeyboardEvent);
}

function isThirdPartyCall(thirdParties: Capture['thirdParties'], { callSite }: Raw<'console'>): boolean {
  const stack = callSite?.stack;
  return typeof stack === 'string' && thirdParties.isStack(parseStack(stack).slice(1));
}

export function startCaptures(
  { scope, logger, instrumentation, stamp, names }: CaptureParts,
  config: Config,
): Captures {
  const { requests, script } = instrumentation;
  const options = optionsOf(config.capture);
  const queue = createQueue(scope, logger, stamp);
  const thirdParties = createThirdParties(options, script?.src);
  const deduplicator = createDeduplicator<EventDraft & Stamp>(scope, COUNT_INTERVAL_MS, queue.log);
  const capture: Capture = { scope, logger, queue, thirdParties, flushers: new Set([deduplicator.flush]) };
  const requestLog = createRequestLog(capture, instrumentation, {
    ...options,
    decodesServerLogs: config.serverLogs !== false,
  });
  let hasStarted = false;
  const frameLogs = new WeakMap<Exchange, FrameLog>();
  const steps = captureSteps(capture, options);

  requests.hooks.isInLogger = () => logger.nesting > 0;
  requests.hooks.isUpload = (url, method) => method === 'POST' && uploadUrls.has(url);
  requests.hooks.onEnd = requestLog.ended;
  warnOfOpaqueScript(scope, script);
  const apis = (['fetch', 'xhr'] as const).filter(
    (api) => config.capture !== false && options[api] !== false,
  );

  /** For events that can come in a loop, whose repeats become counts. */
  function logDeduplicated(draft: EventDraft, isThirdParty = false): void {
    deduplicator.add({ ...(isThirdParty ? asThirdParty(draft) : draft), ...stamp() });
  }

  function onStart({ storage }: Raw<'start'>): void {
    steps.start();
    const draft = storage && storageDraft(storage);
    if (draft) queue.log({ ...draft, ...stamp() });
    if (globalThis.document) watchFrames(instrumentation, options);
  }

  function onError(raw: Raw<'error'>): void {
    const draft = errorDraft(raw);
    const frames = draft.error?.frames?.length
      ? draft.error.frames
      : [{ file: (raw.event as ErrorEvent).filename }];
    logDeduplicated(draft, thirdParties.isStack(frames));
    steps.flushForFailure();
  }

  function onConsole(raw: Raw<'console'>): void {
    const stamped = stamp();
    // Frameworks catch what a listener throws, and print it.
    if (raw.method === 'error') steps.flushForFailure();
    queue.add(() => {
      const draft = { ...consoleDraft(raw, names), ...stamped };
      logger.record(isThirdPartyCall(thirdParties, raw) ? asThirdParty(draft) : draft);
    });
  }

  function frameLogOf(connection: Exchange): FrameLog | undefined {
    const id = requestLog.idOf(connection);
    if (id && !frameLogs.has(connection))
      frameLogs.set(connection, createFrameLog(capture, id, maxFrameBytes(requests.policy)));
    return frameLogs.get(connection);
  }

  function handle(raw: RawEvent): unknown {
    // These come first in the record, and are stamped with the user of the first raw event.
    if (!hasStarted) scope.guard(() => logEarlyRequests(capture, requests, apis));
    hasStarted = true;
    steps.advanceTo(raw.timestamp);
    switch (raw.type) {
      case 'start':
        return config.capture !== false && onStart(raw);
      case 'request':
        steps.requestStarted(raw.timestamp);
        return requests.tracked.has(raw.exchange) && requestLog.started(raw.exchange);
      case 'frame':
        return frameLogOf(raw.connection)?.add(raw);
      case 'connection-end':
        return frameLogOf(raw.connection)?.end();
      case 'console':
        return onConsole(raw);
      case 'error':
        return onError(raw);
      case 'resource': {
        const draft = resourceDraft(raw);
        return logDeduplicated(
          draft,
          draft.priority === ERR && thirdParties.isResource(raw.element, raw.url),
        );
      }
      case 'csp':
        return logDeduplicated(violationDraft(raw));
      case 'navigation':
        return queue.log({ ...navigationDraft(raw), ...stamp() });
      case 'ui':
        return isOverlayShortcut(config, raw.event) || steps.handle(raw);
      case 'dialog':
        return steps.logDialog(raw);
      case 'document-open':
        return restoreListeners();
      case 'diagnostic':
        return scope.reportError(raw.error);
      case 'call':
        return raw.run();
    }
  }

  const flushHeld = () => capture.flushers.forEach((flush) => flush());
  function drain(urgency: Urgency): void {
    flushHeld();
    requests.poll(urgency);
    queue.drain(urgency);
    if (urgency === 'final') requestLog.logOpen();
  }
  scope.onHide(() => {
    steps.flush();
    drain(scope.isUnloading ? 'final' : 'routine');
  });

  return {
    requests: requestLog,
    handle: (raw) => void scope.guard(() => handle(raw)),
    flushSteps: () => scope.guard(steps.flushForFailure),
    drain,
    settle() {
      flushHeld();
      return requestLog.settle();
    },
  };
}
