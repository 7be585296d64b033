import type { Route } from 'playwright-core';
import { allowsBody } from '../../core/http/http-message.js';
import { REDIRECT_HEADER, STREAM_HEADER } from '../../core/replay/driver-protocol.js';
import type { MockResponse } from '../../core/replay/mock-response.js';
import { withPlaceholderTokens } from '../../core/replay/placeholder-token.js';
import type { RecordedRequest } from '../../core/replay/recording.js';
import { pathOf } from '../../core/replay/steps.js';

/** These would make the browser fetch or change something, or are meant for the driver. */
const WITHHELD_HEADER =
  /^(access-control-|x-glowbug-(stream|redirected-to)$|location$|link$|refresh$|clear-site-data$)/i;

/** Gives the page a recorded response. */
export function fulfill(
  route: Route,
  { status, headers: given, body, stream }: MockResponse,
  { redirectedTo }: RecordedRequest,
): Promise<void> {
  const request = route.request();
  const headers = given.filter(([name]) => !WITHHELD_HEADER.test(name));
  if (stream) headers.push([STREAM_HEADER, JSON.stringify(stream)]);
  const finalPath = pathOf(redirectedTo);
  if (finalPath) headers.push([REDIRECT_HEADER, new URL(new URL(request.url()).origin + finalPath).href]);
  const { origin } = request.headers();
  const cors = origin && {
    'access-control-allow-origin': origin,
    'access-control-allow-credentials': 'true',
    'access-control-expose-headers': headers.map(([name]) => name).join(),
  };
  return route.fulfill({
    status,
    headers: { ...Object.fromEntries(headers), ...cors },
    body: allowsBody(status, request.method())
      ? Buffer.from(typeof body === 'string' ? withPlaceholderTokens(body) : body)
      : '',
  });
}
