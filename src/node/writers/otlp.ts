import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { parseKeepingLongIntegers } from '../../core/json/exact-json.js';
import { asObject, asText } from '../../core/json/untrusted-json.js';
import { encodeOtlpLogs, otlpFormat } from '../../core/formats/otlp/otlp.js';
import type { JsonObject, LogEvent } from '../../core/log/event.js';
import { createWriter, type FilteredWriter, type WriterOptions } from '../../core/log/writer.js';
import { createDeliveryQueue } from './delivery-queue.js';
import { createEndpoint, quoteResponse } from './http-endpoint.js';

export interface OtlpWriterOptions extends WriterOptions {
  /** `user:password@` in it is sent as Basic authentication. Default: `http://localhost:4318/v1/logs`. */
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

/** Sends OTLP/HTTP JSON logs, in batches of whatever arrived while the previous one was under way. */
export function otlpWriter(options: OtlpWriterOptions = {}): FilteredWriter {
  const { url = 'http://localhost:4318/v1/logs', retryDelay = 1000 } = options;
  const resource = { 'service.name': 'unknown_service:node', ...options.resource };
  const headers = new Headers(options.headers);
  headers.set('content-type', otlpFormat.contentType);
  if (options.gzip) headers.set('content-encoding', 'gzip');
  const { isFinal } = otlpFormat;
  const endpoint = createEndpoint({ url, headers, maxAttempts: MAX_ATTEMPTS, retryDelay, isFinal });

  async function send(events: LogEvent[]): Promise<void> {
    const json = encodeOtlpLogs(events, resource);
    const body = options.gzip ? new Uint8Array(await promisify(gzip)(json)) : json;
    throwIfPartlyRejected(await endpoint.post(body));
  }

  const queue = createDeliveryQueue({ writerName: 'otlp', maxBatchItems: MAX_BATCH_EVENTS, send });
  return createWriter(
    {
      write: (event) => queue.add(event, JSON.stringify(event).length),
      flush: queue.flush,
      shutdown() {
        endpoint.close();
        return queue.flush();
      },
    },
    options,
  );
}

/** A partial success is reported, and never sent again. */
function throwIfPartlyRejected(text: string): void {
  const partial = asObject(asObject(parseKeepingLongIntegers(text)).partialSuccess);
  const rejected = Number(partial.rejectedLogRecords);
  if (rejected > 0)
    throw new Error(
      `the receiver rejected ${rejected} of them: ${quoteResponse(asText(partial.errorMessage))}`,
    );
}
