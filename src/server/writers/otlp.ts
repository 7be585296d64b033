import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { encodeOtlpLogs, otlpFormat } from '../../formats/otlp/otlp.js';
import type { JsonObject, LogEvent } from '../../log/event.js';
import { cutText, oneLine } from '../../log/text.js';
import { createWriter, type FilteredWriter, type WriterOptions } from '../../log/writer.js';
import { createDeliveryQueue } from './delivery-queue.js';

export interface OtlpWriterOptions extends WriterOptions {
  /** Default: `http://localhost:4318/v1/logs`. */
  url?: string;
  /** Such as an API key. Default: none. */
  headers?: Record<string, string>;
  /** Attributes of the resource. Default: `service.name` is `unknown_service:node`. */
  resource?: JsonObject;
  /** Default: false. */
  gzip?: boolean;
  /** Milliseconds before the first retry, doubled for each later one. Default: 1,000. */
  retryDelay?: number;
}

const MAX_BATCH_EVENTS = 512;
const MAX_ATTEMPTS = 5;
const MAX_RETRY_AFTER_MS = 60_000;
const REQUEST_TIMEOUT_MS = 10_000;
const MAX_ANSWER_BYTES = 64 * 1024;
const MAX_SHOWN_ANSWER_LENGTH = 200;

interface Answer {
  /** 0 when the connection failed. */
  status: number;
  text: string;
  retryAfter?: string | null;
}

/** Sends OTLP/HTTP JSON logs, in batches of whatever arrived while the previous one was under way. */
export function otlpWriter(options: OtlpWriterOptions = {}): FilteredWriter {
  const { url = 'http://localhost:4318/v1/logs', retryDelay = 1000 } = options;
  const resource = { 'service.name': 'unknown_service:node', ...options.resource };
  const headers = new Headers(options.headers);
  headers.set('content-type', otlpFormat.contentType);
  if (options.gzip) headers.set('content-encoding', 'gzip');
  const closing = new AbortController();
  let abandoned = false;

  async function send(events: LogEvent[]): Promise<void> {
    if (abandoned) throw new Error('the receiver was still away at shutdown');
    const json = encodeOtlpLogs(events, resource);
    const body = options.gzip ? new Uint8Array(await promisify(gzip)(json)) : json;
    for (let attempt = 1; ; attempt++) {
      const last = attempt === MAX_ATTEMPTS || closing.signal.aborted;
      const { status, text, retryAfter } = await post(url, headers, body);
      if (status >= 200 && status < 300) return throwIfPartlyRejected(text);
      const final = otlpFormat.isFinal(status);
      abandoned = !final && last && closing.signal.aborted;
      if (final || last)
        throw new Error(`${status ? `status ${status}` : 'no answer'} ${shown(text)}`.trim());
      const wait = retryAfterMs(retryAfter) ?? retryDelay * 2 ** (attempt - 1) * (0.75 + Math.random() / 2);
      // Shutdown cuts the wait short, for one last attempt.
      await sleep(wait, undefined, { signal: closing.signal }).catch(() => undefined);
    }
  }

  const queue = createDeliveryQueue('otlp', MAX_BATCH_EVENTS, send);
  return createWriter(
    {
      write: (event) => queue.add(event, JSON.stringify(event).length),
      flush: queue.flush,
      shutdown() {
        closing.abort();
        return queue.flush();
      },
    },
    options,
  );
}

async function post(url: string, headers: Headers, body: BodyInit): Promise<Answer> {
  try {
    const signal = AbortSignal.timeout(REQUEST_TIMEOUT_MS);
    const response = await fetch(url, { method: 'POST', headers, body, signal, redirect: 'manual' });
    let bytes = Buffer.alloc(0);
    for await (const chunk of response.body ?? []) {
      bytes = Buffer.concat([bytes, chunk]);
      if (bytes.length > MAX_ANSWER_BYTES) break;
    }
    return { status: response.status, text: String(bytes), retryAfter: response.headers.get('retry-after') };
  } catch (error) {
    const { message, cause } = error as Error;
    return { status: 0, text: `(${(cause as NodeJS.ErrnoException | undefined)?.code ?? message})` };
  }
}

function shown(text: unknown): string {
  return oneLine(cutText(String(text ?? ''), MAX_SHOWN_ANSWER_LENGTH));
}

/** The header is seconds or a date. */
function retryAfterMs(header: string | null | undefined): number | undefined {
  const ms = /^\d+$/.test(header ?? '') ? Number(header) * 1000 : Date.parse(header ?? '') - Date.now();
  return Number.isNaN(ms) ? undefined : Math.min(Math.max(ms, 0), MAX_RETRY_AFTER_MS);
}

/** A partial success is reported, and never sent again. */
function throwIfPartlyRejected(text: string): void {
  let partial: { rejectedLogRecords?: string | number; errorMessage?: string } | undefined;
  try {
    partial = JSON.parse(text).partialSuccess;
  } catch {
    // A success needs no body.
  }
  const rejected = Number(partial?.rejectedLogRecords);
  if (rejected > 0)
    throw new Error(`the receiver rejected ${rejected} of them: ${shown(partial?.errorMessage)}`);
}
