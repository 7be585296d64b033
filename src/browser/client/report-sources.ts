import type { Config } from '../../core/config/config.js';
import { optionsOf } from '../../core/config/options-of.js';
import type { Json, LogEvent } from '../../core/log/event.js';
import type { Report } from '../../core/log/report.js';
import { readEnvironment } from '../capture/page/environment.js';
import { limitStorage, readStorage } from '../capture/page/storage.js';
import type { Captures } from '../capture/start.js';
import type { Instrumentation } from '../instrument/instrumentation.js';
import type { EffectScope } from '../platform/effect-scope.js';
import type { StoreWriter } from '../store/store-writer.js';
import type { ReportSources, UserSession } from '../upload/report-sources.js';
import type { MaskValues } from './masking.js';
import type { Screen } from './screen.js';
import { userHashOf } from './user-identity.js';
import type { UserSessions } from './user-sessions.js';

/** The parts of a running client that reports and the overlay draw on. */
export interface Recorder {
  scope: EffectScope;
  tab: string;
  /** How the id of each event of this page load starts. */
  loadId: string;
  instrumentation: Instrumentation;
  captures: Captures;
  store: StoreWriter;
  masked: MaskValues;
  sessions: UserSessions;
  /** Asks `config.user` again. */
  checkUser(): { timestamp: number; userHash?: string };
}

export function reportSources(
  recorder: Recorder,
  { release, user, capture }: Config,
  screen?: Screen,
): ReportSources {
  const { scope, tab, loadId, instrumentation, captures, store, masked, sessions, checkUser } = recorder;
  const keys = optionsOf(capture).storage;

  /** After a sign-out, a report still names the user whose data it holds, so that deleting them finds it. */
  function userOf(session: UserSession | undefined, events: LogEvent[]): unknown {
    const given = typeof user === 'function' ? scope.guard(user as () => unknown) : user;
    if (!session?.hash || session.hash === userHashOf(given)) return given;
    return session.signedInAt || events.some(({ userHash }) => userHash) ? session.user : given;
  }

  /** Each part is guarded by itself, so that one that fails costs the report no other. */
  function about(session: UserSession | undefined, events: LogEvent[]): Partial<Report> {
    const who = userOf(session, events);
    // The page now shows someone else's data.
    const isPast = session !== sessions.current();
    const url = isPast ? location.origin : location.href;
    const storage = () => limitStorage(masked({ storage: readStorage(keys!) }).storage);
    return {
      ...scope.guard(() => masked({ url, ...(who != null && { user: who as Json }) })),
      ...(keys?.length && !isPast && { storage: scope.guard(storage) }),
      ...(screen && { screen: scope.guard(() => screen.take(session)) }),
      release,
      environment: scope.guard(readEnvironment),
      userAgent: navigator.userAgent,
    };
  }

  return {
    catchUp: () => Promise.all([store.checkForClear(), sessions.ready, screen?.ready]),
    drain: () => captures.drain('routine'),
    pending: captures.requests.pending,
    async history(count) {
      const latest = await store.events(count);
      return latest.filter((event) => event.tab === tab && !event.id.startsWith(loadId));
    },
    sessionOf(event) {
      if (event) return sessions.of(event);
      checkUser();
      return sessions.current();
    },
    about,
    fetch: instrumentation.fetch,
  };
}
