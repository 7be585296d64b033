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

/** What a replay answers from, and what the user did meanwhile. */
interface Recording {
  name: string;
  requests: RecordedRequest[];
  /** A rule that was made from one request has none. */
  steps?: string[];
}

/** How far each replay has come. */
export type Replays = WeakMap<Recording, Replay>;

export function replayOf(recording: Recording, replays: Replays): Replay {
  if (!replays.has(recording)) replays.set(recording, createReplay(recording.requests));
  return replays.get(recording)!;
}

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
  const match = { method: http.method, url: (onAnyOrigin ? '' : origin) + path };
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

export function describeRule({ action, method, url, status, delay, recording }: Rule): string {
  const wait = Number(delay) ? ` ${action === 'delay' ? 'by' : 'after'} ${delay} ms` : '';
  if (recording) return `Replay ${recording.name}${wait}`;
  const verb = action[0]!.toUpperCase() + action.slice(1);
  return `${verb} ${`${method.toUpperCase()} ${url || '…'}`.trim()}${action === 'answer' ? ` with ${status || 200}` : ''}${wait}`;
}

/** What the rule does to any request that it matches. Throws an error that names a field that will not do. */
function planOf(rule: Rule): RequestPlan {
  const { action } = rule;
  const delayMs = Number(rule.delay);
  if (!(delayMs >= 0 && delayMs <= MAX_DELAY_MS))
    throw new Error(`The delay must be from 0 to ${MAX_DELAY_MS} ms, not "${rule.delay}".`);
  if (action !== 'replay' && !rule.url.trim()) throw new Error('Give a URL, or * for every request.');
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
      const response = replayOf(rule.recording, replays).respond(pageRequest);
      if (response) return { ...planOf(rule), ...response };
    } else if (
      (!method || method === request.method.toUpperCase()) &&
      matchesUrl(rule.url.trim(), request.url)
    ) {
      return planOf(rule);
    }
  }
  return undefined;
}
