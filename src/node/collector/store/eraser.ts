import { setTimeout as sleep } from 'node:timers/promises';
import type { Pacer } from '../pacer.js';
import type { Database } from './database.js';
import { describeAgain, eraseReport } from './delete-report.js';
import { failureRow } from './failure-rows.js';
import { findUserData, type UserData } from './find-user.js';
import { emailsIn } from './user-names.js';
import { inSlices } from './prune.js';
import { purgeIndex } from './search-index.js';
import { subtractCount, type Count } from './variants.js';

const CHECKPOINT_RETRY_MS = 100;
/** How long a response waits for a reader, such as a backup, to let go of the deleted data. */
const MAX_CHECKPOINT_WAIT_MS = 2000;

/** The response to a deletion. */
export interface Erased {
  /** The number of reports. */
  deleted: number;
  /** Occurrences that were taken off the counts, and whose reports were no longer kept. */
  uncounted?: number;
  /** Present if another process is reading the database. The data is overwritten as soon as that has finished. */
  overwritten?: false;
}

/** Deletes on request, and overwrites what was deleted in the database's files. */
export interface Eraser {
  eraseReport(seq: number): Promise<Erased>;
  eraseUser(user: string): Promise<Erased>;
  stop(): void;
}

function* erasures(
  db: Database,
  { people, reports, emails = [] }: UserData,
  result: Erased,
): Generator<void> {
  const touched = new Set<string>();
  const ids = (sql: string, value: number) => db.all<{ id: string }>(sql, value).map(({ id }) => id);
  for (const person of people)
    for (const { seq } of db.all<{ seq: number }>('SELECT seq FROM reports WHERE person = ?', person))
      reports.add(seq);
  for (const seq of reports) {
    for (const failure of eraseReport(db, seq)) touched.add(failure);
    result.deleted++;
    yield;
  }
  for (const person of people) {
    const counts = db.all<Count>(
      'SELECT failure, variant_people.* FROM variant_people CROSS JOIN variants ON seq = variant WHERE person = ?',
      person,
    );
    for (const count of counts) {
      subtractCount(db, count);
      touched.add(count.failure);
      result.uncounted = (result.uncounted ?? 0) + count.count;
    }
    for (const id of ids('SELECT id FROM failures WHERE described_by = ?', person)) touched.add(id);
    db.run('DELETE FROM aliases WHERE person = ?', person);
    yield;
  }
  // A failure's title may be all that is left of a failed sign-in.
  const titled = emails.length
    ? db.all<{ id: string; json: string }>("SELECT id, json FROM failures WHERE json LIKE '%@%'")
    : [];
  for (const { id, json } of titled)
    if (emailsIn(json).some((email) => emails.includes(email.toLowerCase()))) yield describeAgain(db, id);
  for (const id of touched) {
    const row = failureRow(db, id);
    if (row && (!row.count || people.has(row.described_by) || reports.has(row.described_in)))
      yield describeAgain(db, id);
  }
  if (reports.size) yield* purgeIndex(db);
}

export function createEraser(db: Database, pacer: Pacer, onError: (error: unknown) => void): Eraser {
  const stopped = new AbortController();
  let overwriting: Promise<void> | undefined;

  /** Old pages stay in the write-ahead log, and in the file, for as long as any reader may need them. */
  async function checkpointWhenFree(): Promise<void> {
    while (!stopped.signal.aborted && !db.checkpoint())
      await sleep(CHECKPOINT_RETRY_MS, undefined, { ref: false });
  }

  async function erase(data: UserData): Promise<Erased> {
    const result: Erased = { deleted: 0 };
    await inSlices(db, erasures(db, data, result));
    overwriting ??= checkpointWhenFree()
      .catch(onError)
      .finally(() => (overwriting = undefined));
    const isDone = await Promise.race([
      overwriting.then(() => true),
      sleep(MAX_CHECKPOINT_WAIT_MS, false, { ref: false }),
    ]);
    return isDone ? result : { ...result, overwritten: false };
  }

  // The collector may have been stopped before it could overwrite the last deletion.
  db.checkpoint();
  return {
    eraseReport: (seq) => erase({ people: new Set(), reports: new Set([seq]) }),
    eraseUser: async (user) => erase(await findUserData(db, user, pacer)),
    stop: () => stopped.abort(),
  };
}
