import type { Report } from '../../log/report.js';
import type { Database } from '../../page/database.js';
import { createExitStash, noStash } from '../../page/exit-stash.js';
import { atLastMoment } from '../../page/last-moment.js';
import type { Page } from '../../page/page.js';
import { cutToFit } from '../cut-to-fit.js';
import {
  keyOf,
  labelIn,
  nameOf,
  oldestFirst,
  overflow,
  repack,
  reportIn,
  type Label,
  type Parcel,
} from './parcels.js';

const STASH_KEY = 'glowbug.outbox.1';
const MAX_STASHED_BYTES = 512 * 1024;

export type Found =
  | { state: 'found'; report: Report }
  /** Another tab has dealt with it. */
  | { state: 'gone' }
  | { state: 'unreadable' }
  | { state: 'unavailable' };

/** Where parcels wait: in the database for every tab, and this page's own also in memory, for when that fails. */
export interface Shelf {
  /** Both at once or neither, so that a tab that dies in a split loses nothing. */
  replace(removed: Label[], added?: Parcel[]): Promise<void>;
  /** Of every upload URL, oldest first. Drops what is over the outbox's limits. */
  list(): Promise<Label[]>;
  read(label: Label): Promise<Found>;
  /** Those in memory. */
  own(): Parcel[];
}

/** The parcels in a stash's rows, each of which is a key and a value of the database. */
function parcelsIn(rows: unknown[]): Parcel[] {
  return rows.flatMap((row) => {
    const [key, value] = Array.isArray(row) ? (row as unknown[]) : [];
    const label = labelIn(key);
    const report = reportIn(value);
    return label && report ? { label, report } : [];
  });
}

/** The parcel or, if it is too large for the stash, the best part of it. */
function stashable(parcel: Parcel): Parcel[] {
  if (parcel.label.bytes <= MAX_STASHED_BYTES) return [parcel];
  const part = cutToFit(parcel.report, MAX_STASHED_BYTES);
  return part ? [repack(parcel, part.events, 's')] : [];
}

export function createShelf(page: Page, database: Database): Shelf {
  const own = new Map<string, Parcel>();
  /** What the database has yet to be told. */
  const unsaved = new Set<Parcel>();
  const unremoved = new Map<string, Label>();
  const stash = database.isDurable ? createExitStash(page, STASH_KEY) : noStash;
  let stashed = new WeakSet<Parcel>();

  async function save(): Promise<void> {
    const added = [...unsaved];
    const removed = [...unremoved.values()];
    if (!added.length && !removed.length) return;
    const { ok } = await database.write(['outbox'], (transaction) => {
      const outbox = transaction.objectStore('outbox');
      return Promise.all([
        ...removed.map((label) => outbox.delete(keyOf(label))),
        ...added.map(({ label, report }) => outbox.put(report, keyOf(label))),
      ]);
    });
    if (!ok) return;
    for (const parcel of added) unsaved.delete(parcel);
    for (const label of removed) unremoved.delete(nameOf(label));
  }

  function forget(label: Label): void {
    const parcel = own.get(nameOf(label));
    if (parcel) unsaved.delete(parcel);
    own.delete(nameOf(label));
    if (database.isDurable) unremoved.set(nameOf(label), label);
  }

  function withinLimits(labels: Label[]): Label[] {
    const dropped = overflow(labels.sort(oldestFirst));
    if (dropped.length) page.fault('The outbox is over its limits, so its oldest reports were dropped');
    dropped.forEach(forget);
    return labels.slice(dropped.length);
  }

  const ownLabels = () => [...own.values()].map(({ label }) => label);

  function replace(removed: Label[], added: Parcel[] = []): Promise<void> {
    removed.forEach(forget);
    for (const parcel of added) {
      own.set(nameOf(parcel.label), parcel);
      unsaved.add(parcel);
    }
    withinLimits(ownLabels());
    stashAgainIfLate();
    return save();
  }

  function recoverStash(): void {
    stashed = new WeakSet();
    const parcels = parcelsIn(stash.take()).filter(({ label }) => !own.has(nameOf(label)));
    if (parcels.length) void replace([], parcels);
  }

  const stashAgainIfLate = atLastMoment(page, () => {
    const unstashed = [...unsaved].filter((parcel) => !stashed.has(parcel));
    for (const parcel of unstashed) stashed.add(parcel);
    stash.add(unstashed.flatMap(stashable).map(({ label, report }) => [keyOf(label), report]));
  });
  recoverStash();
  page.listen('pageshow', (event: PageTransitionEvent) => (event.persisted ? recoverStash() : undefined));
  database.onRecovery(save);

  return {
    replace,
    async list() {
      const keys = await database.read(['outbox'], (transaction) =>
        transaction.objectStore('outbox').getAllKeys(),
      );
      const stored = (keys.ok ? keys.value : []).flatMap((key) => labelIn(key) ?? []);
      const byName = new Map([...stored, ...ownLabels()].map((label) => [nameOf(label), label]));
      const labels = withinLimits([...byName.values()].filter((label) => !unremoved.has(nameOf(label))));
      await save();
      return labels;
    },
    async read(label) {
      const mine = own.get(nameOf(label));
      if (mine) return { state: 'found', report: mine.report };
      const get = () =>
        database.read(['outbox'], (transaction) => transaction.objectStore('outbox').get(keyOf(label)));
      const first = await get();
      // Only damage that a new connection meets too is lasting.
      const read = first.ok ? first : await get();
      if (!read.ok) return { state: read.failure === 'unreadable' ? 'unreadable' : 'unavailable' };
      if (read.value === undefined) return { state: 'gone' };
      const report = reportIn(read.value);
      return report ? { state: 'found', report } : { state: 'unreadable' };
    },
    own: () => [...own.values()],
  };
}
