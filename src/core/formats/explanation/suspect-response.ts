import type { ErrorDetails, Json, LogEvent } from '../../log/event.js';
import { WARN } from '../../log/priorities.js';
import { cutText } from '../../log/text.js';
import { parseJson } from '../../replay/parsed-request.js';
import { clueIn, type Clue } from './error-clue.js';
import { linesAround, pathTo, placesIn } from './json-places.js';
import { suspectValueIn, type JsonResponse } from './suspect-value.js';

/** The response that most likely caused an error. It is a guess, and must be shown as one. */
export interface Suspect {
  eventId: string;
  /** The message of the request's event. */
  request: string;
  reason: string;
  /** Where the value is in the response, such as `posts[2].tags`. */
  path?: string;
  /** The part of the body that matters, and the index of the line with the value. */
  lines: string[];
  marked?: number;
}

const MAX_RESPONSES = 30;
const MAX_BODY_LENGTH = 1024 * 1024;
const MAX_SHOWN_LENGTH = 400;
const MAX_CAUSES = 5;
/** An error this soon after a response probably comes from the code that handles it. */
export const FRESH_MS = 2000;

/** The errors that led to this one, the nearest first. */
export function causesOf(error?: ErrorDetails): ErrorDetails[] {
  const causes = error ? [error] : [];
  for (const { cause, errors = [] } of causes)
    causes.push(...[...(cause ? [cause] : []), ...errors].slice(0, MAX_CAUSES + 1 - causes.length));
  return causes.slice(1);
}

export const endOf = ({ timestamp, http }: LogEvent) => timestamp + (http?.duration ?? 0);
const bodyOf = ({ http, frame }: LogEvent) => (frame?.type === 'received' ? frame.body : http?.responseBody);
const routeOf = ({ http, parentId }: LogEvent) => http?.url.replace(/\?.*|\d+/g, '') ?? parentId;

export function textOf(event: LogEvent): string | undefined {
  const body = bodyOf(event);
  return body?.kind === 'text' && !body.truncated && body.size <= MAX_BODY_LENGTH ? body.text : undefined;
}

export function wholeResponse(event: LogEvent, reason: string): Suspect {
  const text = textOf(event);
  return {
    eventId: event.id,
    request: event.message,
    reason,
    lines: text ? [cutText(text, MAX_SHOWN_LENGTH)] : [],
  };
}

function jsonResponses(events: LogEvent[], fresh: LogEvent[]): (JsonResponse & { event: LogEvent })[] {
  const routes = new Map<string | undefined, Map<string, Json[]>>();
  return events.flatMap((event) => {
    const document = parseJson(textOf(event) ?? '') as Json | undefined;
    if (document === undefined) return [];
    const places = placesIn(document);
    const valuesByShape = routes.get(routeOf(event)) ?? new Map<string, Json[]>();
    routes.set(routeOf(event), valuesByShape);
    for (const { shape, value = null } of places) {
      if (!valuesByShape.has(shape)) valuesByShape.set(shape, []);
      valuesByShape.get(shape)!.push(value);
    }
    return {
      event,
      url: event.http?.url ?? '',
      places,
      valuesByShape,
      isFresh: fresh.includes(event),
      isLast: event === fresh[0],
    };
  });
}

function notJson(fresh: LogEvent[]): Suspect | undefined {
  const event = fresh.find((each) => textOf(each) !== undefined && parseJson(textOf(each)!) === undefined);
  return event && wholeResponse(event, 'The code could not parse JSON, and this response is not JSON.');
}

/** The responses and socket messages of the failure's page load, the latest first. */
export function responsesBefore(failure: LogEvent, events: LogEvent[]): LogEvent[] {
  const before = events.filter(({ timestamp }) => timestamp <= failure.timestamp);
  const pageLoad = before
    .filter(({ source, extra }) => source === 'navigation' && extra.type === 'load')
    .pop();
  return before
    .filter((event) => (event.http ? event.http.outcome !== 'pending' : bodyOf(event)))
    .filter(({ timestamp, extra }) => timestamp >= (pageLoad?.timestamp ?? 0) && !extra.thirdParty)
    .filter((event) => endOf(event) <= failure.timestamp + FRESH_MS)
    .sort((a, b) => endOf(b) - endOf(a))
    .slice(0, MAX_RESPONSES);
}

/** `events` are those of the failure's tab. `sourceLine` is the line that threw, if that is known. */
export function findSuspect(failure: LogEvent, events: LogEvent[], sourceLine?: string): Suspect | undefined {
  if (failure.http) return undefined;
  const latestFirst = responsesBefore(failure, events);
  const fresh = latestFirst.filter((event) => endOf(event) >= failure.timestamp - FRESH_MS);
  const responses = jsonResponses(latestFirst, fresh);

  function suspectFor(clue: Clue): Suspect | undefined {
    const unparsed = clue.kind === 'not-json' ? notJson(fresh) : undefined;
    for (const { event, ...response } of responses) {
      const fit = suspectValueIn(response, clue);
      if (!fit) continue;
      if (unparsed && latestFirst.findIndex(({ id }) => id === unparsed.eventId) < latestFirst.indexOf(event))
        break;
      const { place, reason } = fit;
      return {
        eventId: event.id,
        request: event.message,
        reason,
        path: pathTo(place),
        ...linesAround(place),
      };
    }
    return unparsed;
  }
  const clues = [
    clueIn(failure.error?.message ?? failure.message, sourceLine),
    ...causesOf(failure.error).map(({ message }) => clueIn(message)),
  ];
  const failed = fresh.slice(0, 1).find(({ http, priority }) => http && priority <= WARN);
  return (
    clues.map(suspectFor).find(Boolean) ??
    (failed && wholeResponse(failed, 'This request failed just before the error.'))
  );
}
