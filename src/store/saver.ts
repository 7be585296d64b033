import { ignore } from '../log/ignore.js';
import type { Database } from '../page/database.js';
import { createExitStash, noStash } from '../page/exit-stash.js';
import { atLastMoment } from '../page/last-moment.js';
import type { Page } from '../page/page.js';
import type { Backlog } from './backlog.js';
import { addBatch, needsTrim, readBatches, trimBatches, type Added } from './batches.js';
import { createQuotaShare } from './quota.js';
import { sumOf, totalsOf, type Entry, type RingLimits } from './ring.js';
import { entriesIn, entryRow } from './rows.js';

const WRITE_DELAY_MS = 300;
const STASH_KEY = 'glowbug.exit.1';
/** How far back a stashed event is looked for, in case its write did finish. */
const RECENT_BATCHES = 20;

/** Moves the backlog to the database. */
export interface Saver {
  /** The backlog has grown. */
  saveSoon(): void;
  /** Resolves once what waits now is stored, or could not be. */
  save(): Promise<void>;
  /** Drops what came from the exit stash and is not in the backlog yet. */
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

export function createSaver(page: Page, database: Database, backlog: Backlog, limits: RingLimits): Saver {
  const quota = createQuotaShare();
  const stash = database.isDurable ? createExitStash(page, STASH_KEY) : noStash;
  let stashed = new Set<Entry>();
  /** From the stash, while the database is asked whether it has them. */
  let recovered: Entry[] = [];
  let saving = Promise.resolve();
  /** Only new events push out stored ones. Retries alone would halve the record until nothing was left. */
  let hasTrimmedInVain = false;

  function inTurn(work: () => Promise<unknown>): Promise<void> {
    saving = saving.then(work).then(ignore, page.fault);
    return saving;
  }

  /** Resolves to nothing if the batch is waiting again. */
  async function writeBatch(batch: Entry[]): Promise<Added | undefined> {
    let added = await addBatch(database, batch, { replacesAll: backlog.takeOverflow() });
    if (!added.ok && added.failure === 'full' && !hasTrimmedInVain) {
      await trimBatches(database, limits, 1 / 2);
      added = await addBatch(database, batch);
      hasTrimmedInVain = !added.ok;
    }
    backlog.endWrite(batch, added.ok ? 'stored' : 'failed');
    if (!added.ok) return;
    quota.wrote(totalsOf(batch).bytes, sumOf(added.value.ledger ?? []).bytes);
    return added.value;
  }

  async function writeBacklog(): Promise<void> {
    // Only as many as wait now, or a busy page would keep this from ever ending.
    let unwritten = backlog.waitingCount();
    while (unwritten > 0 && backlog.waitingCount()) {
      const batch = backlog.startWrite();
      unwritten -= batch.length;
      const added = await writeBatch(batch);
      if (!added) return;
      const allowed = { ...limits, maxBytes: Math.min(limits.maxBytes, quota.maxBytes()) };
      if (!page.leaving && needsTrim(added, allowed)) await trimBatches(database, allowed);
    }
  }

  function writeAllAtOnce(): void {
    while (database.isDurable && backlog.waitingCount()) {
      const writing = writeBatch(backlog.startWrite());
      void inTurn(() => writing);
    }
  }

  function recoverStash(): void {
    const inMemory = new Set(backlog.all().map(({ json }) => json));
    stashed = new Set();
    recovered = entriesIn(stash.take()).filter(({ json }) => !inMemory.has(json));
    if (!recovered.length) return;
    void inTurn(async () => {
      const missing = await notStored(database, recovered);
      if (recovered.length) backlog.prepend(missing);
      recovered = [];
      await writeBacklog();
    });
  }

  const stashAgainIfLate = atLastMoment(page, () => {
    const unstashed = [...recovered, ...backlog.all()].filter((entry) => !stashed.has(entry));
    for (const entry of unstashed) stashed.add(entry);
    stash.add(unstashed.map(entryRow));
  });
  const save = () => (database.isDurable ? inTurn(writeBacklog) : saving);
  const saveLater = page.soon(save, WRITE_DELAY_MS);

  recoverStash();
  page.listen('pageshow', (event: PageTransitionEvent) => (event.persisted ? recoverStash() : undefined));
  page.onHide(() => (page.leaving ? writeAllAtOnce() : save()));
  database.onRecovery(save);

  return {
    saveSoon() {
      hasTrimmedInVain = false;
      if (!page.leaving) return saveLater();
      writeAllAtOnce();
      stashAgainIfLate();
    },
    save,
    forgetRecovered: () => (recovered = []),
  };
}
