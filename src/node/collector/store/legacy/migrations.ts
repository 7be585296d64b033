import type { Report } from '../../../../core/log/report.js';
import type { Database } from '../database.js';
import { tagsOf, userLabel } from '../../grouping/tags.js';

/** Entry n takes a file from schema version n to n + 1. These schemas kept each event in a row of its own. */
export const LEGACY_MIGRATIONS: (string | ((db: Database) => void))[] = [
  `CREATE TABLE reports (
     seq INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, received INTEGER NOT NULL, title TEXT,
     words TEXT NOT NULL, json TEXT NOT NULL);
   -- report is one of those that hold the event.
   CREATE TABLE events (seq INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, report INTEGER NOT NULL, json TEXT NOT NULL);
   -- A run of consecutive events of one report and tab. It spares the events two indexes.
   CREATE TABLE runs (
     report INTEGER, first INTEGER, last INTEGER NOT NULL, tab TEXT, timestamp REAL NOT NULL,
     PRIMARY KEY (report, first)) WITHOUT ROWID;
   CREATE INDEX runs_by_tab ON runs (tab, timestamp) WHERE tab IS NOT NULL;
   CREATE TABLE causes (
     id TEXT PRIMARY KEY, count INTEGER NOT NULL, first_seen INTEGER NOT NULL, last_seen INTEGER NOT NULL,
     last_report INTEGER NOT NULL, json TEXT NOT NULL);
   CREATE INDEX causes_by_last_report ON causes (last_report, id);
   CREATE TABLE cause_days (cause TEXT, day INTEGER, count INTEGER NOT NULL, PRIMARY KEY (cause, day)) WITHOUT ROWID;
   CREATE TABLE cause_reports (cause TEXT, report INTEGER, PRIMARY KEY (cause, report)) WITHOUT ROWID;
   CREATE INDEX cause_reports_by_report ON cause_reports (report);`,

  `ALTER TABLE reports ADD site TEXT NOT NULL DEFAULT '';
   ALTER TABLE reports ADD release TEXT NOT NULL DEFAULT '';
   ALTER TABLE reports ADD browser TEXT NOT NULL DEFAULT '';
   ALTER TABLE reports ADD person TEXT NOT NULL DEFAULT '';
   -- Sixteen bits of a hash of its address: enough to share the space out, too few to find anyone by.
   ALTER TABLE reports ADD sender INTEGER NOT NULL DEFAULT 0;
   ALTER TABLE reports ADD bytes INTEGER NOT NULL DEFAULT 0;
   -- In the order of arrival, so that it costs an upload one page. Filters scan it, and not the reports.
   CREATE INDEX reports_by_facets ON reports (seq, site, release, browser, sender);
   CREATE TABLE shares (site TEXT, sender INTEGER, bytes INTEGER NOT NULL, PRIMARY KEY (site, sender)) WITHOUT ROWID;
   ALTER TABLE events ADD mapping TEXT;
   -- The reports that hold an event besides events.report. One of them takes it over when that one goes.
   CREATE TABLE holders (event INTEGER, report INTEGER, PRIMARY KEY (event, report)) WITHOUT ROWID;
   INSERT OR IGNORE INTO holders SELECT seq, runs.report FROM runs CROSS JOIN events ON seq BETWEEN first AND last
     WHERE events.report <> runs.report;
   ALTER TABLE causes ADD site TEXT NOT NULL DEFAULT '';
   ALTER TABLE causes ADD status TEXT NOT NULL DEFAULT 'open';
   ALTER TABLE causes ADD people INTEGER NOT NULL DEFAULT 0;
   DROP INDEX causes_by_last_report;
   CREATE INDEX causes_by_last_seen ON causes (last_seen, last_report, id, status, site);
   CREATE INDEX causes_by_count ON causes (count, last_report, id, status, site);
   CREATE INDEX causes_by_people ON causes (people, last_report, id, status, site);
   ALTER TABLE cause_reports ADD count INTEGER NOT NULL DEFAULT 1;
   -- The id of the cause's latest event in the report.
   ALTER TABLE cause_reports ADD event TEXT;
   -- The user, or else the tab.
   ALTER TABLE cause_reports ADD person TEXT NOT NULL DEFAULT '';
   CREATE TABLE cause_people (
     cause TEXT, person TEXT, reports INTEGER NOT NULL, PRIMARY KEY (cause, person)) WITHOUT ROWID;
   CREATE TABLE cause_spread (
     cause TEXT, release TEXT, browser TEXT, count INTEGER NOT NULL, PRIMARY KEY (cause, release, browser)) WITHOUT ROWID;
   -- Which cause a failure belongs to. See Failure and CodeLocation.
   CREATE TABLE places (
     family TEXT NOT NULL, build TEXT NOT NULL, position TEXT NOT NULL, name TEXT NOT NULL, offset REAL NOT NULL,
     script TEXT NOT NULL, hint TEXT NOT NULL, cause TEXT NOT NULL, UNIQUE (family, build, position));
   CREATE INDEX places_by_cause ON places (cause);
   CREATE TABLE alerts (seq INTEGER PRIMARY KEY AUTOINCREMENT, cause TEXT NOT NULL UNIQUE, kind TEXT NOT NULL);`,

  fillFacets,

  `INSERT INTO shares SELECT site, sender, sum(bytes) FROM reports GROUP BY site, sender;
   UPDATE cause_reports SET person = coalesce((SELECT nullif(person, '') FROM reports WHERE seq = report),
     (SELECT 'tab ' || tab FROM runs WHERE runs.report = cause_reports.report ORDER BY first DESC), '');
   INSERT INTO cause_people SELECT cause, person, count(*) FROM cause_reports WHERE person <> '' GROUP BY cause, person;
   INSERT INTO cause_spread SELECT cause, release, browser, count(*) FROM cause_reports CROSS JOIN reports ON seq = report
     GROUP BY cause, release, browser;
   UPDATE causes SET people = (SELECT count(*) FROM cause_people WHERE cause = causes.id),
     site = coalesce((SELECT site FROM reports WHERE seq = last_report), '');`,
];

function fillFacets(db: Database): void {
  const after = (seq: number) =>
    db.get<{ seq: number; json: string }>(
      'SELECT seq, json FROM reports WHERE seq > ? ORDER BY seq LIMIT 1',
      seq,
    );
  for (let row = after(0); row; row = after(row.seq)) {
    const report = JSON.parse(row.json) as Partial<Report>;
    const { site, release, browser } = tagsOf(report);
    db.run(
      `UPDATE reports SET site = ?, release = ?, browser = ?, person = ?, bytes = length(json) + (
         SELECT total(length(events.json)) FROM runs CROSS JOIN events ON events.seq BETWEEN first AND last
         WHERE runs.report = reports.seq AND events.report = reports.seq)
       WHERE seq = ?`,
      site,
      release,
      browser,
      userLabel(report.user),
      row.seq,
    );
  }
}
