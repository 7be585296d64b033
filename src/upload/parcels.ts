import type { Report } from '../log/report.js';
import { resultOf, type Database } from '../page/database.js';

/** Sorts oldest first. `part` grows by a digit with each split. The size is here so that limits need only the keys. */
export type ParcelKey = [timestamp: number, id: string, part: string, bytes: number, url: string];
export type Parcel = [key: ParcelKey, report: Report];

/** Shared by the tabs that send to one URL. */
export interface Gate {
  /** The page that is sending. With none, `until` is the server's Retry-After. */
  owner?: string;
  until: number;
  /** The ids of the events last delivered. */
  delivered: string[];
}

const MAX_OUTBOX_REPORTS = 500;
const MAX_OUTBOX_BYTES = 20 * 1024 * 1024;
const MAX_OUTBOX_AGE_MS = 7 * 24 * 3600 * 1000;

/** Removes the oldest keys while the outbox is over a limit, and returns them. */
export function overflow(keys: ParcelKey[]): ParcelKey[] {
  let bytes = keys.reduce((sum, key) => sum + key[3], 0);
  const dropped = [];
  while (
    keys.length > MAX_OUTBOX_REPORTS ||
    bytes > MAX_OUTBOX_BYTES ||
    (keys[0]?.[0] ?? Infinity) < Date.now() - MAX_OUTBOX_AGE_MS
  ) {
    bytes -= keys[0]![3];
    dropped.push(keys.shift()!);
  }
  return dropped;
}

/** Reads nothing first, so that it can finish after the page is gone. */
export function saveParcels(
  database: Database,
  added: Parcel[],
  removed: ParcelKey[] = [],
): Promise<unknown> {
  return database(['outbox'], (outbox) => {
    for (const [key, report] of added) outbox.put(report, key);
    for (const key of removed) outbox.delete(key);
  });
}

/** Reads the gate, the keys and at most one report, and writes the gate back, with no other tab in between. */
export function atGate(
  database: Database,
  url: string,
  choose: (gate: Gate, keys: ParcelKey[]) => ParcelKey | false | void,
): Promise<Report | false | void> {
  return database(['outbox', 'state'], async (outbox, state) => {
    const gate = ((await resultOf(state.get(url))) as Gate | undefined) ?? { until: 0, delivered: [] };
    const key = choose(gate, (await resultOf(outbox.getAllKeys())) as ParcelKey[]);
    state.put(gate, url);
    return key && resultOf(outbox.get(key) as IDBRequest<Report>);
  });
}
