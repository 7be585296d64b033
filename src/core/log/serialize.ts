import type { Json } from './event.js';
import { cutText } from './text.js';

/** One value's allowance in characters, which bounds both its size and the time to copy it. */
const MAX_CHARACTERS = 1_000_000;
/** What each member takes from the allowance, besides its text. */
const MEMBER_COST = 64;
const MAX_DEPTH = 16;
const ERROR_KEYS = ['name', 'message', 'stack', 'cause', 'errors'];

/** Gives the facts of a platform object with this class tag, or nothing to have it go by its name alone. */
export type Describe = (object: Record<string, unknown>, tag: string) => object | undefined;

/** `Response` for a response, whichever frame it is from and whatever the page has done to that global. */
export const classTag = (value: unknown): string =>
  Object.prototype.toString.call(value).slice('[object '.length, -1);

/**
 * Copies any value as bounded JSON, and never throws. With `quiet`, it calls none of the value's own getters or its
 * `toJSON`, for values that the page gave to someone else.
 */
export function serialize(
  root: unknown,
  quiet = false,
  allowance = MAX_CHARACTERS,
  describe?: Describe,
): Json {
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

    const object = value as Record<string, unknown> & { id?: string };
    // By tag as well as by class, as errors also come from other frames.
    const tag = classTag(value);
    if (value instanceof Error || /^(Error|DOMException)$/.test(tag)) {
      return copyMembers(
        object,
        path,
        ERROR_KEYS.filter((key) => key in value),
      );
    }
    // Old libraries put their own `toJSON` on dates, on arrays or on all objects.
    if (tag === 'Date') return Number.isNaN(Number(value)) ? null : (value as Date).toISOString();
    const hasToJson =
      !quiet && typeof object.toJSON === 'function' && object.toJSON !== Reflect.get([], 'toJSON');
    if (tag === 'URL' || hasToJson) return copy((value as URL).toJSON(), path);
    if (/^(Array|Map|Set|Headers|FormData|URLSearchParams)$/.test(tag))
      return copyItems(value as Iterable<unknown>, path);
    if (tag === 'Object') return copyMembers(object, path, []);
    // Other platform objects (nodes, buffers, windows) keep their state out of reach, or have far too much of it.
    return copy(describe?.(object, tag) ?? `[${tag}${object.id ? `#${object.id}` : ''}]`, path);
  }

  function copyItems(list: Iterable<unknown>, path: unknown[]): Json {
    const items: Json[] = [];
    for (const item of list) {
      if (allowance < 0) return [...items, '[more]'];
      items.push(member(() => item, path));
    }
    return items;
  }

  /** `standardKeys` are read even where they are inherited, hidden or getters. */
  function copyMembers(object: Record<string, unknown>, path: unknown[], standardKeys: string[]): Json {
    const entries: [string, Json][] = [];
    for (const key of new Set([...standardKeys, ...Object.keys(object)])) {
      if (allowance < 0) return Object.fromEntries([...entries, ['…', '[more]']]);
      const skip =
        quiet &&
        !standardKeys.includes(key) &&
        !('writable' in Object.getOwnPropertyDescriptor(object, key)!);
      entries.push([copyText(key), member(() => (skip ? '[getter]' : object[key]), path)]);
    }
    return Object.fromEntries(entries);
  }

  return member(() => root, []);
}
