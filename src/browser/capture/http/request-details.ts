import { headerValue } from '../../../core/http/http-message.js';
import { isStreamOver } from '../../../core/http/rpc/classify.js';
import { summary } from '../../../core/log/error-details.js';
import type { HttpDetails } from '../../../core/log/event.js';
import { isKnown, type BodySnapshot } from '../../instrument/http/body-snapshot.js';
import type { Exchange } from '../../instrument/http/exchange.js';
import { responseType } from '../../instrument/http/headers.js';
import { now } from '../../platform/clock.js';
import { rounded, timingOf } from '../../platform/resource-timing.js';
import { boundedUrl } from '../length-limits.js';
import { describeBody, sampleText } from './bodies.js';

/** Puts the request's body into the exchange's own details, unless a rule has put another there. */
export function withRequestBody({ http, requestBody, owner }: Exchange): HttpDetails {
  if (requestBody && (!http.requestBody || http.requestBody.kind === 'missing')) {
    const type = headerValue(http.requestHeaders, 'content-type') ?? '';
    http.requestBody = describeBody(requestBody, type, owner.maxBodyBytes);
  }
  return http;
}

function durationOf({ ending, timingEntry, startedAt }: Exchange): number {
  const endedAt = ending?.isLate && timingEntry ? timingEntry.startTime + timingEntry.duration : ending?.at;
  return rounded(Math.max((endedAt ?? now()) - startedAt, 0));
}

/** Many clients cancel a stream that worked as soon as they have its last message. */
function wasStoppedAtItsEnd({ outcome }: HttpDetails, body: BodySnapshot): boolean {
  return (
    (outcome === 'aborted' || outcome === 'timeout') &&
    body.kind === 'bytes' &&
    isStreamOver(sampleText(body.sample))
  );
}

/** A copy of all that is known of a request now, whether or not it has ended. */
export function detailsOf(exchange: Exchange): HttpDetails {
  const { ending, receiver, timingEntry, owner } = exchange;
  exchange.details();
  const { head, body: bodySoFar } = receiver?.soFar() ?? {};
  const http = {
    ...withRequestBody(exchange),
    ...head,
    url: boundedUrl(exchange.http.url),
    duration: durationOf(exchange),
  };
  if (timingEntry) http.timing = timingOf(timingEntry);
  if (ending?.failure) http.failure ??= summary(ending.failure);

  let body =
    bodySoFar && isKnown(bodySoFar) && bodySoFar.kind !== 'missing' ? bodySoFar : exchange.responseBody;
  if (!body) return http;
  if (body.kind === 'bytes' && wasStoppedAtItsEnd(http, body)) {
    body = { ...body, size: undefined, truncated: false };
    http.outcome = 'complete';
    delete http.failure;
  }
  http.responseBody = describeBody(body, responseType(http), owner.maxBodyBytes);
  // Only the browser knows the size of a huge body that we did not read to its end.
  if (http.responseBody.kind !== 'missing' && http.responseBody.truncated && http.outcome === 'complete')
    http.responseBody.size = Math.max(http.responseBody.size, timingEntry?.decodedBodySize ?? 0);
  return http;
}
