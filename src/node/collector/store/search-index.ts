// The index knows which runs of three characters a report's text has. The text is kept too, to confirm a match.
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Report } from '../../../core/log/report.js';
import { oneLine, toText } from '../../../core/log/text.js';
import type { Database } from './database.js';

/** Of each message, and of all the text of a report. The rest is found by the search through bodies. */
const MAX_MESSAGE_LENGTH = 300;
const MAX_TEXT_LENGTH = 16_000;
const MAX_QUERY_TRIGRAMS = 16;
const PAGES_PER_MERGE = 200;

export const toSearchForm = (text: string): string => oneLine(text).toLowerCase();

export function searchTextOf(db: Database, report: number): string {
  const content = db.blob('SELECT search_text AS content FROM reports WHERE seq = ?', report);
  return content ? inflateRawSync(content).toString() : '';
}

/** Adds an upload's id, user, note, release, address and messages, the most severe first. Returns about the room it takes. */
export function indexReport(
  db: Database,
  seq: number,
  { id, user, note, release, url, events }: Report,
): number {
  const before = searchTextOf(db, seq);
  const messages = events
    .toSorted((a, b) => a.priority - b.priority)
    .map(({ message }) => message.slice(0, MAX_MESSAGE_LENGTH));
  const lines = [id, user, note, release, url, ...messages].map((field) => toSearchForm(toText(field ?? '')));
  const text = [...new Set([...before.split('\n'), ...lines])].join('\n').slice(0, MAX_TEXT_LENGTH);
  const compressed = deflateRawSync(text);
  db.run('UPDATE reports SET search_text = ? WHERE seq = ?', compressed, seq);
  if (before) removeFromIndex(db, seq);
  db.run(
    'INSERT INTO report_search (rowid, text) VALUES (CAST(? AS INTEGER), ?)',
    seq,
    Buffer.from(text).toString(),
  );
  return compressed.length * 3;
}

export function removeFromIndex(db: Database, seq: number): void {
  db.run('DELETE FROM report_search WHERE rowid = CAST(? AS INTEGER)', seq);
}

/** Reports before `before` that may have this text, newest first. A text of under three characters finds none. */
export function searchIndex(db: Database, text: string, before: number, limit: number): number[] {
  const characters = [...text];
  const trigrams = [
    ...new Set(characters.slice(2).map((_, index) => characters.slice(index, index + 3).join(''))),
  ];
  if (!trigrams.length) return [];
  const step = Math.ceil(trigrams.length / MAX_QUERY_TRIGRAMS);
  const terms = trigrams.filter((_, index) => (trigrams.length - 1 - index) % step === 0);
  return db
    .all<{ seq: number }>(
      'SELECT rowid AS seq FROM report_search WHERE report_search MATCH ? AND rowid < CAST(? AS INTEGER) ORDER BY rowid DESC LIMIT ?',
      terms.map((term) => `"${term.replaceAll('"', '""')}"`).join(' '),
      before,
      limit,
    )
    .map(({ seq }) => seq);
}

/** The index only marks a report as deleted. Merging its segments, a few pages in each step, drops the entries. */
export function* purgeIndex(db: Database): Generator<void> {
  const changes = () => db.get<{ total: number }>('SELECT total_changes() AS total')!.total;
  for (let pages = -PAGES_PER_MERGE; ; pages = PAGES_PER_MERGE) {
    const before = changes();
    db.run("INSERT INTO report_search (report_search, rank) VALUES ('merge', CAST(? AS INTEGER))", pages);
    if (changes() - before < 2) return;
    yield;
  }
}
