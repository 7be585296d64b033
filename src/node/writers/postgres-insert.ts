import { setTimeout as sleep } from 'node:timers/promises';

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 2000;
/** How long to wait for a database that is unavailable. */
const MAX_OUTAGE_MS = 60_000;
/** Node's codes for a socket, and PostgreSQL's for a lost connection, a restart, too many connections and a deadlock. */
const TRANSIENT_CODE = /^(E[A-Z_]{4,}|08...|57P0[1-3]|53300|40001|40P01)$/;
/** pg gives these no code. A query that timed out is not among them: it may yet be carried out. */
const TRANSIENT_MESSAGE = /^(Connection terminated|timeout exceeded when trying to connect)/;

/** Whether the insert failed because the database was unavailable, and not because of the row. */
export function isOutage(error: unknown): boolean {
  const { code, message } = Object(error) as NodeJS.ErrnoException;
  return code ? TRANSIENT_CODE.test(code) : TRANSIENT_MESSAGE.test(message);
}

/** Runs `insert` until the database is back, for a minute at most. */
export async function insertThroughOutage(
  insert: () => Promise<unknown>,
  signal: AbortSignal,
): Promise<unknown> {
  const deadline = Date.now() + MAX_OUTAGE_MS;
  for (let wait = FIRST_RETRY_MS; ; wait = Math.min(wait * 2, LONGEST_RETRY_MS)) {
    try {
      return await insert();
    } catch (error) {
      if (!isOutage(error) || Date.now() > deadline) throw error;
    }
    await sleep(wait, undefined, { signal });
  }
}
