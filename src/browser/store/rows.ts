// Entries and totals as they are stored: version 1 of docs/formats.md.
import type { Entry, Totals } from './ring.js';

const isAmount = (value: unknown): value is number => typeof value === 'number' && value >= 0;
const membersOf = (row: unknown): unknown[] => (Array.isArray(row) ? row : []);

export const entryRow = ({ timestamp, bytes, json }: Entry): unknown[] => [timestamp, bytes, json];

export const totalsRow = ({ events, bytes, oldest }: Totals): unknown[] => [events, bytes, oldest];

/** The undamaged entries of a stored batch. */
export function entriesIn(batch: unknown): Entry[] {
  return membersOf(batch).flatMap((row) => {
    const [timestamp, bytes, json] = membersOf(row);
    return isAmount(timestamp) && isAmount(bytes) && typeof json === 'string'
      ? { timestamp, bytes, json }
      : [];
  });
}

/** Undefined if a row is damaged. The totals then have to be counted from the batches. */
export function totalsIn(ledger: unknown[]): Totals[] | undefined {
  const sound = ledger.flatMap((row) => {
    const [events, bytes, oldest] = membersOf(row);
    return isAmount(events) && isAmount(bytes)
      ? { events, bytes, oldest: isAmount(oldest) ? oldest : undefined }
      : [];
  });
  return sound.length === ledger.length ? sound : undefined;
}
