import { inOrder, PENDING } from '../log/order.js';
import type { Report, UploadFormat } from '../log/report.js';
import { pause } from '../page/clock.js';
import type { Page } from '../page/page.js';
import { fitsIn } from './budget.js';
import { standIn } from './stand-in.js';

export interface TransportOptions {
  /** Sent with each upload. Across origins they cost a preflight. Default: none. */
  headers?: Record<string, string>;
  /** Default: `json`, Glowbug's own. */
  format?: 'json' | 'otlp';
}

export interface Transport {
  /** Resolves to the status (0 if there was none), the wait that the server asked for, and whether to give up. */
  send(report: Report): Promise<[status: number, retryAfterMs?: number, isFinal?: boolean]>;
  /** Sends as much as a page that is leaving may: the failures first, then what came last. */
  sendAtExit(report: Report): void;
}

/** Beacons and keepalive fetches share 64 KiB with the page's own. */
const EXIT_BUDGET_BYTES = 56 * 1024;
const MIN_EXIT_BYTES = 3 * 1024;
const LARGE_REPORT_LENGTH = 256 * 1024;
const TIMEOUT_MS = 20_000;
/** A large report gets more time: enough for a link this slow. */
const SLOWEST_BYTES_PER_MS = 20;

const JSON_FORMAT: UploadFormat = {
  // A type that needs no preflight, which a page that is leaving could not wait for.
  contentType: 'text/plain',
  encode: JSON.stringify,
  isFinal: () => false,
};

export function createTransport(page: Page, url: string, options: TransportOptions): Transport {
  const { fetch } = globalThis;
  let format = options.format === 'otlp' ? undefined : JSON_FORMAT;
  const loadFormat = async () => (format ??= (await import('../formats/otlp/otlp.js')).otlpFormat);
  loadFormat().catch(page.fault);

  async function post(body: BodyInit, init?: RequestInit): Promise<Response> {
    const headers = { 'content-type': format!.contentType, ...options.headers };
    const response = await fetch(url, { method: 'POST', body, headers, ...init });
    // Chromium keeps an unread reply's connection, and its share of the keepalive budget.
    response.text().catch(Boolean);
    return response;
  }

  return {
    async send(report) {
      try {
        const text = (await loadFormat()).encode(report);
        // `fetch` copies text several times over, in one task, and a Blob not at all.
        const body = text.length > LARGE_REPORT_LENGTH ? await pause(0).then(() => new Blob([text])) : text;
        const signal = AbortSignal.timeout?.(TIMEOUT_MS + Math.ceil(text.length / SLOWEST_BYTES_PER_MS));
        const { status, headers } = await post(body, { signal });
        const wait = headers.get('retry-after') ?? '';
        return [status, +wait * 1000 || Date.parse(wait) - Date.now() || 0, format!.isFinal(status)];
      } catch {
        return [0];
      }
    },
    sendAtExit(report) {
      if (!format) return;
      const byWorth = [...report.events].reverse().sort((a, b) => +(a.priority > 3) - +(b.priority > 3));
      let body = '';
      for (let bytes = EXIT_BUDGET_BYTES; bytes > MIN_EXIT_BYTES; bytes /= 2) {
        const fits = fitsIn(format === JSON_FORMAT ? bytes : bytes / 3);
        const events = byWorth.flatMap((event, index) =>
          fits(event) ? event : index ? [] : [{ ...standIn(event), id: event.id + PENDING }].filter(fits),
        );
        if (!events.length) break;
        body = format.encode({ ...report, events: inOrder(events) });
        if (options.headers || format !== JSON_FORMAT) {
          return void post(body, { keepalive: true }).catch(Boolean);
        }
        if (navigator.sendBeacon(url, body)) return;
      }
      // The page has used the budget up. A plain fetch is often on its way before it is cancelled.
      if (body) post(body).catch(Boolean);
    },
  };
}
