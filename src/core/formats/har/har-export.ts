import { headerValue, withoutFragment } from '../../http/http-message.js';
import type { Body, Header, HttpDetails, JsonObject, LogEvent, MissingReason } from '../../log/event.js';
import { finalId } from '../../log/order.js';

export interface Har {
  log: { version: '1.2'; creator: { name: string; version: string }; entries: HarEntry[] };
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

/** What HAR has no field for: a body that was cut, or left out for a reason. */
interface BodyNotes {
  _truncated?: boolean;
  _missing?: MissingReason;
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
  _glowbug: Pick<HttpDetails, 'api' | 'outcome' | 'settings' | 'operation' | 'rule' | 'redirectedTo'>;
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
const notesOf = (body?: Body): BodyNotes =>
  body?.kind === 'missing' ? { _missing: body.reason } : body?.truncated ? { _truncated: true } : {};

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

function toEntry(timestamp: number, http: HttpDetails, frames: LogEvent[]): HarEntry {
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
    ...toMessages(api, frames),
    _glowbug: { api, outcome, settings, operation, rule, redirectedTo },
  };
}

function* toEntries(events: LogEvent[]): Generator<HarEntry> {
  const frames = new Map<string, LogEvent[]>();
  for (const event of events) {
    const parentId = /^(sent|received)$/.test(event.frame?.type ?? '') && event.parentId;
    if (parentId && !frames.get(parentId)?.push(event)) frames.set(parentId, [event]);
  }
  for (const event of events) {
    const { timestamp, http } = event;
    const entry = http && toEntry(timestamp, http, frames.get(finalId(event)) ?? []);
    // Through JSON, so that no key is left holding `undefined`.
    if (entry) yield JSON.parse(JSON.stringify(entry)) as HarEntry;
  }
}

/** The requests among `events`, with their socket frames, as HAR 1.2. */
export function toHar(events: LogEvent[]): Har {
  return { log: { version: '1.2', creator: { ...CREATOR }, entries: [...toEntries(events)] } };
}

/** The same for a page, which gets a turn every few milliseconds. */
export async function toHarInSlices(events: LogEvent[]): Promise<Har> {
  const har = toHar([]);
  let sliceEnd = 0;
  for (const entry of toEntries(events)) {
    har.log.entries.push(entry);
    if (performance.now() < sliceEnd) continue;
    await new Promise((resolve) => setTimeout(resolve));
    sliceEnd = performance.now() + SLICE_MS;
  }
  return har;
}
