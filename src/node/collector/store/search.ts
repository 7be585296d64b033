import type { ListQuery, Page, ReportSummary } from '../../../core/formats/collector-api.js';
import type { Pacer } from '../pacer.js';
import type { Database } from './database.js';
import { partsOf, readPartText } from './parts.js';
import { findPeople } from './people.js';
import { findReport, HAS_TAGS, PAGE_SIZE, tagValues, toSeq, toSummary, type ReportRow } from './reports.js';
import { searchIndex, searchTextOf, toSearchForm } from './search-index.js';

const MAX_QUERY_LENGTH = 200;
const CANDIDATES_PER_READ = 100;
/** After this, what was found is sent with a cursor. Matches from the index do not wait long for those in bodies. */
const MAX_SEARCH_MS = { withNothing: 3000, withIndexedMatches: 30 };

interface Stage {
  /** Reports that may match, newest first. */
  candidates(before: number): number[];
  matches(row: ReportRow): boolean;
}

function stagesOf(db: Database, query: string): Stage[] {
  const text = toSearchForm(query);
  const people = findPeople(db, query);
  const inJson = new RegExp(
    JSON.stringify(query)
      .slice(1, -1)
      .replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'),
    'i',
  );
  const newest = (condition: string, before: number, ...values: string[]) =>
    db
      .all<{ seq: number }>(
        `SELECT seq FROM reports WHERE seq < ? ${condition} ORDER BY seq DESC LIMIT ${CANDIDATES_PER_READ}`,
        before,
        ...values,
      )
      .map(({ seq }) => seq);
  const isTheUser = ({ person }: ReportRow) => people.includes(person);
  const hasText = ({ seq }: ReportRow) => searchTextOf(db, seq).includes(text);
  const isIndexed = [...text].length >= 3;
  return [
    {
      candidates: (before) =>
        newest('AND person IN (SELECT value FROM json_each(?))', before, JSON.stringify(people)),
      matches: () => true,
    },
    {
      candidates: (before) => searchIndex(db, text, before, CANDIDATES_PER_READ),
      matches: (row) => !isTheUser(row) && hasText(row),
    },
    {
      candidates: (before) => newest('', before),
      matches(row) {
        if (isTheUser(row)) return false;
        return hasText(row)
          ? !isIndexed
          : partsOf(db, row.seq, 'own').some((part) => inJson.test(readPartText(db, part)));
      },
    },
  ];
}

/**
 * Finds a report by its id. Otherwise it lists the reports of the user with exactly this id, email or name, then those
 * that the index has the text for, and then those with the text anywhere, which takes reading them all.
 */
export async function searchReports(
  db: Database,
  given: string,
  filters: ListQuery,
  pacer: Pacer,
): Promise<Page<ReportSummary>> {
  const query = given.trim().slice(0, MAX_QUERY_LENGTH);
  const exact = findReport(db, query);
  if (exact) return { items: [toSummary(exact)] };

  const started = performance.now();
  const items: ReportSummary[] = [];
  const [, firstStage = '0', firstSeq] = /^(\d)\.(\d+)$/.exec(filters.after ?? '') ?? [];
  const stages = stagesOf(db, query);
  for (const [index, stage] of [...stages.entries()].slice(Number(firstStage))) {
    const readsBodies = index === stages.length - 1;
    const limit = readsBodies && items.length ? MAX_SEARCH_MS.withIndexedMatches : MAX_SEARCH_MS.withNothing;
    let before = toSeq(index === Number(firstStage) ? firstSeq : undefined);
    for (let seqs = stage.candidates(before); seqs.length; seqs = stage.candidates(before)) {
      for (const seq of seqs) {
        if (items.length === PAGE_SIZE || performance.now() - started > limit)
          return { items, next: `${index}.${before}` };
        const check = () => {
          const row = db.get<ReportRow>(
            `SELECT * FROM reports WHERE seq = ? AND ${HAS_TAGS}`,
            seq,
            ...tagValues(filters),
          );
          if (row && stage.matches(row)) items.push(toSummary(row));
        };
        if (readsBodies) await pacer.run(check);
        else check();
        before = seq;
      }
      if (!readsBodies && seqs.length === CANDIDATES_PER_READ) await pacer.pause();
    }
  }
  return { items };
}
