import { bodyBytes } from '../http/body-bytes.js';
import { headerValue } from '../http/http-message.js';
import type { Header } from '../log/event.js';
import { MAX_RESPONSE_MS } from './limits.js';
import { replayableHeaders, isResponseStatus, type RecordedRequest } from './recording.js';

/** What the page gets instead of the server's response. */
export interface MockResponse {
  status: number;
  statusText: string;
  headers: Header[];
  body: string | Uint8Array<ArrayBuffer>;
  /** Present when the body was streamed. */
  stream?: StreamPlan;
}

export interface StreamPlan {
  /** The duration of the whole stream. */
  ms: number;
  /** What happens after the last chunk. */
  end: 'close' | 'error' | 'hang';
}

/** A request that was aborted or still pending hangs in a replay, so that the page's own timeout fires again. */
export type Reply = MockResponse | 'failed' | 'hang';

const STREAM_TYPE = /event-stream|ndjson|jsonl|json-seq|stream\+json|x-component|multipart\/mixed/;
/** The line that the recorder puts between a long stream's head and its tail. */
const OMISSION = /^\[… \d+ bytes left out …\]\n/m;

function streamOf({
  outcome,
  duration,
  responseHeaders = [],
  responseBody,
}: RecordedRequest): StreamPlan | undefined {
  if (responseBody?.kind !== 'text') return undefined;
  const type = headerValue(responseHeaders, 'content-type') ?? '';
  const ms = Math.min(duration, MAX_RESPONSE_MS);
  if (outcome !== 'complete') return { ms, end: outcome === 'failed' ? 'error' : 'hang' };
  const isLines = type.startsWith('text/plain') && responseBody.text.trim().includes('\n');
  return STREAM_TYPE.test(type) || isLines ? { ms, end: 'close' } : undefined;
}

/** `rewrite` adapts a text body to the current request, for example by replacing ids. */
export function replyOf(recorded: RecordedRequest, rewrite = (text: string) => text): Reply {
  const { outcome, status, statusText = '', responseHeaders = [], responseBody: body } = recorded;
  const stream = isResponseStatus(status) ? streamOf(recorded) : undefined;
  if (outcome !== 'complete' && !stream) return outcome === 'failed' ? 'failed' : 'hang';
  const isText = body?.kind === 'text';
  // Text was decoded when it was recorded, and goes out as UTF-8.
  const headers = replayableHeaders(responseHeaders).map(([name, value]): Header =>
    isText && name === 'content-type'
      ? [name, value.replace(/charset=(?!"?utf-8)[^;]*/i, 'charset=utf-8')]
      : [name, value],
  );
  return {
    status,
    statusText: statusText.replace(/[^ -~]/g, ''),
    headers,
    body: isText ? rewrite(body.omitted ? body.text.replace(OMISSION, '') : body.text) : bodyBytes(body),
    ...(stream && { stream }),
  };
}
