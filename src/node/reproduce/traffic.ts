import type { Request, Route } from 'playwright-core';
import { allowsBody } from '../../core/http/http-message.js';
import { asArray, asObject } from '../../core/json/untrusted-json.js';
import type { LogEvent } from '../../core/log/event.js';
import { parseJson } from '../../core/replay/parsed-request.js';
import { createMatcher } from '../../core/replay/matcher.js';
import { STREAM_HEADER } from '../../core/replay/driver-protocol.js';
import { pageErrorOf } from '../../core/replay/page-error.js';
import { isSocket } from '../../core/replay/recording.js';
import type { MockResponse } from '../../core/replay/mock-response.js';
import { withPlaceholderTokens } from '../../core/replay/placeholder-token.js';
import type { Findings } from './findings.js';
import { sendLive } from './live-request.js';
import type { Scenario, ScenarioRequest } from '../../core/replay/scenario.js';
import type { Timeline } from './timeline.js';

export interface NetworkAccess {
  /** The build's origin, and then those that were allowed besides. */
  origins: string[];
  /** Whether the requests that failed, and writes that were not recorded, go to the real server. */
  live: boolean;
}

const NOT_IMPLEMENTED = 501;
const SEE_OTHER = 303;

const isRead = (request: Request) => ['GET', 'HEAD', 'OPTIONS'].includes(request.method());
/** A report supplies responses only to these. It never supplies a page or a script. */
const isApiCall = (request: Request) => ['fetch', 'xhr'].includes(request.resourceType());
const nameOf = (request: Request): string => `${request.method()} ${request.url()}`;

function fulfill(route: Route, { status, headers: given, body, stream }: MockResponse): Promise<void> {
  const request = route.request();
  // These would have the browser fetch or change something, and a script could not have read them.
  const headers = given.filter(
    ([name]) => !/^(access-control-|location$|link$|refresh$|clear-site-data$)/i.test(name),
  );
  if (stream) headers.push([STREAM_HEADER, JSON.stringify(stream)]);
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

/** Returns what deals with each request of the page's. */
export function createTraffic(
  scenario: Scenario,
  { origins, live }: NetworkAccess,
  timeline: Timeline,
  findings: Findings,
): (route: Route) => Promise<void> {
  const matcher = createMatcher(
    scenario.requests.filter((request) => !isSocket(request)),
    scenario.standIns,
  );
  const isAllowed = (request: Request) => origins.includes(new URL(request.url()).origin);

  /** A recorder in the build must not report the run. What it would have sent isTheFailure what the page logged. */
  function takeUpload(body: string): boolean {
    const { v, events } = asObject(parseJson(body));
    if (v !== 1 || !Array.isArray(events)) return false;
    const logged = asArray(events)
      .map(asObject)
      .filter(({ source, message }) => source === 'app' && typeof message === 'string');
    for (const event of logged) findings.addError(pageErrorOf(event as Partial<LogEvent> as LogEvent));
    return true;
  }

  /** A recorder cannot see the response to a form that is posted. If the build has none either, go where the user came to. */
  async function postForm(route: Route): Promise<void> {
    const response = await route.fetch({ maxRedirects: 0 });
    const arrival = scenario.arrivals?.find(({ at }) => at >= timeline.position().from);
    if (response.status() < 400 || !arrival) return route.fulfill({ response });
    return route.fulfill({ status: SEE_OTHER, headers: { location: origins[0] + arrival.path } });
  }

  /** A fix may ask for something else, which fails in the same way only because the report has no response to it. */
  function noteReplacement(request: Request): void {
    const { from, until } = timeline.position();
    const { pathname } = new URL(request.url());
    const isReplaced = (recorded: ScenarioRequest) =>
      recorded.at >= from &&
      recorded.at < until &&
      !timeline.wasRequested(recorded) &&
      (!!recorded.trouble || recorded.url.split('?')[0]!.endsWith(pathname));
    findings.addDoubt(nameOf(request), () => scenario.requests.some(isReplaced));
  }

  function passOn(route: Route): Promise<void> {
    const request = route.request();
    if (!isAllowed(request)) {
      findings.note('blocked', nameOf(request));
      // An aborted navigation leaves the page where it is.
      return route.abort(request.isNavigationRequest() ? 'aborted' : 'blockedbyclient');
    }
    if (request.isNavigationRequest() && !isRead(request)) return postForm(route);
    if (!isRead(request) && !live) {
      findings.note('refused', nameOf(request));
      return route.fulfill({ status: NOT_IMPLEMENTED, body: 'The report has no response to this request.' });
    }
    if (isApiCall(request)) findings.note('unrecorded', nameOf(request));
    return route.fallback();
  }

  return async (route) => {
    const request = route.request();
    const body = request.postData() ?? '';
    if (takeUpload(body)) return route.fulfill({ status: 204 });
    const pageRequest = {
      method: request.method(),
      url: request.url(),
      headers: Object.entries(request.headers()),
      body,
    };
    const match = isApiCall(request) ? matcher.match(pageRequest, timeline.position()) : undefined;
    if (!match) {
      if (isApiCall(request) && !live) noteReplacement(request);
      return passOn(route);
    }

    const { trouble } = match.recorded as ScenarioRequest;
    if (trouble === 'failed' && live) {
      void timeline.whenDue({ ...match, reply: 'hang' });
      if (isAllowed(request)) return findings.addLive(sendLive(route, match.recorded));
      await findings.addLive(
        Promise.resolve({
          kind: 'other',
          message: `${nameOf(request)} is on another origin, which --allow must name`,
        }),
      );
      return passOn(route);
    }
    await timeline.whenDue(match);
    if (!match.isSameBody) findings.note(trouble ? 'changed and refused' : 'changed', nameOf(request));
    if (match.reply === 'failed') return route.abort();
    if (match.reply !== 'hang') return fulfill(route, match.reply);
  };
}
