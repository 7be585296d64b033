// Two ways to learn what is in a fetch's `init` without the page noticing.
import { serialize } from '../../../../core/log/serialize.js';
import { nullPrototype } from '../../../platform/null-prototype.js';
import { classOf } from '../../../platform/class-of.js';
import { converted, hasOwnText, isObject, textOf } from '../../arguments.js';

export type Init = Record<string, unknown>;

/** The members that are recorded as the request's `settings`. */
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
const MEMBERS = ['method', 'headers', 'body', 'signal', ...SETTINGS];

function rereadablePair(pair: unknown): unknown {
  return isObject(pair) && Symbol.iterator in pair ? Array.from(pair as Iterable<unknown>, converted) : pair;
}

/** Reads headers exactly once, in the browser's order, into a form that can be read again. */
function rereadable(headers: unknown): unknown {
  if (!isObject(headers) || classOf(headers) === 'Headers') return headers;
  const iterate = (headers as Partial<Iterable<unknown>>)[Symbol.iterator];
  if (typeof iterate === 'function')
    return Array.from({ [Symbol.iterator]: () => iterate.call(headers) }, rereadablePair);
  // Anything else there is for the browser to refuse.
  if (iterate != null) return headers;
  const record: Init = { ...headers };
  for (const name of Object.keys(record)) record[name] = converted(record[name]);
  return record;
}

/**
 * For the browser's own fetch: an `init` that passes on the page's and notes in `seen` what is read, so that the page's
 * getters and iterators run exactly as they would without us. `give` has the last word on what the browser gets.
 */
export function spyOn(init: Init, seen: Init, give: (name: string) => unknown): Init {
  function get(_: Init, name: string): unknown {
    const value = init[name];
    seen[name] = name === 'headers' ? rereadable(value) : value;
    if ((name !== 'body' && name !== 'method') || !hasOwnText(value)) return give(name);
    // Engines differ in when they convert these two, so it happens when this one asks.
    return nullPrototype({ toString: () => (seen[name] = textOf(value)) });
  }
  const has = (_: Init, name: string) => name in init || seen[name] !== undefined;
  return new Proxy(seen, nullPrototype({ get, has }));
}

/** An own or inherited member, unless only a getter could tell. */
function plainMember(object: object | null, name: string): unknown {
  if (!object) return;
  const descriptor = Object.getOwnPropertyDescriptor(object, name);
  return descriptor ? descriptor.value : plainMember(Object.getPrototypeOf(object) as object | null, name);
}

/** For anyone else's fetch, which must get the very same `init`: what can be known of it without running the page's code. */
export function peekAt(init: Init, seen: Init): void {
  const isRequest = classOf(init) === 'Request';
  for (const name of MEMBERS) seen[name] = isRequest ? init[name] : plainMember(init, name);
  seen.headers &&= serialize(seen.headers, true);
}
