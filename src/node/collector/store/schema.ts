import type { Database } from './database.js';
import { importLegacyTables, renameLegacyTables } from './legacy/import-tables.js';
import { LEGACY_MIGRATIONS } from './legacy/migrations.js';

export const SCHEMA_VERSION = 5;

const SCHEMA = `
  CREATE TABLE settings (name TEXT PRIMARY KEY, value) WITHOUT ROWID;
  INSERT INTO settings VALUES ('salt', hex(randomblob(16)));

  -- Reports. These rows are deleted to make room.

  -- sender is sixteen bits of a hash of the address: enough to share out the space, too few to find anyone by.
  -- size is before compression, and bytes after it. tier and failure decide when it is evicted: see tiers.ts.
  CREATE TABLE reports (
    seq INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, received INTEGER NOT NULL, timestamp REAL NOT NULL,
    site TEXT NOT NULL, release TEXT NOT NULL, browser TEXT NOT NULL, person INTEGER NOT NULL, tab TEXT,
    sender INTEGER NOT NULL, size INTEGER NOT NULL DEFAULT 0, bytes INTEGER NOT NULL DEFAULT 0, tier INTEGER NOT NULL,
    failure TEXT NOT NULL DEFAULT '', title TEXT, json TEXT NOT NULL, search_text BLOB);
  CREATE INDEX reports_by_tags ON reports (seq, site, release, browser);
  CREATE INDEX reports_by_person ON reports (person);
  CREATE INDEX reports_by_tab ON reports (tab) WHERE tab IS NOT NULL;
  CREATE INDEX reports_by_tier ON reports (tier, failure, site, sender, bytes, received);
  -- The events of one upload, compressed. A part stays while any report refers to it.
  CREATE TABLE parts (
    seq INTEGER PRIMARY KEY AUTOINCREMENT, digest TEXT NOT NULL, events INTEGER NOT NULL, content BLOB NOT NULL);
  -- A report refers to its own parts, and to the earlier ones of its tab that are its context.
  CREATE TABLE report_parts (report INTEGER, part INTEGER, is_own INTEGER NOT NULL, PRIMARY KEY (report, part)) WITHOUT ROWID;
  CREATE INDEX report_parts_by_part ON report_parts (part);
  CREATE TABLE screens (report INTEGER PRIMARY KEY, json TEXT NOT NULL);
  CREATE VIRTUAL TABLE report_search USING fts5 (
    text, tokenize = 'trigram case_sensitive 1', detail = none, content = '', contentless_delete = 1);
  -- event is the id of the failure's latest event in the report.
  CREATE TABLE failure_reports (
    failure TEXT, report INTEGER, variant INTEGER, release TEXT NOT NULL, browser TEXT NOT NULL, count INTEGER NOT NULL,
    event TEXT, PRIMARY KEY (failure, report, variant)) WITHOUT ROWID;
  CREATE INDEX failure_reports_by_report ON failure_reports (report);
  CREATE INDEX failure_reports_by_tags ON failure_reports (failure, release, browser, report);

  -- Failures and their numbers. These rows outlive the reports.

  -- json is the title and frame of the latest occurrence, which described_by sent in the report described_in.
  -- One person in every people_step is in variant_people, and people is the estimate from those.
  -- reports counts the whole reports received since it was last resolved.
  CREATE TABLE failures (
    id TEXT PRIMARY KEY, site TEXT NOT NULL, sender INTEGER NOT NULL, status TEXT NOT NULL DEFAULT 'open',
    resolved_at INTEGER, resolved_release TEXT, count INTEGER NOT NULL DEFAULT 0, people INTEGER NOT NULL DEFAULT 0,
    people_step INTEGER NOT NULL DEFAULT 1, reports INTEGER NOT NULL DEFAULT 0, first_seen INTEGER NOT NULL,
    last_seen INTEGER NOT NULL, last_report INTEGER NOT NULL DEFAULT 0, described_by INTEGER NOT NULL DEFAULT 0,
    described_in INTEGER NOT NULL DEFAULT 0, json TEXT NOT NULL);
  CREATE INDEX failures_by_last_seen ON failures (last_seen, last_report, id, status, site);
  CREATE INDEX failures_by_count ON failures (count, last_report, id, status, site);
  CREATE INDEX failures_by_people ON failures (people, last_report, id, status, site);
  CREATE INDEX failures_by_sender ON failures (sender);
  -- A failure's occurrences in one release and browser and, until they are mapped, with one stack. Regrouping moves
  -- whole variants. One without a release holds what an older schema had counted from reports that it had deleted.
  CREATE TABLE variants (
    seq INTEGER PRIMARY KEY AUTOINCREMENT, failure TEXT NOT NULL, release TEXT, browser TEXT, stack TEXT NOT NULL,
    count INTEGER NOT NULL DEFAULT 0, first_seen INTEGER NOT NULL, last_seen INTEGER NOT NULL, signature TEXT);
  CREATE INDEX variants_by_failure ON variants (failure, release, browser, stack);
  CREATE INDEX variants_by_stack ON variants (stack) WHERE signature IS NOT NULL;
  CREATE TABLE variant_days (variant INTEGER, day INTEGER, count INTEGER NOT NULL, PRIMARY KEY (variant, day)) WITHOUT ROWID;
  CREATE TABLE variant_people (
    variant INTEGER, person INTEGER, day INTEGER, count INTEGER NOT NULL, PRIMARY KEY (variant, person, day)) WITHOUT ROWID;
  CREATE INDEX variant_people_by_person ON variant_people (person);
  -- Which failure a fingerprint belongs to. json is the rest of the CodeLocation.
  CREATE TABLE locations (
    family TEXT NOT NULL, build TEXT NOT NULL, position TEXT NOT NULL, failure TEXT NOT NULL, json TEXT NOT NULL,
    UNIQUE (family, build, position));
  CREATE INDEX locations_by_failure ON locations (failure);
  -- The failed paths that would be one failure if this route pattern turned out to be right.
  CREATE TABLE route_candidates (pattern TEXT, failure TEXT, PRIMARY KEY (pattern, failure)) WITHOUT ROWID;
  CREATE INDEX route_candidates_by_failure ON route_candidates (failure);
  -- Keeps links to a failure working after it was merged into another.
  CREATE TABLE merged_failures (id TEXT PRIMARY KEY, failure TEXT NOT NULL) WITHOUT ROWID;
  CREATE INDEX merged_failures_by_failure ON merged_failures (failure);
  CREATE TABLE alerts (seq INTEGER PRIMARY KEY AUTOINCREMENT, failure TEXT NOT NULL UNIQUE, kind TEXT NOT NULL);
  CREATE TABLE releases (
    site TEXT, name TEXT, first_seen INTEGER NOT NULL, last_seen INTEGER NOT NULL, PRIMARY KEY (name, site)) WITHOUT ROWID;

  -- What is remembered of visitors, as salted hashes. The oldest rows are deleted first.

  -- See seen-events.ts.
  CREATE TABLE seen_events (
    seq INTEGER PRIMARY KEY, key INTEGER NOT NULL UNIQUE, received INTEGER NOT NULL, complete INTEGER NOT NULL,
    pending INTEGER NOT NULL, counted INTEGER NOT NULL);
  -- See people.ts.
  CREATE TABLE aliases (
    seq INTEGER PRIMARY KEY, key INTEGER NOT NULL UNIQUE, received INTEGER NOT NULL, person INTEGER NOT NULL,
    known_by INTEGER NOT NULL);
  CREATE INDEX aliases_by_person ON aliases (person);

  CREATE TABLE source_maps (
    seq INTEGER PRIMARY KEY AUTOINCREMENT, release TEXT NOT NULL, name TEXT NOT NULL, path TEXT NOT NULL,
    uploaded INTEGER NOT NULL, size INTEGER NOT NULL, bytes INTEGER NOT NULL, content BLOB NOT NULL,
    UNIQUE (release, name, path));`;

export const versionOf = (db: Database): number =>
  db.get<{ user_version: number }>('PRAGMA user_version')!.user_version;

function upgrade(db: Database): void {
  const version = versionOf(db);
  if (version === SCHEMA_VERSION) return;
  if (version > 0) {
    for (const migration of LEGACY_MIGRATIONS.slice(version)) {
      if (typeof migration === 'string') db.exec(migration);
      else migration(db);
    }
    renameLegacyTables(db);
  }
  db.exec(`${SCHEMA} PRAGMA user_version = ${SCHEMA_VERSION}`);
  if (version > 0) {
    importLegacyTables(db);
    db.exec("INSERT INTO settings VALUES ('needs vacuum', 1)");
  }
}

/** One transaction does it all, so a kill leaves the file either as it was or migrated. */
export function migrate(db: Database): void {
  db.transaction(() => upgrade(db));
  if (!db.get("SELECT 1 FROM settings WHERE name = 'needs vacuum'")) return;
  // The old tables' pages are free now, but still take room and hold their text.
  db.exec("PRAGMA temp_store = FILE; VACUUM; DELETE FROM settings WHERE name = 'needs vacuum'");
  db.checkpoint();
}
