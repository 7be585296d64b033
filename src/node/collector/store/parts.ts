// A part is the content of one upload, compressed as a whole.
import { promisify } from 'node:util';
import { gunzipSync, gzip, gzipSync } from 'node:zlib';
import type { LogEvent } from '../../../core/log/event.js';
import { finalId } from '../../../core/log/order.js';
import type { Report } from '../../../core/log/report.js';
import { digestOf } from '../grouping/digest.js';
import type { Mapping } from '../maps/mapping.js';
import type { Database } from './database.js';

/** A low level, as compressing is the largest cost of an upload. A usual report fits one chunk of output. */
const COMPRESSION = { level: 2, chunkSize: 64 * 1024 };
/** Below this, the trip to another thread costs more than compressing does. */
const MIN_ASYNC_BYTES = 32 * 1024;
/** How many of a tab's earlier events are a report's context. */
export const CONTEXT_EVENTS = 300;
const MAX_CONTEXT_PARTS = 50;

export interface Part extends Pick<Report, 'events' | 'earlier' | 'earlierRefs' | 'storage'> {
  /** By event id. */
  mappings: [string, Mapping][];
}

export interface PackedPart {
  content: Buffer;
  /** Before compression. */
  size: number;
  events: number;
  /** The same for a repeat of the upload. */
  digest: string;
}

const idsOf = (events: LogEvent[] = []) => events.map(({ id }) => id);

function packed({ events, earlier }: Part, json: Buffer, content: Buffer): PackedPart {
  return {
    content,
    size: json.length,
    events: events.length,
    digest: digestOf([idsOf(events), idsOf(earlier)]),
  };
}

export function packPartSync(part: Part): PackedPart {
  const json = Buffer.from(JSON.stringify(part));
  return packed(part, json, gzipSync(json, COMPRESSION));
}

export async function packPart(part: Part): Promise<PackedPart> {
  const json = Buffer.from(JSON.stringify(part));
  const content =
    json.length < MIN_ASYNC_BYTES ? gzipSync(json, COMPRESSION) : await promisify(gzip)(json, COMPRESSION);
  return packed(part, json, content);
}

/** Empty if the part has been deleted. */
export function readPartText(db: Database, seq: number): string {
  const content = db.blob('SELECT content FROM parts WHERE seq = ?', seq);
  return content ? gunzipSync(content).toString() : '';
}

export const parsePart = (text: string): Part =>
  text ? (JSON.parse(text) as Part) : { events: [], mappings: [] };

export const readPart = (db: Database, seq: number): Part => parsePart(readPartText(db, seq));

/** A report's own parts or those of its context, newest first. */
export function partsOf(db: Database, report: number, kind: 'own' | 'context'): number[] {
  const sql = 'SELECT part FROM report_parts WHERE report = ? AND is_own = ? ORDER BY part DESC';
  return db.all<{ part: number }>(sql, report, Number(kind === 'own')).map(({ part }) => part);
}

export function hasPart(db: Database, report: number, { digest }: PackedPart): boolean {
  const sql =
    'SELECT 1 FROM report_parts CROSS JOIN parts ON seq = part WHERE report = ? AND is_own AND digest = ?';
  return !!db.get(sql, report, digest);
}

/** The reports of one tab and person. One user's events are never the context of the next user's report. */
export interface TabReport {
  seq: number;
  tab: string | null;
  person: number;
  timestamp: number;
}

export function addPart(db: Database, { seq, tab, person, timestamp }: TabReport, part: PackedPart): void {
  const added = Number(
    db.run(
      'INSERT INTO parts (digest, events, content) VALUES (?, ?, ?)',
      part.digest,
      part.events,
      part.content,
    ).lastInsertRowid,
  );
  db.run('INSERT INTO report_parts VALUES (?, ?, 1)', seq, added);
  // A report that was made later may have arrived sooner.
  if (tab)
    db.run(
      `INSERT INTO report_parts SELECT seq, ?, 0 FROM (
         SELECT seq, person, timestamp FROM reports WHERE tab = ? ORDER BY seq DESC LIMIT ${MAX_CONTEXT_PARTS})
       WHERE person = ? AND timestamp > ?`,
      added,
      tab,
      person,
      timestamp,
    );
}

/**
 * The parts that a report needs as its context: the tab's latest, and those further back that have the events which it
 * names in `earlierRefs`. Nothing if one of those events is not kept.
 */
export function findContext(
  db: Database,
  { seq = 0, tab, person }: { seq?: number; tab?: string | null; person: number },
  earlierRefs: string[] = [],
): number[] | undefined {
  const missing = new Set(earlierRefs);
  const parts = db.all<{ part: number; events: number }>(
    `SELECT DISTINCT part, events FROM (SELECT seq, person FROM reports WHERE tab = ? ORDER BY seq DESC LIMIT ${MAX_CONTEXT_PARTS}) recent
     CROSS JOIN report_parts ON report = recent.seq CROSS JOIN parts ON parts.seq = part
     WHERE person = ? AND (recent.seq <> ? OR NOT is_own) ORDER BY part DESC LIMIT ${MAX_CONTEXT_PARTS}`,
    tab ?? null,
    person,
    seq,
  );
  function hasMissing(part: number): boolean {
    const { events, earlier = [] } = readPart(db, part);
    return [...idsOf(events), ...earlier.map(finalId)].filter((id) => missing.delete(id)).length > 0;
  }
  const context = [];
  let room = CONTEXT_EVENTS;
  for (const { part, events } of parts) {
    if ((missing.size && hasMissing(part)) || room > 0) context.push(part);
    room -= events;
  }
  return missing.size ? undefined : context;
}

/** These parts then stay for as long as the report does. */
export function keepContext(db: Database, report: number, parts: number[]): void {
  for (const part of parts) db.run('INSERT OR IGNORE INTO report_parts VALUES (?, ?, 0)', report, part);
}

/** Lets go of a report's parts, and deletes those that no other report needs. */
export function releaseParts(db: Database, report: number): void {
  const parts = db.all<{ part: number }>('DELETE FROM report_parts WHERE report = ? RETURNING part', report);
  for (const { part } of parts)
    db.run(
      'DELETE FROM parts WHERE seq = ? AND NOT EXISTS (SELECT 1 FROM report_parts WHERE part = ?)',
      part,
      part,
    );
}
