import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { toHar } from '../../../core/formats/har/har-export.js';
import { toPlaywrightTest } from '../../../core/formats/playwright/playwright-test.js';
import { framePolicy } from '../../../core/formats/screen/frame-policy.js';
import type { Pacer } from '../pacer.js';
import { withOriginalStacks } from '../maps/original-stacks.js';
import type { StackMapper } from '../maps/stack-mapper.js';
import { HttpError } from '../http-error.js';
import {
  filterChoices,
  findFailure,
  latestOf,
  listFailures,
  talliesOf,
  failuresOfReport,
  type StoredFailure,
} from '../store/failures.js';
import { screenOf } from '../store/screens.js';
import { findReport, listReports } from '../store/reports.js';
import { openReport } from '../store/open-report.js';
import { searchReports } from '../store/search.js';
import type {
  FailureDetails,
  FailureView,
  Occurrence,
  ReportView,
} from '../../../core/formats/collector-api.js';
import { change, type ChangeServices } from './change-routes.js';
import { occurrenceIn, summaryOf } from './occurrence.js';
import { readBuiltFile } from './recorder-files.js';
import { uploadOf } from './report-upload.js';

export interface Content {
  type: string;
  body: string;
  /** Makes it a download. */
  fileName?: string;
  /** For a browser without adopted style sheets, where the page's styles are an element. */
  styleNonce?: string;
  /** In place of the usual Content Security Policy. */
  policy?: string;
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
const FRAME_PAGE = '<!doctype html><html lang="en"><title>Screen recording</title><body>';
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

export const isRead = ({ method }: IncomingMessage): boolean => method === 'GET' || method === 'HEAD';

function testOf(report: ReportView, eventId?: string): string {
  try {
    return toPlaywrightTest(report, { eventId });
  } catch (error) {
    // The generator throws a plain Error, which says why, for a report that it cannot make a test of.
    throw error instanceof Error && error.constructor === Error ? new HttpError(422, error.message) : error;
  }
}

/** Returns the handler for those who may read: the web page, the data behind it, and changes to that. */
export function createReadRoutes(
  services: ChangeServices & { mapper: StackMapper; pacer: Pacer },
): (request: IncomingMessage, url: URL) => Promise<Content> {
  const { db, mapper, pacer } = services;

  /** For a map that was added after the failure came. */
  async function withOriginalFrame({ isMapped, ...failure }: StoredFailure): Promise<FailureView> {
    return failure.frame && !isMapped
      ? { ...failure, frame: await mapper.mapFrame(failure.frame, failure.release) }
      : failure;
  }

  async function report(id = '', eventId?: string): Promise<ReportView> {
    const found = openReport(db, id);
    if (!found)
      throw new HttpError(404, 'No report has this id. It may not have arrived yet, or have been deleted.');
    return withOriginalStacks(found, mapper, eventId);
  }

  function recordingOf(id = '') {
    const row = findReport(db, id);
    return row && screenOf(db, row.seq);
  }

  async function failureDetails(id = ''): Promise<FailureDetails> {
    const found = findFailure(db, id);
    if (!found) throw new HttpError(404, 'No failure has this id. It may have expired or been deleted.');
    const tallies = {
      releases: talliesOf(db, found.id, 'release'),
      browsers: talliesOf(db, found.id, 'browser'),
    };
    return { ...(await withOriginalFrame(found)), ...tallies };
  }

  async function latestOccurrence(failure = ''): Promise<Occurrence> {
    const latest = latestOf(db, failure);
    const eventId = latest?.event || undefined;
    const found = latest && occurrenceIn(await report(latest.report, eventId), eventId);
    if (!found) throw new HttpError(404, 'No report of this failure is kept.');
    return found;
  }

  return async (request, url) => {
    if (!isRead(request)) return json(await change(services, request, url));
    const { pathname, searchParams } = url;
    const query = Object.fromEntries(searchParams);
    const { id, q } = query;
    const fileName = `glowbug-${id?.replace(/[^\w-]/g, '_')}`;
    switch (pathname) {
      case '/': {
        const styleNonce = randomUUID();
        return { type: 'text/html; charset=utf-8', body: page(styleNonce), styleNonce };
      }
      case '/screen-frame': {
        const policy = `${framePolicy('fetch' in query)}; frame-ancestors 'self'`;
        return { type: 'text/html; charset=utf-8', body: FRAME_PAGE, policy };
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
        return json(await failureDetails(id));
      case '/api/occurrence':
        return json(await latestOccurrence(query.cause));
      case '/api/filters':
        return json(filterChoices(db));
      case '/api/reports':
        return json(q ? await searchReports(db, q, query, pacer) : listReports(db, query));
      case '/api/markdown':
        return json({ markdown: summaryOf(await report(id)) });
      case '/api/report': {
        const found = await report(id);
        return json({ ...found, failures: failuresOfReport(db, found.id) });
      }
      case '/api/screen': {
        const recording = recordingOf(id);
        if (!recording) throw new HttpError(404, 'No report with this id has a screen recording.');
        return json(recording);
      }
      case '/download/har':
        return json(toHar((await report(id)).events), `${fileName}.har`);
      case '/download/report':
        return json({ ...uploadOf(await report(id)), screen: recordingOf(id) }, `${fileName}.json`);
      case '/download/test': {
        // Each of a report's failures gets a file of its own, by the number that ends its event's id.
        const number = /-\d{1,9}(?=$|\.)/.exec(query.event ?? '')?.[0] ?? '';
        return text(testOf(await report(id), query.event), `${fileName}${number}.spec.js`);
      }
      default:
        throw new HttpError(404, 'Nothing is here. The web page is at /, and uploads go to POST /reports.');
    }
  };
}
