import type { Json } from './event.js';
import { cutText } from './text.js';

/** One value's allowance in characters, which bounds both its size and the time to copy it. */
const MAX_CHARACTERS = 1_000_000;
/** What each member takes from the allowance, besides its text. */
const MEMBER_COST = 64;
const MAX_DEPTH = 16;

/**
 * Copies any value as bounded JSON, and never throws. With `quiet`, it calls none of the value's own getters or its
 * `toJSON`, for values that the page gave to someone else.
 */
export function serialize(root: unknown, quiet = false, allowance = MAX_CHARACTERS): Json {
  function member(read: () => unknown, ancestors: unknown[]): Json {
    allowance -= MEMBER_COST;
    try {
      return copy(read(), ancestors);
    } catch {
      return '[unreadable]';
    }
  }

  function copyText(value: unknown): string {
    const text = cutText(String(value), Math.max(allowance, MEMBER_COST));
    allowance -= text.length;
    return text;
  }

  function copy(value: unknown, ancestors: unknown[]): Json {
    if (value == null) return null;
    if (typeof value === 'boolean' || Number.isFinite(value)) return value as Json;
    if (typeof value === 'function') return copyText(`[function ${value.name}]`);
    if (typeof value !== 'object' || value instanceof RegExp) return copyText(value);
    if (ancestors.includes(value)) return '[circular]';
    const path = [...ancestors, value];
    if (path.length > MAX_DEPTH) return '[too deep]';

    const object = value as Record<string, unknown> & Partial<Element & Event>;
    // By tag as well as by class, as errors also come from other frames.
    const tag = value instanceof Error ? 'Error' : Object.prototype.toString.call(value).slice(8, -1);
    const error = tag === 'Error';
    if (/^(Date|URL)$/.test(tag) || (!quiet && !error && typeof object.toJSON === 'function')) {
      return copy((value as Date).toJSON(), path);
    }
    if (/^(Array|Map|Set|Headers|FormData|URLSearchParams)$/.test(tag)) {
      const items: Json[] = [];
      for (const item of value as Iterable<unknown>) {
        if (allowance < 0) return [...items, '[more]'];
        items.push(member(() => item, path));
      }
      return items;
    }
    // Other platform objects (nodes, buffers, windows) keep their state out of reach, or have far too much of it.
    if (tag !== 'Object' && !error) return copyText(`[${tag}${object.id ? `#${object.id}` : ''}]`);

    const standard = ['name', 'message', 'stack', 'cause', 'errors'].filter((key) => error && key in value);
    const entries: [string, Json][] = [];
    for (const key of new Set([...standard, ...Object.keys(value)])) {
      if (allowance < 0) return Object.fromEntries([...entries, ['…', '[more]']]);
      const skip = quiet && !standard.includes(key) && Object.getOwnPropertyDescriptor(value, key)?.get;
      entries.push([copyText(key), member(() => (skip ? '[getter]' : object[key]), path)]);
    }
    return Object.fromEntries(entries);
  }

  return member(() => root, []);
}
