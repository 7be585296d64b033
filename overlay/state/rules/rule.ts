import type { HttpDetails } from '../../../src/core/log/event.js';
import { randomId } from '../../../src/core/log/ids.js';
import {
  replayableHeaders,
  isResponseStatus,
  toRecorded,
  type RecordedRequest,
} from '../../../src/core/replay/recording.js';
import { attempt } from '../../../src/browser/platform/attempt.js';
import { bodyText } from '../../platform/body-text.js';
import { parseHeaderLines, toHeaderLines } from '../../../src/core/http/header-lines.js';
import { parseRequest, textOfBody } from '../../../src/core/replay/parsed-request.js';
import { hasMask } from '../record/mask.js';
import { storedProgress } from './replay-progress.js';
import { splitUrl } from '../record/request-facts.js';
import type { RequestPlan } from '../../../src/browser/interception/rule-action.js';
import { createReplay, type Replay } from '../../../src/browser/interception/replay.js';
import { matchesUrl } from '../../../src/browser/interception/url-pattern.js';

const MAX_DELAY_MS = 600_000;

export const ACTIONS = ['answer', 'block', 'delay', 'rewrite'] as const;

/** The fields of a rule's form, as they were typed. An empty one matches, or changes, nothing in particular. */
export const RULE_FIELDS = [
  'method',
  'url',
  'operation',
  'delay',
  'requestHeaders',
  'requestBody',
  'status',
  'responseHeaders',
  'responseBody',
] as const;

export interface Rule extends Record<(typeof RULE_FIELDS)[number], string> {
  id: string;
  enabled: boolean;
  action: (typeof ACTIONS)[number] | 'replay';
  recording?: Recording;
}

/** What a replay responds from, and what the user did meanwhile. */
interface Recording {
  name: string;
  requests: RecordedRequest[];
  /** A rule that was made from one request has none. */
  steps?: string[];
  /** Changes each time that the replay is restarted. */
  run?: string;
}

/** How far each replay has come. */
export type Replays = WeakMap<Recording, Replay>;

/** The id under which a replay's progress is stored. */
export const runOf = ({ id, recording }: Rule): string => recording?.run ?? id;

export function replayOf(rule: Rule, replays: Replays): Replay {
  const recording = rule.recording!;
  if (!replays.has(recording))
    replays.set(recording, createReplay(recording.requests, storedProgress(runOf(rule))));
  return replays.get(recording)!;
}

/** The changes that take a replay back to its first responses. */
export const restarted = ({ recording }: Rule): Partial<Rule> => ({
  recording: recording && { ...recording, run: randomId() },
});

/** Puts `*` in place of the values that differ in every request, such as jQuery's `_=1700000000000`. */
const withoutCacheBusters = (path: string) =>
  path
    .replace(
      /([?&](?:_+|_rsc|_?ts?|cb|rnd|rand(?:om)?|nonce|timestamp|(?:cache.?)?bust(?:er)?)=)[^&]+/gi,
      '$1*',
    )
    .replace(/([?&=])(?:1\d{12}|0\.\d{8,})(?=&|$)/g, '$1*');

export function createRule(fields: Partial<Rule>): Rule {
  const empty = Object.fromEntries(RULE_FIELDS.map((name) => [name, ''])) as Pick<
    Rule,
    (typeof RULE_FIELDS)[number]
  >;
  return { id: randomId(), enabled: true, action: 'answer', ...empty, ...fields };
}

/** A rule under which the request ends as it did this time. */
export function ruleFromRequest(http: HttpDetails, onAnyOrigin: boolean): Rule {
  const { origin, path } = splitUrl(http.url);
  const match = {
    method: http.method,
    url: (onAnyOrigin ? '' : origin) + withoutCacheBusters(path),
    operation: operationOf(http, textOfBody(http.requestBody)),
  };
  // A connection that is cut during the body has a status too.
  const failed = http.outcome === 'failed' || http.outcome === 'timeout';
  if (failed || !isResponseStatus(http.status)) return createRule({ ...match, action: 'block' });
  // The form cannot hold bytes, so the rule starts as a replay of this one request.
  if (http.responseBody?.kind === 'bytes')
    return createRule({ action: 'replay', recording: { name: path, requests: [toRecorded(http, 0)] } });
  return createRule({
    ...match,
    status: `${http.status}`,
    responseHeaders: toHeaderLines(replayableHeaders(http.responseHeaders)),
    responseBody: bodyText(http.responseBody),
  });
}

