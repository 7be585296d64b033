import type { Config } from '../../core/config/config.js';
import { optionsOf } from '../../core/config/options-of.js';
import type { LogEvent } from '../../core/log/event.js';
import { ERR } from '../../core/log/priorities.js';
import type { Stamp } from '../capture/queue.js';
import { startCaptures } from '../capture/start.js';
import type { Instrumentation } from '../instrument/instrumentation.js';
import type { RawEvent } from '../instrument/raw-event.js';
import { createDatabase, noDatabase, type Database } from '../platform/database.js';
import type { EffectScope } from '../platform/effect-scope.js';
import { lastingTabId, newTabId } from '../platform/tab-id.js';
import { createStoreWriter, DEFAULT_MAX_AGE_MS } from '../store/store-writer.js';
import type { Client } from './client.js';
import { addMasking } from './masking.js';
import type { Recorder } from './report-sources.js';
import { trackUserSessions } from './user-sessions.js';

export interface StartedRecorder extends Recorder {
  database: Database;
  /** Handles the raw events that have been waiting, and from then on each as it comes. Call it once the writers are there. */
  subscribe(): void;
  /** Logs what the captures hold, and removes the patches. */
  stopCapturing(): void;
}

export interface RecorderParts {
  logger: Client['logger'];
  instrumentation: Instrumentation;
  /** Scopes hear of the page's exit in the order that they are made in. */
  newScope: () => EffectScope;
  onUserLeft: () => void;
}

/** Connects the instrumentation to the logger, and the logger to the store. */
export function startRecorder(
  { logger, instrumentation, newScope, onUserLeft }: RecorderParts,
  config: Config,
): StartedRecorder {
  const { queue, typedPasswords, currentUser } = instrumentation;
  // First, since the writers must get the captures' last events.
  const captureScope = newScope();
  const scope = newScope();
  const tab = config.store === false ? newTabId() : lastingTabId(scope);
  const storeOptions = optionsOf(config.store);
  /** The raw event being handled, which behind the loader happened some time ago. */
  let handling: RawEvent | undefined;

  function timeAndUser(): Omit<Stamp, 'id'> {
    const { timestamp, user } = handling ?? { timestamp: Date.now(), user: currentUser() };
    return { timestamp, userHash: sessions.observe(user, timestamp) };
  }

  function mark(event: LogEvent): LogEvent {
    // The captures see errors and console calls as they happen, but not these.
    if (event.priority <= ERR && (event.source === 'app' || event.http)) captures.flushSteps();
    // A call to the logger has no stamp yet. It keeps a time of its own, unless it has waited in the loader.
    const late = event.userHash === undefined ? timeAndUser() : event;
    const timestamp = handling?.type === 'call' ? late.timestamp : event.timestamp;
    const { userHash: _, ...rest } = event;
    return Object.assign(rest, { tab, timestamp }, late.userHash && { userHash: late.userHash });
  }

  const { masked, names } = addMasking({ logger, typedPasswords, mark }, config.redact);
  const database = config.store === false ? noDatabase : createDatabase(scope);
  const sessions = trackUserSessions({
    database,
    maxAge: storeOptions.maxAge ?? DEFAULT_MAX_AGE_MS,
    mask: (user) => masked({ user: user as LogEvent['extra'] }).user,
    onLeave: onUserLeft,
  });
  const stamp = () => ({ id: logger.nextId(), ...timeAndUser() });
  const captures = startCaptures({ scope: captureScope, logger, instrumentation, stamp, names }, config);
  const store = createStoreWriter(newScope(), database, storeOptions);
  logger.addWriter({ ...store, filters: storeOptions.filters });
  // A user may sign in and leave again without causing an event.
  captureScope.onHide(timeAndUser);

  function handle(raw: RawEvent): void {
    const outer = handling;
    handling = raw;
    // A step is logged when it ends, with the time of its beginning, so a new user must be noticed by then.
    if (raw.type === 'ui') timeAndUser();
    captures.handle(raw);
    handling = outer;
  }

  return {
    scope,
    tab,
    loadId: logger.nextId().split('-')[0]!,
    instrumentation,
    captures,
    database,
    store,
    masked,
    sessions,
    checkUser: timeAndUser,
    subscribe() {
      while (queue.waiting.length) handle(queue.waiting.shift()!);
      queue.subscriber = handle;
      if (queue.droppedCount)
        scope.reportError(
          `The loader's queue was full, so its oldest ${queue.droppedCount} events were dropped`,
        );
    },
    stopCapturing() {
      captures.drain('final');
      instrumentation.scope.stop();
      captureScope.stop();
    },
  };
}
