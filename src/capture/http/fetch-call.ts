import type { Body, Header, Json } from '../../log/event.js';
import { serialize } from '../../log/serialize.js';
import { classOf, converted, hasOwnText } from '../arguments.js';
import { describeBody, missing } from './bodies.js';

/** The members of a fetch's `init`, as far as they were seen. */
export type SeenInit = Record<string, unknown>;

export const SETTINGS = [
  'mode',
  'credentials',
  'cache',
  'redirect',
  'keepalive',
  'referrerPolicy',
  'integrity',
  'priority',
];
/** A larger form in a Request is described by its first bytes, as parsing it would hold all its files in memory. */
const MAX_PARSED_FORM_BYTES = 16 * 1024 * 1024;

/** As the browser sends it: only the standard six are put in upper case. */
export function methodName(method: unknown): string {
  const upper = String(method).toUpperCase();
  return upper === method || /^(DELETE|GET|HEAD|OPTIONS|POST|PUT)$/.test(upper) ? upper : String(method);
}

export function headerList(headers: unknown): Header[] {
  if (!headers || typeof headers !== 'object') return [];
  const pairs = Symbol.iterator in headers ? [...(headers as Iterable<unknown>)] : Object.entries(headers);
  return pairs.filter(Array.isArray).map(([name, value]) => [String(name).toLowerCase(), String(value)]);
}

/** Reads headers exactly once, in the browser's order, into a form that can be read again. */
function rereadable(headers: unknown): unknown {
  if (Object(headers) !== headers || headers instanceof Headers) return headers;
  const iterate = (headers as Iterable<unknown>)[Symbol.iterator];
  if (typeof iterate === 'function') {
    return Array.from({ [Symbol.iterator]: () => iterate.call(headers) }, (pair) =>
      Object(pair) === pair && Symbol.iterator in (pair as object)
        ? Array.from(pair as unknown[], converted)
        : pair,
    );
  }
  if (iterate != null) return headers;
  const record: SeenInit = { ...(headers as object) };
  for (const name in record) record[name] = converted(record[name]);
  return record;
}

/**
 * For the browser's own fetch: an `init` that passes on the page's and notes what is read, so that the page's getters
 * and iterators run exactly as they would without us. `amend` may change a member on its way.
 */
export function spyOn(init: SeenInit, seen: SeenInit, amend: (name: string) => unknown): SeenInit {
  return new Proxy(seen, {
    get(_, name: string) {
      const value = init[name];
      seen[name] = name === 'headers' ? rereadable(value) : value;
      // Engines differ in when they convert these, so it happens when this one asks.
      return /body|method/.test(name) && hasOwnText(value)
        ? { toString: () => (seen[name] = `${value}`) }
        : amend(name);
    },
  });
}

/** For anyone else's fetch, which must get the very same `init`: what can be known of it without running the page's code. */
export function peekAt(init: SeenInit): SeenInit {
  const seen: SeenInit = {};
  for (const name in init)
    seen[name] =
      classOf(init) === 'Request' ? init[name] : Object.getOwnPropertyDescriptor(init, name)?.value;
  return { ...seen, headers: seen.headers && (serialize(seen.headers, true) as Json) };
}

/** Reads a copy of a Request's body, unless that is a stream, which a second reader would pull ahead of the network. */
export async function bodyOfRequest(request: Request, maxBytes: number): Promise<Body | undefined> {
  // Not even a look at `request.body`: in WebKit that turns a form into a stream, which it cannot send.
  const type = request.headers.get('content-type') ?? '';
  let copy = request.clone();
  try {
    // The only way to ask: a stream is the one body that this mode, or in WebKit `keepalive`, refuses.
    copy = new Request(copy, { method: 'POST', mode: 'no-cors', keepalive: true, signal: null });
  } catch {
    copy.body?.cancel().catch(Boolean);
    return missing('stream');
  }
  const blob = await copy.blob();
  const form =
    /^multipart\/form-data/.test(type) &&
    blob.size < MAX_PARSED_FORM_BYTES &&
    (await new Response(blob, { headers: { 'content-type': type } }).formData().catch(() => undefined));
  return blob.size ? describeBody(form || blob, type, maxBytes) : undefined;
}
