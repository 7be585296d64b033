import type { Json } from './event.js';
import { cutText } from './text.js';

/** One value's allowance in characters, which bounds both its size and the time to copy it. */
const MAX_CHARACTERS = 1024 * 1024;
/** What each member takes from the allowance, besides its text. */
const MEMBER_COST = 64;
const MAX_DEPTH = 16;

/** By tag as well as by class, as errors also come from other frames. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || Object.prototype.toString.call(value) === '[object Error]';
}

/**
 * Copies any value as bounded JSON, and never throws. With `quiet`, it calls none of the value's own getters or its
 * `toJSON`, for values that the page gave to someone else.
 */
export function serialize(root: unknown, quiet = false, allowance = MAX_CHARACTERS): Json {
  const ancestors: unknown[] = [];

  function member(read: () => unknown): Json {
    allowance -= MEMBER_COST;
    const depth = ancestors.length;
    try {
      return copy(read());
    } catch {
      return '[unreadable]';
    } finally {
      ancestors.length = depth;
    }
  }

  function copy(value: unknown): Json {
    if (value == null) return null;
    if (typeof value === 'boolean' || Number.isFinite(value)) return value as Json;
    if (typeof value === 'function') return `[function ${value.name}]`;
    if (typeof value !== 'object' || value instanceof RegExp) {
      const text = cutText(String(value), Math.max(allowance, MEMBER_COST));
      allowance -= text.length;
      return text;
    }
    if (ancestors.includes(value)) return '[circular]';
    if (ancestors.push(value) > MAX_DEPTH) return '[too deep]';

    const object = value as Record<string, unknown> & Partial<Element & Event>;
    const tag = Object.prototype.toString.call(value).slice(8, -1);
    const error = isError(value);
    if (/^(Date|URL)$/.test(tag) || (!quiet && !error && typeof object.toJSON === 'function')) {
      return copy((value as Date).toJSON());
    }
    const list = tag === 'Array' || /^(Map|Set|Headers|FormData|URLSearchParams)$/.test(tag);
    if (list) {
      const items: Json[] = [];
      for (const item of value as Iterable<unknown>) {
        if (allowance < 0) return [...items, '[more]'];
        items.push(member(() => item));
      }
      return items;
    }
    // Other platform objects (nodes, buffers, windows) keep their state out of reach, or have far too much of it.
    if (tag !== 'Object' && !error) return `[${tag}${object.id ? '#' + String(object.id) : ''}]`;

    const standard = error
      ? ['name', 'message', 'stack', 'cause', 'errors'].filter((key) => key in value)
      : [];
    const entries: [string, Json][] = [];
    for (const key of new Set([...standard, ...Object.keys(value)])) {
      if (allowance < 0) {
        entries.push(['…', '[more]']);
        break;
      }
      const skip = quiet && !standard.includes(key) && Object.getOwnPropertyDescriptor(value, key)?.get;
      entries.push([copy(key) as string, member(() => (skip ? '[getter]' : object[key]))]);
    }
    return Object.fromEntries(entries);
  }

  return member(() => root);
}
