// The page's side of `glowbug reproduce`. It runs before the page's own scripts.
import type { LogEvent } from '../../core/log/event.js';
import { createMatcher } from '../../core/replay/matcher.js';
import {
  DRIVER,
  SEND_MESSAGE,
  type Driver,
  type PageMessage,
  type PageSetup,
  type Position,
} from '../../core/replay/driver-protocol.js';
import { pageErrorOf } from '../../core/replay/page-error.js';
import type { RecordedRequest } from '../../core/replay/recording.js';
import { attempt } from '../platform/attempt.js';
import { ignore } from '../../core/log/ignore.js';
import { nullPrototype } from '../platform/null-prototype.js';
import { replaySockets } from '../interception/mock-socket.js';
import { shiftClock } from './clock.js';
import { guardEvaluation } from './evaluation-guard.js';
import { menuOpener, scrollOn } from './explore.js';
import { watchFailures } from './failures.js';
import { findTarget, shownAncestor } from './find-target.js';
import { focus, isInSelect, setChecked, setSlider, submit } from './form-controls.js';
import { keepOwnTokens, seedStorage, supplyTokens, watchMissingKeys } from './storage.js';
import { restoreResponses } from './responses.js';
import { trackTimers } from './timers.js';
import { validValue } from './valid-value.js';

const BLOCKED_CONNECTION: RecordedRequest = {
  api: 'websocket',
  method: 'GET',
  url: '',
  at: 0,
  duration: 0,
  outcome: 'failed',
  status: 0,
};

const send = (message: PageMessage) =>
  void (Reflect.get(globalThis, SEND_MESSAGE) as (message: PageMessage) => Promise<void>)(message).catch(
    ignore,
  );

/** The errors that the page logged to the build's own recorder. */
async function loggedErrors() {
  const recorder = Reflect.get(globalThis, 'glowbug') as { events?(): Promise<LogEvent[]> } | undefined;
  const events = (await recorder?.events?.()) ?? [];
  return events.filter(({ source }) => source === 'app').flatMap((event) => pageErrorOf(event) ?? []);
}

export function start(setup: PageSetup): void {
  const {
    origins,
    connections,
    storage,
    unrecordedKeys,
    untrustedCode,
    isSignedIn,
    placeholders,
    languages,
  } = setup;
  // A frame without a URL inherits its parent's policy, so the guard is needed in frames of every origin.
  if (untrustedCode.length)
    attempt(() => guardEvaluation(untrustedCode, () => send({ kind: 'code' })), ignore);
  // Unlike `location.origin`, this is the parent's origin in a frame without a URL.
  if (!origins.includes(self.origin)) return;
  let position: Position = { from: 0, until: 0, clockOffset: 0, isOnline: true };
  const matcher = createMatcher(connections);

  // A full storage leaves the page as a user without those keys would find it.
  if (storage) attempt(() => seedStorage(storage), ignore);
  if (unrecordedKeys) watchMissingKeys(unrecordedKeys, (key) => send({ kind: 'storage', key }));
  if (isSignedIn) supplyTokens();
  if (setup.ownKeys.length) keepOwnTokens(setup.ownKeys);
  if (languages?.length) Object.defineProperty(navigator, 'languages', nullPrototype({ value: languages }));
  Object.defineProperty(navigator, 'onLine', nullPrototype({ get: () => position.isOnline }));
  shiftClock(() => position.clockOffset);
  let timerReportedIn: number | undefined;
  const skipTo = trackTimers(
    (time) => {
      position.clockOffset += Math.max(time - Date.now(), 0);
    },
    () => {
      if (timerReportedIn !== position.from) send({ kind: 'timer' });
      timerReportedIn = position.from;
    },
  );
  restoreResponses();
  watchFailures((error) => send({ kind: 'error', error }));
  replaySockets(
    (api, url, protocol) => {
      if (protocol.startsWith('vite-')) return undefined;
      const recorded = matcher.match({ method: 'GET', url, headers: [], body: '' }, position)?.recorded;
      if (recorded?.api === api) return recorded;
      // Playwright's routes see an EventSource, but no WebSocket.
      if (api === 'eventsource' || origins.includes(new URL(url.replace(/^ws/, 'http')).origin))
        return undefined;
      send({ kind: 'blocked', url });
      return BLOCKED_CONNECTION;
    },
    { hasReached: (at) => at < position.until, onSend: (text) => send({ kind: 'sent', text }) },
  );

  const driver: Driver<Element> = {
    find: (target) => findTarget(target, placeholders),
    valueFor: (field, value) => (placeholders?.includes(value) ? validValue(field, value) : value),
    skipTo,
    shownAncestor,
    menuOpener,
    focus,
    isInSelect,
    hasTouch: () => navigator.maxTouchPoints > 0,
    setSlider,
    setChecked,
    submit,
    scrollOn,
    loggedErrors,
    moveTo(next) {
      const changesNetwork = position.isOnline !== next.isOnline;
      position = next;
      if (changesNetwork) dispatchEvent(new Event(next.isOnline ? 'online' : 'offline'));
    },
  };
  Object.defineProperty(globalThis, DRIVER, nullPrototype({ value: driver }));
  if (window === top) send({ kind: 'load' });
}
