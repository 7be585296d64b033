import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { toHar } from '../formats/har/har-export.js';
import { toPlaywrightTest } from '../reproduce/playwright-test.js';
import type { Database } from './database.js';
import { findCause, listCauses, listReports } from './listings.js';
import { openReport } from './open-report.js';
import { originalFrame, withOriginalStacks } from './original-stacks.js';
import { Refusal } from './refusal.js';
import { searchReports } from './search.js';
import type { FindSourceMap } from './source-map-folder.js';
import type { CauseView, ReportView } from './views.js';

export interface Content {
  type: string;
  body: string | Buffer;
  /** Makes it a download. */
  fileName?: string;
}

/** Addresses are relative, so that a proxy can serve the collector under a path. */
const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>Glowbug</title>
<link rel="icon" href="icon.svg">
<script type="module" src="page.js"></script>
<body></body>
</html>`;
const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16" fill="#84b81b">
<circle cx="8" cy="8" r="8" opacity=".25"/><circle cx="8" cy="8" r="4.5"/></svg>`;

const json = (value: unknown, fileName?: string): Content => ({
  type: 'application/json',
  body: JSON.stringify(value),
  fileName,
});

const text = (body: string, fileName: string): Content => ({
  type: 'text/plain; charset=utf-8',
  body,
  fileName,
});

/** Returns what answers a GET: the web page, and the data behind it. */
export function createReadRoutes(db: Database, findMap?: FindSourceMap): (url: URL) => Promise<Content> {
  async function withOriginalFrame(cause: CauseView): Promise<CauseView> {
    return findMap && cause.frame
      ? { ...cause, frame: await originalFrame(findMap, cause.frame, cause.release) }
      : cause;
  }

  async function report(id = ''): Promise<ReportView> {
    const found = openReport(db, id);
    if (!found)
      throw new Refusal(404, 'No report has this id. It may not have arrived yet, or have been pruned.');
    return findMap ? withOriginalStacks(findMap, found) : found;
  }

  return async ({ pathname, searchParams }) => {
    const { id, after, cause, q } = Object.fromEntries(searchParams);
    const fileName = `glowbug-${id?.replace(/[^\w-]/g, '_')}`;
    switch (pathname) {
      case '/':
        return { type: 'text/html; charset=utf-8', body: PAGE };
      case '/icon.svg':
        return { type: 'image/svg+xml', body: ICON };
      case '/page.js': {
        const path = createRequire(import.meta.url).resolve('glowbug/dist/collector-page.min.js');
        return { type: 'text/javascript; charset=utf-8', body: await readFile(path) };
      }
      case '/api/causes': {
        const page = listCauses(db, after);
        return json({ ...page, items: await Promise.all(page.items.map(withOriginalFrame)) });
      }
      case '/api/cause': {
        const found = findCause(db, id ?? '');
        if (!found) throw new Refusal(404, 'No failure has this id. Its reports may have been pruned.');
        return json(await withOriginalFrame(found));
      }
      case '/api/reports':
        return json(q ? await searchReports(db, q, after) : listReports(db, after, cause));
      case '/api/report':
        return json(await report(id));
      case '/download/har':
        return json(toHar((await report(id)).events), `${fileName}.har`);
      case '/download/report': {
        const { received, title, earlierEvents, truncated, excerpt, ...upload } = await report(id);
        return json(upload, `${fileName}.json`);
      }
      case '/download/test':
        return text(toPlaywrightTest(await report(id)), `${fileName}.spec.js`);
      default:
        throw new Refusal(404, 'Nothing is here. The web page is at /, and uploads go to POST /reports.');
    }
  };
}
