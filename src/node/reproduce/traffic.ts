import type { APIResponse, Route } from 'playwright-core';
import { asArray, asObject } from '../../core/json/untrusted-json.js';
import type { Body, LogEvent } from '../../core/log/event.js';
import { bodyBytes } from '../../core/http/body-bytes.js';
import { createMatcher, type Match } from '../../core/replay/matcher.js';
import { pageErrorOf } from '../../core/replay/page-error.js';
import { parseJson } from '../../core/replay/parsed-request.js';
import { isSocket, lacksBody } from '../../core/replay/recording.js';
import { isScriptFile } from '../../core/replay/script-content.js';
import { MASK, matchesParts } from '../../core/replay/wildcards.js';
import type { Findings } from './findings.js';
import { sendLive } from './live-request.js';
import { fulfill } from './mock-route.js';
import type { RunState } from './run-state.js';
import { handleUnrecorded, isAllowed, isApiCall, isRead, nameOf } from './unrecorded-request.js';
import type { SafeRequest } from './untrusted-scenario.js';

const NOT_IMPLEMENTED = 501;
const OWN_COPY_TIMEOUT_MS = 5000;

/** A recorder in the build must not report the run. Its upload is read for the errors that the page logged. */
function takeUpload(body: string, findings: Findings): boolean {
  const { v, events } = asObject(parseJson(body));
  if (v !== 1 || !Array.isArray(events)) return false;
  const logged = asArray(events)
    .map(asObject)
    .filter(({ source, message }) => source === 'app' && typeof message === 'string');
  for (const event of logged) findings.addError(pageErrorOf(event as Partial<LogEvent> as LogEvent));
  return true;
}

/** Whether your server's body has the size and the beginning of the user's, which may be truncated. */
async function isSameBody(response: APIResponse, recorded: Body | undefined): Promise<boolean> {
  const body = await response.body();
  if (body.length !== recorded?.size || recorded.kind === 'missing') return false;
  if (recorded.kind === 'text')
    return matchesParts([...recorded.text.slice(0, -1).split(MASK), ''], String(body));
  const head = bodyBytes(recorded);
  return body.subarray(0, head.length).equals(head);
}

/** The report has the request but no response that can be used, so your server is asked, if that is safe. */
async function askServer(route: Route, match: Match, state: RunState): Promise<void> {
  const request = route.request();
  const { findings, options, timeline } = state;
  const recorded = match.recorded as SafeRequest;
  const { original = recorded, status } = recorded;
  const { responseBody } = original;
  const script = recorded.script === 'withheld';
  const canSend = isAllowed(request, state) && (isRead(request) || options.live);
  const [response] = await Promise.all([
    canSend ? route.fetch({ maxRedirects: 0 }).catch(() => undefined) : undefined,
    timeline.whenDue(match),
  ]);
  const isAnswered = response?.status() === status;
  if (response) findings.note('incomplete', nameOf(request));
  if (!isAnswered) findings.addSuspect(nameOf(request), () => true);
  // Your build's own script is the one to test, just as if a script element had loaded it.
  const isEquivalent =
    response && isAnswered && (isScriptFile(original) || (await isSameBody(response, responseBody)));
  if (!isEquivalent) {
    const problem = script
      ? 'is script'
      : `was ${responseBody?.kind === 'missing' ? 'not recorded' : 'cut short (truncated)'}`;
    const instead = isAnswered
      ? "your server's is different"
      : response
        ? `your server responded with ${response.status()}`
        : 'the page got none';
    const cannotSend = isAllowed(request, state) ? 'live' : 'allow';
    findings.addDeviation({
      cause: `the body of the response to ${nameOf(request)} ${problem}, and ${instead}`,
      remedy: script ? 'trust' : canSend ? 'body' : cannotSend,
    });
  }
  if (response) return route.fulfill({ response });
  return canSend
    ? route.abort()
    : route.fulfill({ status: NOT_IMPLEMENTED, body: 'The report lacks this response.' });
}

/** If your server sends the very same body, the script in it is your own, and need not be disabled. */
async function ownCopyOf(
  route: Route,
  { original }: SafeRequest,
  state: RunState,
): Promise<APIResponse | undefined> {
  if (!original || !isRead(route.request()) || !isAllowed(route.request(), state)) return undefined;
  const response = await route
    .fetch({ maxRedirects: 0, timeout: OWN_COPY_TIMEOUT_MS })
    .catch(() => undefined);
  return response?.status() === original.status && (await isSameBody(response, original.responseBody))
    ? response
    : undefined;
}

async function sendFailedRequest(route: Route, match: Match, state: RunState): Promise<void> {
  const { findings, timeline } = state;
  void timeline.whenDue({ ...match, reply: 'hang' });
  if (isAllowed(route.request(), state)) return findings.addLive(sendLive(route, match.recorded));
  const message = `${nameOf(route.request())} is on another origin, which must be allowed`;
  await findings.addLive(Promise.resolve({ kind: 'other', message }));
  return handleUnrecorded(route, state);
}

/** Returns the handler for each of the page's requests. */
export function createTraffic(state: RunState): (route: Route) => Promise<void> {
  const { scenario, options, timeline, findings, guesses } = state;
  const matcher = createMatcher(
    scenario.requests.filter((request) => !isSocket(request)),
    scenario.standIns,
  );

  return async (route) => {
    const request = route.request();
    const body = request.postData() ?? '';
    if (takeUpload(body, findings)) return route.fulfill({ status: 204 });
    const sent = {
      method: request.method(),
      url: request.url(),
      headers: Object.entries(request.headers()),
      body,
    };
    const match = isApiCall(request) ? matcher.match(sent, timeline.position()) : undefined;
    if (!match) return handleUnrecorded(route, state);

    const recorded = match.recorded as SafeRequest;
    guesses.repeated(sent, recorded);
    if (recorded.trouble === 'failed' && options.live) return sendFailedRequest(route, match, state);
    if (recorded.script === 'withheld' || lacksBody(recorded)) return askServer(route, match, state);
    const [response] = await Promise.all([ownCopyOf(route, recorded, state), timeline.whenDue(match)]);
    if (response) return route.fulfill({ response });
    if (recorded.trouble === 'failed') findings.note('failed', nameOf(request));
    if (!match.isSameBody)
      findings.note(recorded.trouble ? 'changed with error' : 'changed', nameOf(request));
    if (recorded.script) {
      findings.note('script', nameOf(request));
      findings.addDeviation({
        cause: `script in the response to ${nameOf(request)} was disabled`,
        remedy: 'trust',
      });
    }
    if (match.reply === 'failed') return route.abort();
    if (match.reply !== 'hang') return fulfill(route, match.reply, recorded);
  };
}
