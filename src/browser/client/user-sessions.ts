// Keeps one person's events from the next person at the same browser. A session begins when `config.user` names
// someone else. It goes on after a sign-out, and the first one also covers the time before anybody signed in.
import { asAmount, asObject, asText } from '../../core/json/untrusted-json.js';
import type { Json, LogEvent } from '../../core/log/event.js';
import type { Database } from '../platform/database.js';
import type { UserSession } from '../upload/report-sources.js';
import { userHashOf } from './user-identity.js';

/** The latest session is kept under this key of the `state` store: see docs/formats.md. */
const STATE_KEY = 'user.1';
/** Older ones can have no failure still on its way. */
const MAX_SESSIONS = 8;

type Stamped = Pick<LogEvent, 'timestamp' | 'userHash'>;

export interface UserSessions {
  /** Notes what `config.user` gave at this time, and returns its hash. */
  observe(user: unknown, timestamp: number): string;
  /** Resolves once it is known who used this browser last. */
  ready: Promise<void>;
  current(): UserSession;
  /** Undefined for an event of a session before those that this page knows of. */
  of(event: Stamped): UserSession | undefined;
  /** Whether the person now at the browser may see an event. After a sign-out, that may be anyone. */
  isVisible(event: Stamped): boolean;
  /** Removes the stored session, as part of clearing the record. */
  forget(): Promise<unknown>;
}

export interface SessionParts {
  database: Database;
  /** A stored session is dropped after this long, as its events are. */
  maxAge: number;
  mask(user: unknown): Json | undefined;
  /** Called when a user who was signed in has signed out, or has been replaced. */
  onLeave(): void;
}

export function trackUserSessions({ database, maxAge, mask, onLeave }: SessionParts): UserSessions {
  const sessions: UserSession[] = [{ since: 0 }];
  const current = () => sessions[sessions.length - 1]!;
  let signedIn = '';
  /** When this page load began, or last saw a user sign out. */
  let anonymousSince: number | undefined;

  async function restore(): Promise<void> {
    const read = await database.read(['state'], (transaction) =>
      transaction.objectStore('state').get(STATE_KEY),
    );
    const row = asObject(read.ok && read.value);
    const hash = asText(row.hash);
    const [first] = sessions as [UserSession];
    if (!hash) return;
    if ((asAmount(row.savedAt) ?? 0) < Date.now() - maxAge) return void forget();
    // A time ahead of ours was written before the clock was set back.
    const stored = {
      hash,
      since: Math.min(asAmount(row.since) ?? 0, anonymousSince ?? Date.now()),
      user: row.user,
    };
    if (first.hash && first.hash !== hash) {
      first.since = first.signedInAt!;
      sessions.unshift(stored);
    } else Object.assign(first, stored, first.hash && { user: first.user });
  }
  const ready = restore();

  async function save(): Promise<void> {
    await ready;
    const { hash, since, user } = current();
    const row = { hash, since, user: mask(user), savedAt: Date.now() };
    await database.write(['state'], (transaction) => transaction.objectStore('state').put(row, STATE_KEY));
  }

  function forget(): Promise<unknown> {
    return database.write(['state'], (transaction) => transaction.objectStore('state').delete(STATE_KEY));
  }

  function observe(user: unknown, timestamp: number): string {
    const hash = userHashOf(user);
    const before = signedIn;
    signedIn = hash;
    anonymousSince ??= timestamp;
    if (hash) {
      if (current().hash && current().hash !== hash) sessions.push({ since: timestamp });
      if (sessions.length > MAX_SESSIONS) sessions.shift();
      Object.assign(current(), { hash, user, signedInAt: current().signedInAt ?? timestamp });
    }
    if (hash === before) return hash;
    if (hash) save().catch(database.reportError);
    else anonymousSince = timestamp;
    if (before) onLeave();
    return hash;
  }

  const of = ({ timestamp, userHash }: Stamped) =>
    [...sessions].reverse().find(({ since, hash }) => since <= timestamp && (!userHash || userHash === hash));

  return {
    observe,
    ready,
    current,
    of,
    isVisible: (event) =>
      signedIn || !current().hash
        ? of(event) === current()
        : !event.userHash && event.timestamp >= anonymousSince!,
    forget,
  };
}
