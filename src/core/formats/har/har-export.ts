import { headerValue, withoutFragment } from '../../http/http-message.js';
import type { Body, Header, HttpDetails, JsonObject, LogEvent, MissingReason } from '../../log/event.js';
import { finalId } from '../../log/order.js';

export interface Har {
  log: { version: '1.2'; creator: { name: string; version: string }; pages?: HarPage[]; entries: HarEntry[] };
}

interface HarPage {
  id: string;
  startedDateTime: string;
  title: string;
  pageTimings: JsonObject;
}

interface Pair {
  name: string;
  value: string;
}

interface HarMessage {
  httpVersion: string;
  cookies: Pair[];
  headers: Pair[];
  headersSize: number;
  bodySize: number;
}

/** What HAR has no field for: a body that was empty, cut, or left out for a reason. */
interface BodyNotes {
  _empty?: boolean;
  _truncated?: boolean;
  _missing?: MissingReason;
  _omitted?: number;
  _reserialized?: boolean;
}

interface HarPostData extends BodyNotes {
  mimeType: string;
  text?: string;
  params?: { name: string; value?: string; fileName?: string; contentType?: string; _size?: number }[];
  _encoding?: 'base64';
}

interface HarContent extends BodyNotes {
  size: number;
  mimeType: string;
  text?: string;
  encoding?: 'base64';
}

/** Names that begin with `_` are Chrome's extensions, apart from `_glowbug`. */
interface HarEntry {
  startedDateTime: string;
  time: number;
  request: HarMessage & { method: string; url: string; queryString: Pair[]; postData?: HarPostData };
  response: HarMessage & {
    status: number;
    statusText: string;
    content: HarContent;
    redirectURL: string;
    _transferSize?: number;
    _error?: string;
  };
  cache: JsonObject;
  timings: Record<'send' | 'wait' | 'receive', number> &
    Partial<Record<'blocked' | 'dns' | 'connect' | 'ssl', number>>;
  _resourceType: string;
  _webSocketMessages?: { type: 'send' | 'receive'; time: number; opcode: number; data: string }[];
  _eventSourceMessages?: { time: number; eventName: string; eventId: string; data: string }[];
  _glowbug: Pick<
    HttpDetails,
    'api' | 'outcome' | 'settings' | 'operation' | 'rule' | 'redirectedTo' | 'failure' | 'caller' | 'timing'
  > &
    Pick<LogEvent, 'priority' | 'message' | 'extra' | 'count'> & {
      /** The server's log lines, and the notices about a connection. */
      related?: LogEvent[];
    };
}

/** The version of the `_glowbug` and body-note fields. */
const CREATOR = { name: 'Glowbug', version: '1' };
const SLICE_MS = 10;
const TEXT_OPCODE = 1;
const BINARY_OPCODE = 2;

const toPairs = (pairs: Iterable<Header>): Pair[] => Array.from(pairs, ([name, value]) => ({ name, value }));
const mimeTypeOf = (headers: Header[]) => headerValue(headers, 'content-type') ?? '';
const textOf = (body?: Body) =>
  body?.kind === 'text' ? body.text : body?.kind === 'bytes' ? body.base64 : undefined;

function notesOf(body?: Body): BodyNotes {
  if (body?.kind === 'missing') return { _missing: body.reason };
  const ofText = body?.kind === 'text' && {
    _empty: !body.size && !body.text ? true : undefined,
    _omitted: body.omitted,
    _reserialized: body.reserialized,
  };
  return { _truncated: body?.truncated || undefined, ...ofText };
}

const isMessage = ({ frame }: LogEvent) => frame?.type === 'sent' || frame?.type === 'received';

function toPages(events: LogEvent[]): HarPage[] {
  return events.flatMap(({ id, source, timestamp, extra: { type, url } = {} }) =>
    source === 'navigation' && type === 'load' && typeof url === 'string'
      ? { id, startedDateTime: new Date(timestamp).toISOString(), title: url, pageTimings: {} }
      : [],
  );
}

function withoutEntries(events: LogEvent[]): Har {
  const pages = toPages(events);
  return {
    log: { version: '1.2', creator: { ...CREATOR }, ...(pages.length > 0 && { pages }), entries: [] },
  };
}

function toPostData(body: Body, mimeType: string): HarPostData {
  if (body.kind !== 'form') {
    const _encoding = body.kind === 'bytes' ? 'base64' : undefined;
    return { mimeType, text: textOf(body) ?? '', _encoding, ...notesOf(body) };
  }
  const params = body.fields.map(([name, value]) =>
    typeof value === 'string'
      ? { name, value }
      : { name, fileName: value.fileName, contentType: value.type, _size: value.size },
  );
  return { mimeType: mimeType || 'multipart/form-data', params, ...notesOf(body) };
}

function toContent(body: Body | undefined, mimeType: string): HarContent {
  const text =
    body?.kind === 'form'
      ? String(
          new URLSearchParams(body.fields.filter((field): field is Header => typeof field[1] === 'string')),
        )
      : textOf(body);
  const encoding = body?.kind === 'bytes' ? 'base64' : undefined;
  return { size: Math.round(body?.size ?? 0), mimeType, text, encoding, ...notesOf(body) };
}

