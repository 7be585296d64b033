import type { EventDraft } from '../../core/log/event.js';
import type { Logger } from '../../core/log/logger.js';
import { PRIORITY_NAMES } from '../../core/log/priorities.js';
import { cutText } from '../../core/log/text.js';
import { DigestDropped } from '../writers/digest-sender.js';
import type { Database } from './store/database.js';
import type { AlertKind } from './store/failure-rows.js';

const ALERT = PRIORITY_NAMES.indexOf('ALERT');
const DEFAULT_DELAY_MS = 3000;
/** If new failures never stop coming, the alert is sent after this many delays. */
const MAX_DELAYS = 20;
const LONGEST_RETRY_MS = 60 * 60_000;
const MAX_NAMED = 5;
const MAX_TITLE_LENGTH = 120;

export type AlertLogger = Pick<Logger, 'record'> & Partial<Pick<Logger, 'flush'>>;

export interface AlertOptions {
  /** Milliseconds without a new failure after which an alert is sent, so that a storm is one message. Default: 3,000. */
  alertDelay?: number;
  /** Where people open the collector, for the link in an alert. Default: no link. */
  publicUrl?: string;
}

function toAlert(db: Database, last: number, publicUrl?: string): EventDraft {
  const { total, regressions } = db.get<{ total: number; regressions: number }>(
    "SELECT count(*) AS total, total(kind = 'regression') AS regressions FROM alerts WHERE seq <= ?",
    last,
  )!;
  const named = db.all<{ id: string; kind: AlertKind; title: string; site: string }>(
    `SELECT id, kind, json ->> 'title' AS title, site FROM alerts CROSS JOIN failures ON id = failure
     WHERE seq <= ? ORDER BY kind DESC, count DESC LIMIT ?`,
    last,
    MAX_NAMED,
  );
  const lines = named.map(
    ({ kind, title, site }) =>
      `${kind === 'new' ? 'New failure' : 'Regression'}${site && ` on ${site}`}: ${cutText(title, MAX_TITLE_LENGTH)}`,
  );
  if (total > named.length) lines.push(`and ${total - named.length} more`);
  const link = publicUrl && `${publicUrl.replace(/\/?$/, '/')}${total === 1 ? `#cause=${named[0]?.id}` : ''}`;
  return {
    priority: ALERT,
    source: 'alert',
    message: `${lines.join(' | ')}${link ? ` ${link}` : ''}`,
    extra: { alert: { new: total - regressions, regressions, causes: named.map(({ id }) => id) } },
  };
}

/** A logger tells only its `onError` of a writer's failure. This calls `onFailure` for those that `action` causes. */
function watchFailures<Result>(logger: AlertLogger, onFailure: () => void, action: () => Result): Result {
  const watched = logger as Partial<Logger>;
  const { fail } = watched;
  if (!fail) return action();
  watched.fail = (error) => {
    // Trying again would only get later alerts rejected along with this one.
    if (!(error instanceof DigestDropped)) onFailure();
    fail(error);
  };
  try {
    return action();
  } finally {
    watched.fail = fail;
  }
}

/** Sends the alerts that wait in the database, which keeps each until every writer has passed it on. */
export function startAlerts(
  db: Database,
  logger: AlertLogger,
  { alertDelay = DEFAULT_DELAY_MS, publicUrl }: AlertOptions,
  onError: (error: unknown) => void,
): { request(): void; stop(): void } {
  let timer: NodeJS.Timeout | undefined;
  let waitingSince: number | undefined;
  let sending = Promise.resolve();
  let failures = 0;
  let isStopped = false;
  /** The last alert that the writers hold. One whose flush fails keeps its events, so it is not given them again. */
  let handedOver = 0;

  async function send(): Promise<void> {
    const last = isStopped ? null : db.get<{ seq: number | null }>('SELECT max(seq) AS seq FROM alerts')!.seq;
    if (!last) return;
    let [isLost, isHeld] = [false, false];
    if (last > handedOver)
      watchFailures(
        logger,
        () => (isLost = true),
        () => logger.record(toAlert(db, last, publicUrl)),
      );
    await watchFailures(
      logger,
      () => (isHeld = true),
      () => logger.flush?.(),
    );
    if (isStopped) return;
    if (!isLost) handedOver = last;
    failures = isLost || isHeld ? failures + 1 : 0;
    if (failures) return schedule(Math.min(alertDelay * 2 ** failures, LONGEST_RETRY_MS));
    db.run('DELETE FROM alerts WHERE seq <= ?', last);
  }

  function schedule(delay: number): void {
    clearTimeout(timer);
    timer = setTimeout(() => {
      waitingSince = undefined;
      sending = sending.then(send).catch(onError);
    }, delay).unref();
  }

  function request(): void {
    waitingSince ??= performance.now();
    schedule(Math.max(0, Math.min(alertDelay, waitingSince + alertDelay * MAX_DELAYS - performance.now())));
  }

  request();
  return {
    request,
    stop() {
      isStopped = true;
      clearTimeout(timer);
    },
  };
}
