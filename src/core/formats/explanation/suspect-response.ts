import type { ErrorDetails, Json, LogEvent } from '../../log/event.js';
import { endOf } from '../../log/order.js';
import { WARN } from '../../log/priorities.js';
import { decoded } from '../../log/text.js';
import { clueIn, type Clue } from './error-clue.js';
import { linesAround, pathTo, placesIn, type Place } from './json-places.js';
import { FRESH_MS, jsonOf, responsesBefore, textOf, wholeResponse, type Suspect } from './responses.js';
import { suspectValueIn, type JsonResponse } from './suspect-value.js';
import { unexpectedResponse } from './unexpected-response.js';

const MAX_CAUSES = 5;
const ID_KEY = /^(_?id|key|slug|sku|(user)?name)$/;

/** The errors that led to this one, the nearest first. */
export function causesOf(error?: ErrorDetails): ErrorDetails[] {
  const causes = error ? [error] : [];
  for (const { cause, errors = [] } of causes)
    causes.push(...[...(cause ? [cause] : []), ...errors].slice(0, MAX_CAUSES + 1 - causes.length));
  return causes.slice(1);
}

/** A URL without its query and its ids. A word at its end is an id if the response has it as one. */
function routeOf({ http, parentId }: LogEvent, places: Place[]): string | undefined {
  const isId = (word: string) => places.some(({ key, value }) => value === word && ID_KEY.test(String(key)));
  const path = http?.url
    .replace(/\?.*/, '')
    .replace(/\/([^/]+)$/, (end, word: string) => (isId(decoded(word)) ? '/' : end));
  return path?.replace(/\d+/g, '') ?? parentId;
}

function jsonResponses(events: LogEvent[], fresh: LogEvent[]): (JsonResponse & { event: LogEvent })[] {
  const routes = new Map<string | undefined, Map<string, Json[]>>();
  return events.flatMap((event) => {
    const document = jsonOf(event);
    if (document === undefined) return [];
    const places = placesIn(document);
    const route = routeOf(event, places);
    const valuesByShape = routes.get(route) ?? new Map<string, Json[]>();
    routes.set(route, valuesByShape);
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
  const event = fresh.find((each) => textOf(each) !== undefined && jsonOf(each) === undefined);
  return event && wholeResponse(event, 'The code could not parse JSON, and this response is not JSON.');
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
    (failed && wholeResponse(failed, 'This request failed just before the error.')) ??
    clues.map((clue) => unexpectedResponse(clue, fresh, latestFirst)).find(Boolean)
  );
}
