// Guesses about a response as a whole.
import { headerValue } from '../../http/http-message.js';
import type { LogEvent } from '../../log/event.js';
import type { Clue } from './error-clue.js';
import { childOf, isContainer, linesAround } from './json-places.js';
import { jsonOf, wholeResponse, type Suspect } from './responses.js';
import { DOM_MEMBER } from './suspect-value.js';

const HTML_PAGE = /^\s*<(!doctype html|html)\b/i;
const API_URL = /^[^?#]*(\/api\/|\.json($|[?#]))/;
/** HTTP clients give the parsed response under these names, as in `response.data`. */
const BODY_NAME = /^(data|body)$/;

/** A URL up to the last slash of its path. One at a site's root has none. */
const folderOf = (url = '') => /^\w+:\/\/[^/]+\/[^?#]+\//.exec(url)?.[0];

/** Why the code probably wanted JSON of this request. Many calls of `fetch` do not say what they accept. */
function whyJson({ http }: LogEvent, responses: LogEvent[]): string | undefined {
  if (!http) return undefined;
  const accepted = headerValue(http.requestHeaders, 'accept') ?? '';
  if (accepted.includes('html')) return undefined;
  if (accepted.includes('json') || http.settings?.responseType === 'json')
    return 'This request asked for JSON';
  if (API_URL.test(http.url)) return 'This looks like a request for JSON';
  const hasJsonNeighbour = responses.some((other) => {
    const folder = folderOf(other.http?.url);
    return folder && http.url.startsWith(folder) && isContainer(jsonOf(other));
  });
  return hasJsonNeighbour ? 'Other requests under this path got JSON' : undefined;
}

/** A sign-in page, or a server's fallback to index.html, answers with 200. */
function pageInPlaceOfJson(clue: Clue, fresh: LogEvent[], responses: LogEvent[]): Suspect | undefined {
  if (!('member' in clue) || (clue.kind === 'null' && DOM_MEMBER.test(clue.member ?? ''))) return undefined;
  for (const event of fresh) {
    const body = event.http?.responseBody;
    const why = body?.kind === 'text' && HTML_PAGE.test(body.text) && whyJson(event, responses);
    if (why) return wholeResponse(event, `${why}, and the response is an HTML page.`);
  }
}

/** An API that gains paging sends `{ results: [], total: 0 }` where it sent `[]`. */
function wrappedList(clue: Clue, fresh: LogEvent[]): Suspect | undefined {
  if (clue.kind !== 'wrong-type') return undefined;
  const { member = '', path = [] } = clue;
  const mayBeResponse = path.length === 1 || BODY_NAME.test(path[path.length - 1] ?? '');
  const event = fresh.find((each) => jsonOf(each) !== undefined);
  const document = event && jsonOf(event);
  if (!mayBeResponse || !(member in []) || !event || !isContainer(document) || member in document)
    return undefined;
  const [key, ...otherLists] = Object.keys(document).filter((name) => Array.isArray(document[name]));
  if (key === undefined || otherLists.length) return undefined;
  return {
    eventId: event.id,
    request: event.message,
    reason: `The code wants .${member} of a list. This response is an object, with a list inside it.`,
    path: key,
    ...linesAround(childOf({ value: document, shape: '' }, key, document[key])),
  };
}

/** A response that is of another kind than the code wanted. `fresh` are the latest of `responses`. */
export function unexpectedResponse(
  clue: Clue,
  fresh: LogEvent[],
  responses: LogEvent[],
): Suspect | undefined {
  return pageInPlaceOfJson(clue, fresh, responses) ?? wrappedList(clue, fresh);
}
