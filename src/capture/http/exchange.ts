import { headerValue } from '../../formats/http/http-message.js';
import type { Body, HttpDetails, Outcome } from '../../log/event.js';
import { describeBody, impliedType, missing } from './bodies.js';
import type { Urgency } from '../queue.js';

/** A request from its start until its event is logged. */
export interface Exchange {
  id: string;
  timestamp: number;
  /** On the monotonic clock, like `ended` and `downloaded`. */
  started: number;
  ended?: number;
  /** When the browser had the whole response, read or not. */
  downloaded?: number;
  /** We saw its end only afterwards, so `downloaded` is the better time. */
  seenLate?: boolean;
  http: HttpDetails;
  maxBodyBytes: number;
  /** Work on `http` that can wait for the batch, where it runs several times faster than amid the page's code. */
  deferred: (() => void)[];
  /** How many reads its event waits for. */
  waits: number;
  askedForDecoder?: boolean;
  /** Called in each round while it is open, and may end it. Returns whether it is about to end, which `awaited` keeps. */
  lookIn?(urgency: Urgency): boolean | void;
  awaited?: boolean | void;
}

export const isOpen = ({ http }: Exchange): boolean => http.outcome === 'pending';

export function failureOutcome(error: unknown, signal?: AbortSignal): Outcome {
  const name = ((signal?.aborted ? signal.reason : error) as Error | undefined)?.name;
  if (name === 'TimeoutError') return 'timeout';
  return signal?.aborted || name === 'AbortError' ? 'aborted' : 'failed';
}

type Side = 'requestBody' | 'responseBody';

/** Its details, with the deferred work done. */
export function detailsOf({ http, deferred }: Exchange): HttpDetails {
  while (deferred.length) deferred.shift()!();
  return http;
}

export function waitFor(exchange: Exchange, work: Promise<unknown>): void {
  exchange.waits++;
  void Promise.allSettled([work]).then(() => exchange.waits--);
}

export function setBody(exchange: Exchange, side: Side, body: Body | Promise<Body | undefined>): void {
  const { http } = exchange;
  const meanwhile = (http[side] = 'kind' in body ? body : missing('interrupted'));
  // Unless a rule has put another body there in the meantime.
  if (!('kind' in body))
    waitFor(
      exchange,
      body.then((known) => http[side] === meanwhile && (http[side] = known)),
    );
}

/** Keeps what the page gave the browser to send. */
export function keepPayload(exchange: Exchange, value: unknown): void {
  if (value == null) return;
  const { requestHeaders } = exchange.http;
  const given = headerValue(requestHeaders, 'content-type') ?? '';
  const type = given || impliedType(value) || '';
  if (type !== given) requestHeaders.push(['content-type', type]);
  setBody(exchange, 'requestBody', describeBody(value, type, exchange.maxBodyBytes));
}

/** Keeps what the browser gave the page. Only short text can wait: anything else may change, or is too large to hold. */
export function keepAnswer(exchange: Exchange, value: unknown): void {
  const { http, maxBodyBytes, deferred } = exchange;
  deferred.push(() =>
    setBody(
      exchange,
      'responseBody',
      describeBody(value, headerValue(http.responseHeaders, 'content-type') ?? '', maxBodyBytes),
    ),
  );
  if (typeof value !== 'string' || value.length > maxBodyBytes) detailsOf(exchange);
}

/** To a tenth of a millisecond. */
export const rounded = (ms: number): number => Math.round(ms * 10) / 10;
