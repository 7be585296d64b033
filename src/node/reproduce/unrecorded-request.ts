// What happens to the requests that the report has no response for.
import type { Request, Response, Route } from 'playwright-core';
import { clueIn } from '../../core/formats/explanation/error-clue.js';
import { ignore } from '../../core/log/ignore.js';
import { arrivalOf } from '../../core/replay/recording.js';
import type { ScenarioRequest } from '../../core/replay/scenario.js';
import { pathOf } from '../../core/replay/steps.js';
import { wantsSignIn, type Deviation } from './deviation.js';
import { deviationOfPath, isSamePath, SIGN_IN_PATH } from './page-paths.js';
import { isInLastStep, looksBroken, type RunState } from './run-state.js';

const NOT_IMPLEMENTED = 501;
const SEE_OTHER = 303;
/** What development servers, their error overlays and the recorder request for themselves. */
const TOOLING_PATH = /^\/(__|@|\.well-known\/)|hot-update|\.map$|\/glowbug[\w.-]*\.js$/;
/** A failure this soon after a response was most likely caused by it. */
const CONSEQUENCE_MS = 250;

export const isRead = (request: Request): boolean => ['GET', 'HEAD', 'OPTIONS'].includes(request.method());
/** A report supplies responses only to these. It never supplies a page or a script. */
export const isApiCall = (request: Request): boolean => ['fetch', 'xhr'].includes(request.resourceType());
export const nameOf = (request: Request): string => `${request.method()} ${request.url()}`;
export const isAllowed = (request: Request, { options }: RunState): boolean =>
  options.origins.includes(new URL(request.url()).origin);

const pathnameOf = (request: Request) => new URL(request.url()).pathname;
const isTopLevel = (request: Request) => request.isNavigationRequest() && !request.frame().parentFrame();

/** Whether the page has done all that the user's page did before it failed. What it requests next was never recorded. */
function hasPassedFailure(state: RunState): boolean {
  const { scenario, timeline } = state;
  const { failure, requests, end, otherErrors } = scenario;
  const { from } = timeline.position();
  const recorded = requests.filter(({ at }) => at >= from && at <= end);
  if (!isInLastStep(state) || !recorded.every(timeline.wasRequested)) return false;
  // A test from an older release knows too little to tell, and has always passed here.
  if (!otherErrors || (failure?.kind === 'error' && failure.isInListener)) return true;
  const causes = recorded.filter((one) => Math.abs(arrivalOf(one) - end) < CONSEQUENCE_MS);
  return causes.length > 0 && causes.every(timeline.wasDelivered);
}

/** Returns a function that finds the recorded requests of this step that the page may have sent this one instead of. */
function replacedBy(request: Request, { scenario, timeline }: RunState): () => ScenarioRequest[] {
  const { from, until } = timeline.position();
  const isReplaced = (recorded: ScenarioRequest) =>
    recorded.at >= from &&
    recorded.at < until &&
    !timeline.wasRequested(recorded) &&
    (!!recorded.trouble || recorded.url.split('?')[0]!.endsWith(pathnameOf(request)));
  return () => scenario.requests.filter(isReplaced);
}

/** A recorder cannot see the response to a posted form. If your server rejects it, the page goes where the user's did. */
async function postForm(
  route: Route,
  { scenario, options, timeline, findings, guesses }: RunState,
): Promise<void> {
  const request = route.request();
  const response = await route.fetch({ maxRedirects: 0 });
  const arrival = scenario.arrivals?.find(({ at }) => at >= timeline.position().from);
  const location = new URL(response.headers().location ?? request.url(), request.url()).href;
  const isRedirect = response.status() >= 300 && response.status() < 400;
  const isRejected = response.status() >= 400;
  if (arrival && (isRejected || (isRedirect && !deviationOfPath(pathOf(location) ?? '', [arrival.path]))))
    guesses.posted(request.postData() ?? '');
  if (!isRejected || !arrival) return route.fulfill({ response });
  findings.note(
    'unrecorded',
    `${nameOf(request)} got ${response.status()}, so ${arrival.path} was opened instead`,
  );
  return route.fulfill({ status: SEE_OTHER, headers: { location: options.origins[0] + arrival.path } });
}

function block(route: Route, state: RunState): Promise<void> {
  const request = route.request();
  const { findings, scenario } = state;
  findings.note('blocked', nameOf(request));
  const isInStack =
    scenario.failure?.kind === 'error' && scenario.failure.files?.includes(pathnameOf(request));
  const isSignIn = isTopLevel(request) && SIGN_IN_PATH.test(request.url());
  // Analytics are blocked too, so a blocked request counts only if the page seems to have needed it.
  if (
    !state.isPastFailure &&
    (isApiCall(request) || isTopLevel(request) || request.resourceType() === 'script')
  ) {
    findings.addDeviation({
      cause: `${nameOf(request)} was blocked, because it goes to another origin`,
      remedy: isSignIn ? 'sign in' : 'allow',
      counts: () => isInStack || isSignIn || looksBroken(state),
    });
  }
  // An aborted navigation leaves the page where it is.
  return route.abort(request.isNavigationRequest() ? 'aborted' : 'blockedbyclient');
}

