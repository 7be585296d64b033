import { bodyBytes } from '../../../src/formats/http/body-bytes.js';
import { sendableHeaders } from '../../../src/formats/snippets/repeatable-request.js';
import type { Header, HttpDetails } from '../../../src/log/event.js';

/** What the page gets in place of the server's answer. */
export interface Answer {
  status: number;
  statusText: string;
  headers: Header[];
  body: string | Uint8Array<ArrayBuffer>;
}

type Reply = Answer | 'failed' | 'timeout';

/** The parts that a rewrite replaces. A header with an empty value is removed. */
export interface Rewrite {
  requestHeaders: Header[];
  requestBody?: string;
  status?: number;
  responseHeaders: Header[];
  responseBody?: string;
}

/** What to do with one request: wait, then reply, rewrite or just send it. */
export interface Plan {
  description: string;
  delayMs: number;
  reply?: Reply;
  rewrite?: Rewrite;
}

/** A `Response` can be made with no other. */
export const isAnswerStatus = (status: number): boolean =>
  Number.isInteger(status) && status >= 200 && status <= 599;

/** Without those that describe bytes on the wire, or that a page would never have seen. */
export const answerHeaders = (headers: Header[]): Header[] =>
  sendableHeaders(headers).filter(
    ([name, value]) => !/^(content-encoding|set-cookie)$/.test(name) && !/[^\t -\xff]/.test(value),
  );

export const changeHeaders = (headers: Iterable<Header>, changes: Header[]): Header[] => [
  ...[...headers].filter(([name]) => !changes.some(([changed]) => changed === name)),
  ...changes.filter(([, value]) => value),
];

export function recordedReply({
  outcome,
  status,
  statusText = '',
  responseHeaders,
  responseBody,
}: HttpDetails): Reply {
  if (outcome === 'failed' || outcome === 'timeout') return outcome;
  return {
    status,
    statusText: statusText.replace(/[^ -~]/g, ''),
    headers: answerHeaders(responseHeaders),
    body: responseBody?.kind === 'text' ? responseBody.text : bodyBytes(responseBody),
  };
}