export function describeRule({ action, method, url, operation, status, delay, recording }: Rule): string {
  const wait = Number(delay) ? ` ${action === 'delay' ? 'by' : 'after'} ${delay} ms` : '';
  if (recording) return `Replay ${recording.name}${wait}`;
  const verb = action === 'answer' ? 'Respond to' : action[0]!.toUpperCase() + action.slice(1);
  return `${verb} ${`${method.toUpperCase()} ${url || '…'} ${operation}`.trim()}${action === 'answer' ? ` with ${status || 200}` : ''}${wait}`;
}

/** What the rule does to any request that it matches. Throws an error that names the invalid field. */
function planOf(rule: Rule): RequestPlan {
  const { action } = rule;
  const delayMs = Number(rule.delay);
  if (!(delayMs >= 0 && delayMs <= MAX_DELAY_MS))
    throw new Error(`The delay must be from 0 to ${MAX_DELAY_MS} ms, not "${rule.delay}".`);
  if (action !== 'replay' && !rule.url.trim()) throw new Error('Give a URL, or * for every request.');
  if (rule.url.includes('#')) throw new Error('A request’s URL never has a # part, so this cannot match.');
  if (/^(?!https?:)[a-z]+:\/\//i.test(rule.url.trim()))
    throw new Error('Rules match only http and https URLs.');
  if (/[\s,|*]/.test(rule.method.trim())) throw new Error('Give one method, or none for any.');
  const plan = { description: describeRule(rule), delayMs };
  if (action === 'block') return { ...plan, reply: 'failed' };
  if (action === 'delay' || action === 'replay') return plan;

  const status = rule.status.trim() ? Number(rule.status) : undefined;
  if (status !== undefined && !isResponseStatus(status))
    throw new Error(`The status must be from 200 to 599, not "${rule.status}".`);
  const responseHeaders = parseHeaderLines(rule.responseHeaders);
  if (action === 'answer') {
    return {
      ...plan,
      reply: { status: status ?? 200, statusText: '', headers: responseHeaders, body: rule.responseBody },
    };
  }
  const requestHeaders = parseHeaderLines(rule.requestHeaders);
  const [requestBody, responseBody] = [rule.requestBody || undefined, rule.responseBody || undefined];
  return { ...plan, rewrite: { requestHeaders, requestBody, status, responseHeaders, responseBody } };
}

/** Why the rule cannot be applied as it stands. */
export function problemOf(rule: Rule): string | undefined {
  return attempt(
    () => void planOf(rule),
    (error) => (error as Error).message,
  );
}

/** What an applied rule does that its author may not expect. */
export function warningOf(rule: Rule): string | undefined {
  const given = [rule.responseHeaders, rule.responseBody, rule.requestHeaders, rule.requestBody];
  return (rule.action === 'answer' || rule.action === 'rewrite') && given.some(hasMask)
    ? 'This rule hands out the text [masked] in place of a secret. Replace it with a real value.'
    : undefined;
}

/** The name by which one URL tells its operations apart, as in GraphQL and JSON-RPC. */
function operationOf({ method, url, requestHeaders: headers }: HttpDetails, body: string): string {
  return parseRequest({ method, url, headers, body })?.procedure ?? '';
}

export const isActive = (rule: Rule): boolean => rule.enabled && !problemOf(rule);

/** The plan of the first of these active rules that matches. */
export function planFor(
  rules: Rule[],
  replays: Replays,
  request: HttpDetails,
  body: string,
): RequestPlan | undefined {
  if (!/^https?:/.test(request.url)) return undefined;
  for (const rule of rules) {
    const method = rule.method.trim().toUpperCase();
    if (rule.recording) {
      const pageRequest = { method: request.method, url: request.url, headers: request.requestHeaders, body };
      const response = replayOf(rule, replays).respond(pageRequest);
      if (response) return { ...planOf(rule), ...response };
    } else if (
      (!method || method === request.method.toUpperCase()) &&
      matchesUrl(rule.url.trim(), request.url) &&
      (!rule.operation.trim() || rule.operation.trim() === operationOf(request, body))
    ) {
      return planOf(rule);
    }
  }
  return undefined;
}