/** HAR wants the phases to add up to the entry's time, which is why the last one takes the remainder. */
function toTimings({ timing, duration }: HttpDetails): [time: number, timings: HarEntry['timings']] {
  const atLeastZero = (ms: number) => (ms > 0 ? ms : 0);
  if (!timing) return [atLeastZero(duration), { send: 0, wait: atLeastZero(duration), receive: 0 }];
  const blocked = atLeastZero(timing.redirect) + atLeastZero(timing.blocked);
  const dns = atLeastZero(timing.dns);
  const connect = atLeastZero(timing.connect);
  const wait = atLeastZero(timing.wait);
  const before = blocked + dns + connect + wait;
  const receive = atLeastZero(duration - before);
  const ssl = timing.tls > 0 ? timing.tls : -1;
  return [before + receive, { blocked, dns, connect, ssl, send: 0, wait, receive }];
}

function toMessages(api: HttpDetails['api'], frames: LogEvent[]): Partial<HarEntry> {
  const messages = frames.map(({ timestamp, frame }) => ({
    time: timestamp / 1000,
    data: textOf(frame?.body) ?? '',
    frame,
  }));
  if (api === 'websocket') {
    return {
      _webSocketMessages: messages.map(({ frame, ...message }) => ({
        type: frame?.type === 'sent' ? 'send' : 'receive',
        opcode: frame?.body?.kind === 'bytes' ? BINARY_OPCODE : TEXT_OPCODE,
        ...message,
      })),
    };
  }
  if (api !== 'eventsource') return {};
  return {
    _eventSourceMessages: messages.map(({ frame, ...message }) => ({
      eventName: frame?.name ?? 'message',
      eventId: '',
      ...message,
    })),
  };
}

function toEntry(event: LogEvent, http: HttpDetails, children: LogEvent[]): HarEntry {
  const { timestamp, priority, extra, count } = event;
  const related = children
    .filter((child) => !isMessage(child))
    .map((child) => ({ ...child, userHash: undefined }));
  const { api, outcome, settings, operation, rule, redirectedTo, requestBody, responseBody, timing } = http;
  const url = withoutFragment(http.url);
  const [time, timings] = toTimings(http);
  const message = (headers: Header[], bodySize: number): HarMessage => ({
    httpVersion: timing?.protocol ?? '',
    cookies: [],
    headers: toPairs(headers),
    headersSize: -1,
    bodySize: Math.round(bodySize),
  });
  return {
    startedDateTime: new Date(timestamp).toISOString(),
    time,
    request: {
      method: http.method,
      url,
      ...message(http.requestHeaders, requestBody ? (requestBody.size ?? -1) : 0),
      queryString: toPairs(new URLSearchParams(/\?.*/s.exec(url)?.[0])),
      postData: requestBody && toPostData(requestBody, mimeTypeOf(http.requestHeaders)),
    },
    response: {
      status: http.status,
      statusText: http.statusText ?? '',
      // HAR's bodySize is the size on the wire, which a page does not see.
      ...message(http.responseHeaders, -1),
      content: toContent(responseBody, mimeTypeOf(http.responseHeaders)),
      redirectURL: redirectedTo ?? '',
      _transferSize: timing?.transferSize,
      _error: outcome === 'complete' ? undefined : (http.failure ?? outcome),
    },
    cache: {},
    timings,
    _resourceType: api === 'beacon' ? 'ping' : api,
    ...toMessages(api, children.filter(isMessage)),
    _glowbug: {
      api,
      outcome,
      settings,
      operation,
      rule,
      redirectedTo,
      failure: http.failure,
      caller: http.caller,
      timing,
      priority,
      message: event.message,
      extra,
      count,
      related: related.length ? related : undefined,
    },
  };
}

function* toEntries(events: LogEvent[]): Generator<HarEntry> {
  const children = new Map<string, LogEvent[]>();
  for (const event of events) {
    const { parentId } = event;
    if (parentId && !children.get(parentId)?.push(event)) children.set(parentId, [event]);
  }
  for (const event of events) {
    const entry = event.http && toEntry(event, event.http, children.get(finalId(event)) ?? []);
    // Through JSON, so that no key is left holding `undefined`.
    if (entry) yield JSON.parse(JSON.stringify(entry)) as HarEntry;
  }
}

/** The requests among `events`, with their socket frames and server log lines, as HAR 1.2. */
export function toHar(events: LogEvent[]): Har {
  return { log: { ...withoutEntries(events).log, entries: [...toEntries(events)] } };
}

/** Like `toHar`, but it yields to the page every few milliseconds. */
export async function toHarInSlices(events: LogEvent[]): Promise<Har> {
  const har = withoutEntries(events);
  let sliceEnd = 0;
  for (const entry of toEntries(events)) {
    har.log.entries.push(entry);
    if (performance.now() < sliceEnd) continue;
    await new Promise((resolve) => setTimeout(resolve));
    sliceEnd = performance.now() + SLICE_MS;
  }
  return har;
}