/** What is wrong with your server's response to a request that the report lacks. */
function problemWith(
  request: Request,
  response: Response | null,
): Pick<Deviation, 'cause' | 'remedy'> | undefined {
  const subject = `${nameOf(request)} is not in the report, and your server`;
  if (!response) {
    const wasAborted = request.failure()?.errorText.includes('ABORTED') ?? true;
    return wasAborted ? undefined : { cause: `${subject} did not respond`, remedy: 'build' };
  }
  const [status, { location = '', 'content-type': type = '' }] = [response.status(), response.headers()];
  if (SIGN_IN_PATH.test(location))
    return { cause: `${subject} redirected it to ${location}`, remedy: 'sign in' };
  if (status >= 400)
    return {
      cause: `${subject} responded with ${status}`,
      remedy: wantsSignIn(status) ? 'sign in' : 'build',
    };
  // Development servers respond to any unknown path with index.html.
  const wantsJson = /json/.test(request.headers().accept ?? '') || /\/api\//.test(request.url());
  return wantsJson && type.includes('html')
    ? { cause: `${subject} responded with HTML`, remedy: 'build' }
    : undefined;
}

/** Whether a response has the member that the failing code could not read, and so is the data that it reads. */
async function feedsFailure(
  response: Response | null,
  { scenario: { failure } }: RunState,
): Promise<boolean> {
  const clue = failure?.kind === 'error' ? clueIn(failure.error?.message ?? failure.message) : undefined;
  const member = clue && 'member' in clue ? clue.member : undefined;
  return !!member && !!(await response?.text().catch(ignore))?.includes(`"${member}":`);
}

async function watchApiCall(request: Request, state: RunState): Promise<void> {
  const { findings, options } = state;
  const replaced = replacedBy(request, state);
  const response = await request.response();
  const problem = problemWith(request, response);
  if (problem) return findings.addDeviation(problem);
  findings.addDeviation({
    cause: `the page asked for ${nameOf(request)} instead of a recorded request, so it got your server's data and not the user's`,
    remedy: 'live',
    counts: () => !options.live && replaced().some(({ trouble }) => !trouble),
  });
  if (state.scenario.isProven || options.live || !(await feedsFailure(response, state))) return;
  findings.addDeviation({
    cause: `${nameOf(request)} is not in the report, so the failing code may have read your server's data and not the user's`,
    remedy: 'ignored',
  });
}

/** A page or a script that your server does not have means that the code with the bug may not have run. */
async function watchResource(request: Request, { findings, scenario }: RunState): Promise<void> {
  const status = (await request.response())?.status() ?? 0;
  const failedForUser = [scenario.failure, ...(scenario.otherErrors ?? [])].some(
    (error) => error?.message.includes(pathnameOf(request)) && request.resourceType() === 'script',
  );
  if (status < 400 || failedForUser || !scenario.otherErrors) return;
  findings.addDeviation({
    cause: `your server responded to ${nameOf(request)} with ${status}`,
    remedy: wantsSignIn(status) ? 'sign in' : 'build',
  });
}

/** Blocks the request, rejects it or sends it to your server, and notes what that means for the verdict. */
export function handleUnrecorded(route: Route, state: RunState): Promise<void> {
  const request = route.request();
  const { findings, options, scenario, guesses } = state;
  const isTooling = TOOLING_PATH.test(pathnameOf(request));
  state.hasLateWork ||= !isTooling && isInLastStep(state);
  if (isApiCall(request) && !isTooling) {
    state.isPastFailure ||= hasPassedFailure(state);
    const replaced = replacedBy(request, state);
    if (!options.live) findings.addSuspect(nameOf(request), () => replaced().length > 0);
  }
  if (!isAllowed(request, state)) return block(route, state);
  if (request.isNavigationRequest() && !isRead(request)) return postForm(route, state);

  const matters = !isTooling && !state.isPastFailure;
  if (!isRead(request) && !options.live) {
    findings.note('rejected', nameOf(request));
    if (matters && isApiCall(request))
      findings.addDeviation({
        cause: `${nameOf(request)} got a 501, because the report has no response to it`,
        remedy: 'live',
      });
    return route.fulfill({ status: NOT_IMPLEMENTED, body: 'The report has no response to this request.' });
  }
  if (isApiCall(request)) findings.note('unrecorded', nameOf(request));
  if (
    isTopLevel(request) &&
    scenario.pages?.some(({ path }) => isSamePath(path, pathOf(request.url()) ?? ''))
  )
    guesses.repeated({ method: 'GET', url: request.url(), headers: [], body: '' });
  // The page may close before the response comes.
  if (matters && isApiCall(request)) watchApiCall(request, state).catch(ignore);
  else if (matters && (isTopLevel(request) || request.resourceType() === 'script'))
    watchResource(request, state).catch(ignore);
  return route.fallback();
}
