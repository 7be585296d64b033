import type { Report } from '../../../core/log/report.js';
import type { Database } from '../../platform/database.js';
import { createUnloadBuffer, noUnloadBuffer } from '../../platform/unload-buffer.js';
import { afterUnloadListeners } from '../../platform/unload.js';
import type { EffectScope } from '../../platform/effect-scope.js';
import { cutToFit } from '../cut-to-fit.js';
import {
  keyOf,
  metadataIn,
  nameOf,
  oldestFirst,
  overflow,
  createPart,
  reportIn,
  type ItemMetadata,
  type OutboxItem,
} from './outbox-item.js';

const UNLOAD_BUFFER_KEY = 'glowbug.outbox.1';
const MAX_BUFFERED_BYTES = 512 * 1024;

export type Found =
  | { state: 'found'; report: Report }
  /** Another tab has dealt with it. */
  | { state: 'gone' }
  | { state: 'unreadable' }
  | { state: 'unavailable' };

/** Keeps items in the database, for every tab. This page's own are also in memory, in case the database fails. */
export interface OutboxStore {
  /** Removes and adds in one transaction, so that a tab that dies while it splits an item loses nothing. */
  replace(removed: ItemMetadata[], added?: OutboxItem[]): Promise<void>;
  /** Lists the items of every upload URL, oldest first, and drops what is over the outbox's limits. */
  list(): Promise<ItemMetadata[]>;
  read(metadata: ItemMetadata): Promise<Found>;
  /** Those in memory. */
  own(): OutboxItem[];
}

/** The items in an unload buffer's rows. Each row is a key and a value of the database. */
function itemsIn(rows: unknown[]): OutboxItem[] {
  return rows.flatMap((row) => {
    const [key, value] = Array.isArray(row) ? (row as unknown[]) : [];
    const metadata = metadataIn(key);
    const report = reportIn(value);
    return metadata && report ? { metadata, report } : [];
  });
}

/** The item, or the most important part of one that is too large for the unload buffer. */
function fitForBuffer(item: OutboxItem): OutboxItem[] {
  if (item.metadata.bytes <= MAX_BUFFERED_BYTES) return [item];
  const part = cutToFit(item.report, MAX_BUFFERED_BYTES);
  return part ? [createPart(item, part.events, 's')] : [];
}

export function createOutboxStore(scope: EffectScope, database: Database): OutboxStore {
  const own = new Map<string, OutboxItem>();
  /** The changes that are not in the database yet. */
  const unsaved = new Set<OutboxItem>();
  const unremoved = new Map<string, ItemMetadata>();
  const unloadBuffer = database.isDurable ? createUnloadBuffer(scope, UNLOAD_BUFFER_KEY) : noUnloadBuffer;
  let buffered = new WeakSet<OutboxItem>();

  async function save(): Promise<void> {
    const added = [...unsaved];
    const removed = [...unremoved.values()];
    if (!added.length && !removed.length) return;
    const { ok } = await database.write(['outbox'], (transaction) => {
      const outbox = transaction.objectStore('outbox');
      return Promise.all([
        ...removed.map((metadata) => outbox.delete(keyOf(metadata))),
        ...added.map(({ metadata, report }) => outbox.put(report, keyOf(metadata))),
      ]);
    });
    if (!ok) return;
    for (const item of added) unsaved.delete(item);
    for (const metadata of removed) unremoved.delete(nameOf(metadata));
  }

  function forget(metadata: ItemMetadata): void {
    const item = own.get(nameOf(metadata));
    if (item) unsaved.delete(item);
    own.delete(nameOf(metadata));
    if (database.isDurable) unremoved.set(nameOf(metadata), metadata);
  }

  function withinLimits(queued: ItemMetadata[]): ItemMetadata[] {
    const dropped = overflow(queued.sort(oldestFirst));
    if (dropped.length)
      scope.reportError('The outbox is over its limits, so its oldest reports were dropped');
    dropped.forEach(forget);
    return queued.slice(dropped.length);
  }

  const ownMetadata = () => [...own.values()].map(({ metadata }) => metadata);

  function replace(removed: ItemMetadata[], added: OutboxItem[] = []): Promise<void> {
    removed.forEach(forget);
    for (const item of added) {
      own.set(nameOf(item.metadata), item);
      unsaved.add(item);
    }
    withinLimits(ownMetadata());
    bufferAgainIfLate();
    return save();
  }

  function recoverUnloadBuffer(): void {
    buffered = new WeakSet();
    const items = itemsIn(unloadBuffer.take()).filter(({ metadata }) => !own.has(nameOf(metadata)));
    if (items.length) void replace([], items);
  }

  const bufferAgainIfLate = afterUnloadListeners(scope, () => {
    const unbuffered = [...unsaved].filter((item) => !buffered.has(item));
    for (const item of unbuffered) buffered.add(item);
    unloadBuffer.add(
      unbuffered.flatMap(fitForBuffer).map(({ metadata, report }) => [keyOf(metadata), report]),
    );
  });
  recoverUnloadBuffer();
  scope.listen('pageshow', (event: PageTransitionEvent) =>
    event.persisted ? recoverUnloadBuffer() : undefined,
  );
  database.onRecovery(save);

  return {
    replace,
    async list() {
      const keys = await database.read(['outbox'], (transaction) =>
        transaction.objectStore('outbox').getAllKeys(),
      );
      const stored = (keys.ok ? keys.value : []).flatMap((key) => metadataIn(key) ?? []);
      const byName = new Map([...stored, ...ownMetadata()].map((metadata) => [nameOf(metadata), metadata]));
      const queued = withinLimits(
        [...byName.values()].filter((metadata) => !unremoved.has(nameOf(metadata))),
      );
      await save();
      return queued;
    },
    async read(metadata) {
      const mine = own.get(nameOf(metadata));
      if (mine) return { state: 'found', report: mine.report };
      const get = () =>
        database.read(['outbox'], (transaction) => transaction.objectStore('outbox').get(keyOf(metadata)));
      const first = await get();
      // A read may fail because of the connection, so it is tried again on a new one.
      const read = first.ok ? first : await get();
      if (!read.ok) return { state: read.failure === 'unreadable' ? 'unreadable' : 'unavailable' };
      if (read.value === undefined) return { state: 'gone' };
      const report = reportIn(read.value);
      return report ? { state: 'found', report } : { state: 'unreadable' };
    },
    own: () => [...own.values()],
  };
}
