import { randomUUID } from 'node:crypto';
import { toHar } from '../../../core/formats/har/har-export.js';
import { toPlaywrightTest } from '../../../core/formats/playwright/playwright-test.js';
import type { Database } from '../store/database.js';
import { withOriginalStacks } from '../maps/original-stacks.js';
import type { StackMapper } from '../maps/stack-mapper.js';
import { HttpError } from '../http-error.js';
import {
  filterChoices,
  findFailure,
  latestOf,
  listFailures,
  spreadOf,
  type StoredFailure,
} from '../store/failures.js';
import { listReports } from '../store/reports.js';
import { openReport } from '../store/open-report.js';
import { searchReports } from '../store/search.js';
import type { CauseDetails, CauseView, Occurrence, ReportView } from '../../../core/formats/collector-api.js';
import { change } from './change-routes.js';
import { occurrenceIn, summaryOf } from './occurrence.js';
import { readBuiltFile } from './recorder-files.js';

export interface Content {
  type: string;
  body: string;
  /** Makes it a download. */
  fileName?: string;
  /** For a browser without adopted style sheets, where the page's styles are an element. */
  styleNonce?: string;
}

/** Addresses are relative, so that a proxy can serve the collector under a path. */
const page = (nonce: string) => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>Glowbug</title>
<link rel="icon" href="icon.svg">
<script type="module" src="page.js" nonce="${nonce}"></script>
<body></body>
</html>`;
const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16" fill="#84b81b">
<circle cx="8" cy="8" r="8" opacity=".25"/><circle cx="8" cy="8" r="4.5"/></svg>`;

export const json = (value: unknown, fileName?: string): Content => ({
  type: 'application/json',
  body: JSON.stringify(value),
  fileName,
});

const text = (body: string, fileName: string): Content => ({
  type: 'text/plain; charset=utf-8',
  body,
  fileName,
});

/** Returns what answers those who may read: the web page, the data behind it, and changes to that. */
export function createReadRoutes(
  db: Database,
  mapper?: StackMapper,
): (method: string, url: URL) => Promise<Content> {
  /** For a map that was added after the failure came. */
  async function withOriginalFrame({ isMapped, ...cause }: StoredFailure): Promise<CauseView> {
    return mapper && cause.frame && !isMapped
      ? { ...cause, frame: await mapper.mapFrame(cause.frame, cause.release) }
      : cause;
  }

  async function report(id = '', eventId?: string): Promise<ReportView> {
    const found = openReport(db, id);
    if (!found)
      throw new HttpError(404, 'No report has this id. It may not have arrived yet, or have been pruned.');
    return withOriginalStacks(db, found, mapper, eventId);
  }

  async function causeDetails(id = ''): Promise<CauseDetails> {
    const found = findFailure(db, id);
    if (!found) throw new HttpError(404, 'No failure has this id. Its reports may have been pruned.');
    const spread = { releases: spreadOf(db, id, 'release'), browsers: spreadOf(db, id, 'browser') };
    return { ...(await withOriginalFrame(found)), ...spread };
  }

  async function latestOccurrence(cause = ''): Promise<Occurrence> {
    const latest = latestOf(db, cause);
    const eventId = latest?.event || undefined;
    const found = latest && occurrenceIn(await report(latest.report, eventId), eventId);
    if (!found) throw new HttpError(404, 'No report of this failure is kept.');
    return found;
  }

  return async (method, url) => {
    if (method !== 'GET') return json(await change(db, method, url));
    const { pathname, searchParams } = url;
    const query = Object.fromEntries(searchParams);
    const { id, q } = query;
    const fileName = `glowbug-${id?.replace(/[^\w-]/g, '_')}`;
    switch (pathname) {
      case '/': {
        const styleNonce = randomUUID();
        return { type: 'text/html; charset=utf-8', body: page(styleNonce), styleNonce };
      }
      case '/icon.svg':
        return { type: 'image/svg+xml', body: ICON };
      case '/page.js':
        return { type: 'text/javascript; charset=utf-8', body: await readBuiltFile('collector-page.min.js') };
      case '/api/causes': {
        const { items, next } = listFailures(db, query);
        return json({ next, items: await Promise.all(items.map(withOriginalFrame)) });
      }
      case '/api/cause':
        return json(await causeDetails(id));
      case '/api/occurrence':
        return json(await latestOccurrence(query.cause));
      case '/api/filters':
        return json(filterChoices(db));
      case '/api/reports':
        return json(q ? await searchReports(db, q, query) : listReports(db, query));
      case '/api/markdown':
        return json({ markdown: summaryOf(await report(id)) });
      case '/api/report':
        return json(await report(id));
      case '/download/har':
        return json(toHar((await report(id)).events), `${fileName}.har`);
      case '/download/report': {
        const {
          received,
          title,
          earlierEvents,
          truncated,
          excerpt,
          mapNotes,
          site,
          browser,
          person,
          ...upload
        } = await report(id);
        return json(upload, `${fileName}.json`);
      }
      case '/download/test':
        return text(toPlaywrightTest(await report(id)), `${fileName}.spec.js`);
      default:
        throw new HttpError(404, 'Nothing is here. The web page is at /, and uploads go to POST /reports.');
    }
  };
}
