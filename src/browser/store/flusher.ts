import type { RingLimits } from '../../core/config/store-options.js';
import { ignore } from '../../core/log/ignore.js';
import type { Database } from '../platform/database.js';
import { createUnloadBuffer, noUnloadBuffer } from '../platform/unload-buffer.js';
import { afterUnloadListeners } from '../platform/unload.js';
import type { EffectScope } from '../platform/effect-scope.js';
import type { WriteBuffer } from './write-buffer.js';
import { addBatch, needsTrim, readBatches, trimBatches, type Added } from './batches.js';
import { createQuotaShare } from './quota.js';
import { sumOf, totalsOf, type Entry } from './ring.js';
import { entriesIn, entryRow } from './rows.js';

const WRITE_DELAY_MS = 300;
/** How many batches are searched for an event from the unload buffer, in case its write did finish. */
const RECENT_BATCHES = 20;

/** Moves events from the write buffer to the database. */
export interface Flusher {
  /** Call it when the write buffer has grown. */
  flushSoon(): void;
  /** Resolves once what waits now is stored, or could not be. */
  save(): Promise<void>;
  /** Drops what came from the unload buffer and is not in the write buffer yet. */
  forgetRecovered(): void;
}

/** Those of `entries` that the database's latest batches do not have. */
async function notStored(database: Database, entries: Entry[]): Promise<Entry[]> {
  const missing = new Map(entries.map((entry) => [entry.json, entry]));
  let searched = 0;
  await readBatches(database, (batch) => {
    for (const { json } of batch.entries) missing.delete(json);
    searched++;
    return missing.size && searched < RECENT_BATCHES ? 'next' : 'stop';
  });
  return [...missing.values()];
}

export function createFlusher(
  scope: EffectScope,
  database: Database,
  buffer: WriteBuffer,
  limits: RingLimits,
): Flusher {
  const quota = createQuotaShare();
  const unloadBuffer = database.isDurable
    ? createUnloadBuffer(scope, `${database.name}.exit.1`)
    : noUnloadBuffer;
  let buffered = new Set<Entry>();
  /** The events from the unload buffer, while the database is searched for them. */
  let recovered: Entry[] = [];
  let saving = Promise.resolve();
  /** Only new events push out stored ones. Retries alone would halve the record until nothing was left. */
  let hasTrimFailed = false;

  function enqueue(work: () => Promise<unknown>): Promise<void> {
    saving = saving.then(work).then(ignore, scope.reportError);
    return saving;
  }

  /** Resolves to nothing if the batch is waiting again. */
  async function writeBatch(batch: Entry[]): Promise<Added | undefined> {
    let added = await addBatch(database, batch, { replacesAll: buffer.takeOverflow() });
    if (!added.ok && added.failure === 'full' && !hasTrimFailed) {
      await trimBatches(database, limits, 1 / 2);
      added = await addBatch(database, batch);
      hasTrimFailed = !added.ok;
    }
    buffer.endWrite(batch, added.ok ? 'stored' : 'failed');
    if (!added.ok) return;
    quota.wrote(totalsOf(batch).bytes, sumOf(added.value.ledger ?? []).bytes);
    return added.value;
  }

  async function writeBuffered(): Promise<void> {
    // Only as many as wait now, or a busy page would keep this from ever ending.
    let unwritten = buffer.waitingCount();
    while (unwritten > 0 && buffer.waitingCount()) {
      const batch = buffer.startWrite();
      unwritten -= batch.length;
      const added = await writeBatch(batch);
      if (!added) return;
      const allowed = { ...limits, maxBytes: Math.min(limits.maxBytes, quota.maxBytes()) };
      if (!scope.isUnloading && needsTrim(added, allowed)) await trimBatches(database, allowed);
    }
  }

  function writeAllAtOnce(): void {
    while (database.isDurable && buffer.waitingCount()) {
      const writing = writeBatch(buffer.startWrite());
      void enqueue(() => writing);
    }
  }

  function recoverUnloadBuffer(): void {
    const inMemory = new Set(buffer.all().map(({ json }) => json));
    buffered = new Set();
    recovered = entriesIn(unloadBuffer.take()).filter(({ json }) => !inMemory.has(json));
    if (!recovered.length) return;
    void enqueue(async () => {
      const missing = await notStored(database, recovered);
      if (recovered.length) buffer.prepend(missing);
      recovered = [];
      await writeBuffered();
    });
  }

  const bufferAgainIfLate = afterUnloadListeners(scope, () => {
    const unbuffered = [...recovered, ...buffer.all()].filter((entry) => !buffered.has(entry));
    for (const entry of unbuffered) buffered.add(entry);
    unloadBuffer.add(unbuffered.map(entryRow));
  });
  const save = () => (database.isDurable ? enqueue(writeBuffered) : saving);
  const saveLater = scope.throttled(save, WRITE_DELAY_MS);

  recoverUnloadBuffer();
  scope.listen('pageshow', (event: PageTransitionEvent) =>
    event.persisted ? recoverUnloadBuffer() : undefined,
  );
  scope.onHide(() => (scope.isUnloading ? writeAllAtOnce() : save()));
  database.onRecovery(save);

  return {
    flushSoon() {
      hasTrimFailed = false;
      if (!scope.isUnloading) return saveLater();
      writeAllAtOnce();
      bufferAgainIfLate();
    },
    save,
    forgetRecovered: () => (recovered = []),
  };
}
