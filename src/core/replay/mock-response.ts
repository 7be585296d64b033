import { bodyBytes } from '../http/body-bytes.js';
import { headerValue } from '../http/http-message.js';
import type { Header } from '../log/event.js';
import { MAX_ANSWER_MS } from './limits.js';
import { answerHeaders, isAnswerStatus, type Recorded } from './recording.js';

/** What the page gets in place of the server's answer. */
export interface MockResponse {
  status: number;
  statusText: string;
  headers: Header[];
  body: string | Uint8Array<ArrayBuffer>;
  /** Present when the body came a piece at a time. */
  stream?: StreamPlan;
}

export interface StreamPlan {
  /** How long the pieces take in all. */
  ms: number;
  /** What follows the last of them. */
  end: 'close' | 'error' | 'hang';
}

/** A request that the page gave up on, or still waited for, hangs: the page's own time-out then fires again. */
export type Reply = MockResponse | 'failed' | 'hang';

const STREAM_TYPE = /event-stream|ndjson|jsonl|json-seq|stream\+json|x-component|multipart\/mixed/;
/** The line that the recorder puts between a long stream's head and its tail. */
const OMISSION = /^\[… \d+ bytes left out …\]\n/m;

function streamOf({
  outcome,
  duration,
  responseHeaders = [],
  responseBody,
}: Recorded): StreamPlan | undefined {
  if (responseBody?.kind !== 'text') return undefined;
  const type = headerValue(responseHeaders, 'content-type') ?? '';
  const ms = Math.min(duration, MAX_ANSWER_MS);
  if (outcome !== 'complete') return { ms, end: outcome === 'failed' ? 'error' : 'hang' };
  const isLines = type.startsWith('text/plain') && responseBody.text.trim().includes('\n');
  return STREAM_TYPE.test(type) || isLines ? { ms, end: 'close' } : undefined;
}

/** `echo` adapts a text answer to the request that it now answers. */
export function replyOf(recorded: Recorded, echo = (text: string) => text): Reply {
  const { outcome, status, statusText = '', responseHeaders = [], responseBody: body } = recorded;
  const stream = isAnswerStatus(status) ? streamOf(recorded) : undefined;
  if (outcome !== 'complete' && !stream) return outcome === 'failed' ? 'failed' : 'hang';
  const isText = body?.kind === 'text';
  // Text was decoded when it was recorded, and goes out as UTF-8.
  const headers = answerHeaders(responseHeaders).map(([name, value]): Header =>
    isText && name === 'content-type'
      ? [name, value.replace(/charset=(?!"?utf-8)[^;]*/i, 'charset=utf-8')]
      : [name, value],
  );
  return {
    status,
    statusText: statusText.replace(/[^ -~]/g, ''),
    headers,
    body: isText ? echo(body.omitted ? body.text.replace(OMISSION, '') : body.text) : bodyBytes(body),
    ...(stream && { stream }),
  };
}
