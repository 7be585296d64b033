import { ignore } from '../../../core/log/ignore.js';
import type { Report, UploadFormat } from '../../../core/log/report.js';
import { utf8Length } from '../../../core/log/text.js';
import { uploadUrls } from '../../platform/urls.js';
import { sleep } from '../../platform/clock.js';
import { withTimeout } from '../../platform/timeout.js';
import { isChromium } from '../../platform/engine.js';
import type { EffectScope } from '../../platform/effect-scope.js';
import { cutToFit } from '../cut-to-fit.js';
import type { TransportOptions } from '../../../core/config/upload-options.js';
import { sendResultOf, type SendResult } from './send-result.js';

interface SendOptions {
  gzip: boolean;
  isSummary?: boolean;
}

export interface Transport {
  /** About how many times its size as JSON a report is on the wire. */
  expansion: number;
  /** With `isSummary`, the receiver is asked whether it wants the report that this stands for. */
  send(report: Report, options: SendOptions): Promise<SendResult>;
  /** Sends as much as a page that is leaving may, and learns nothing of the outcome. */
  sendAtExit(report: Report): void;
}

/** Half of the 64 KiB that beacons and keepalive fetches share. The rest is for the page's `unload` listeners. */
const EXIT_BUDGET_BYTES = 32 * 1024;
const MIN_EXIT_BYTES = 1024;
const OTLP_EXPANSION = 3;
const LARGE_REPORT_LENGTH = 256 * 1024;
const TIMEOUT_MS = 20_000;
/** A large report gets more time: enough for a link this slow. */
const SLOWEST_BYTES_PER_MS = 20;

const JSON_FORMAT: UploadFormat = {
  // A type that needs no preflight, which a page that is leaving could not wait for.
  contentType: 'text/plain',
  encode: (report) => JSON.stringify(report),
  isFinal: () => false,
};

interface Payload {
  body: BodyInit;
  headers?: Record<string, string>;
}

async function payloadOf(text: string, { gzip }: { gzip: boolean }): Promise<Payload> {
  if (gzip && 'CompressionStream' in globalThis) {
    const zipped = new Blob([text]).stream().pipeThrough(new CompressionStream('gzip'));
    return { body: await new Response(zipped).arrayBuffer(), headers: { 'content-encoding': 'gzip' } };
  }
  if (text.length <= LARGE_REPORT_LENGTH) return { body: text };
  // `fetch` copies text several times over, in one task, and a Blob not at all.
  await sleep(0);
  return { body: new Blob([text]) };
}

export function createTransport(
  scope: EffectScope,
  url: string,
  options: TransportOptions,
  fetch = globalThis.fetch,
): Transport {
  const expansion = options.format === 'otlp' ? OTLP_EXPANSION : 1;
  let format = options.format === 'otlp' ? undefined : JSON_FORMAT;
  const summaryUrl = `${url.replace(/#.*/, '')}${url.includes('?') ? '&' : '?'}summary`;
  uploadUrls.add(summaryUrl);
  let exitRoom = EXIT_BUDGET_BYTES;

  async function loadFormat(): Promise<UploadFormat> {
    format ??= (await import('../../../core/formats/otlp/otlp.js')).otlpFormat;
    return format;
  }
  loadFormat().catch(scope.reportError);
  scope.listen('pageshow', () => (exitRoom = EXIT_BUDGET_BYTES));

  async function post(
    { contentType }: UploadFormat,
    payload: Payload,
    init?: RequestInit,
    target = url,
  ): Promise<Response> {
    const headers = { 'content-type': contentType, ...options.headers, ...payload.headers };
    return fetch(target, { method: 'POST', body: payload.body, headers, ...init });
  }

  async function send(report: Report, { gzip, isSummary }: SendOptions): Promise<SendResult> {
    const controller = new AbortController();
    try {
      const encoder = await loadFormat();
      const text = encoder.encode(report);
      const payload = await payloadOf(text, { gzip });
      return await withTimeout(TIMEOUT_MS + text.length / SLOWEST_BYTES_PER_MS, async () => {
        const response = await post(
          encoder,
          payload,
          { signal: controller.signal },
          isSummary ? summaryUrl : url,
        );
        // Read in any case, as Chromium keeps the connection of an unread response.
        return sendResultOf(
          response,
          response.text().catch(() => ''),
          encoder,
        );
      });
    } catch {
      controller.abort();
      return { kind: 'no-response' };
    }
  }

  /** A beacon says at once whether it fits. Outside Chromium it may carry `Origin: null`, which a fetch does not. */
  const takesBeacon = () =>
    format === JSON_FORMAT && !options.headers && (isChromium() || !('keepalive' in Request.prototype));

  /** False if the page has left too little of the budget. */
  function sendKeptAlive(encoder: UploadFormat, body: string): boolean {
    if (takesBeacon()) return navigator.sendBeacon(url, body);
    // The report stays in the outbox, whatever becomes of this.
    post(encoder, { body }, { keepalive: true, referrerPolicy: 'strict-origin-when-cross-origin' })
      .then((response) => response.text())
      .catch(ignore);
    return true;
  }

  function sendAtExit(report: Report): void {
    if (!format) return;
    for (let bytes = exitRoom; bytes > MIN_EXIT_BYTES; bytes /= 2) {
      const part = cutToFit(report, bytes / expansion);
      if (!part) break;
      const body = format.encode(part);
      if (sendKeptAlive(format, body)) {
        exitRoom -= utf8Length(body);
        return;
      }
    }
    // A plain fetch takes no quota, and is often on its way before it is cancelled.
    const last = cutToFit(report, EXIT_BUDGET_BYTES / expansion);
    if (last) post(format, { body: format.encode(last) }).catch(ignore);
  }

  return { expansion, send, sendAtExit };
}
