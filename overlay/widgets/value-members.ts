import { cutText } from '../../src/core/log/text.js';
import { attempt } from '../../src/browser/platform/attempt.js';
import { ExactNumber, ExactObject } from '../../src/core/json/exact-json.js';

const PREVIEW_MEMBERS = 5;
const PREVIEW_TEXT_LENGTH = 40;
/** Listing the keys of a huge array or buffer would freeze the page. */
const MAX_LISTED_ITEMS = 100_000;
/** Where server logs name an object's class. */
const CLASS_KEY = '__className';

type Member = [name: string, value: unknown];

/** A property that is read only when it is expanded, as reading may have effects. */
class Getter {
  constructor(readonly read: () => unknown) {}
}

class ItemRange {
  constructor(
    readonly list: ArrayLike<unknown>,
    readonly start: number,
    readonly end: number,
  ) {}
}

const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);

export const isExpandable = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !attempt(() => value instanceof ExactNumber);

export const isPromise = (value: object): value is Promise<unknown> =>
  !!attempt(() => value instanceof Promise);

/** A list that is too long to show whole is divided into ranges, which are read when they are expanded. */
function listItems(list: ArrayLike<unknown>, limit: number, start = 0, end = list.length): Member[] {
  if (end - start <= MAX_LISTED_ITEMS || limit < MAX_LISTED_ITEMS)
    return Array.from({ length: Math.min(end - start, limit) }, (_, index) => [
      `${start + index}`,
      list[start + index],
    ]);
  return Array.from({ length: Math.ceil((end - start) / MAX_LISTED_ITEMS) }, (_, index) => {
    const from = start + index * MAX_LISTED_ITEMS;
    const to = Math.min(from + MAX_LISTED_ITEMS, end);
    return [`[${from} … ${to - 1}]`, new ItemRange(list, from, to)];
  });
}

/** The getters of a class, which `for…in` leaves out. */
function inheritedGetters(value: object): string[] {
  const names: string[] = [];
  const parentOf = (child: object) => Object.getPrototypeOf(child) as object | null;
  for (let owner = parentOf(value); owner && parentOf(owner); owner = parentOf(owner)) {
    for (const [name, { get, enumerable }] of Object.entries(
      Object.getOwnPropertyDescriptors(owner) as Record<string, { get?: unknown; enumerable?: boolean }>,
    ))
      if (get && !enumerable) names.push(name);
  }
  return names;
}

function listMembers(value: object, limit: number): Member[] {
  if (value instanceof ExactObject) return value.members;
  if (value instanceof Getter) return [['value', attempt(value.read, (error) => error)]];
  if (value instanceof ItemRange) return listItems(value.list, limit, value.start, value.end);
  if (isList(value)) return listItems(value, limit);
  if (value instanceof ArrayBuffer) return listItems(new Uint8Array(value), limit);
  if (value instanceof DataView)
    return listItems(new Uint8Array(value.buffer, value.byteOffset, value.byteLength), limit);
  if (value instanceof Set) return listItems([...value], limit);
  if (value instanceof WeakMap || value instanceof WeakSet) return [['entries', 'hidden from scripts']];
  if ([Map, Headers, FormData, URLSearchParams].some((type) => value instanceof type)) {
    return Array.from(value as Iterable<[unknown, unknown]>, ([key, item], index) =>
      isExpandable(key)
        ? [`${index}`, { key, value: item }]
        : [typeof key === 'string' ? key : brief(key), item],
    );
  }
  const record = value as Record<string, unknown>;
  const names = new Set(Object.getOwnPropertyNames(value));
  // The browser's own objects keep their state in getters on their prototypes.
  for (const name in value) names.add(name);
  const getters = inheritedGetters(value).filter((name) => !names.has(name));
  for (const name of getters) names.add(name);
  names.delete(CLASS_KEY);
  return [...names].slice(0, limit).flatMap((name): Member[] => {
    const own = Object.getOwnPropertyDescriptor(value, name);
    if (getters.includes(name) || (own?.get && !(value instanceof Error || value instanceof Event)))
      return [[name, new Getter(() => record[name])]];
    const member = attempt(
      () => record[name],
      (error) => error,
    );
    const isNoise =
      !own &&
      (typeof member === 'function' || /^[A-Z_]+$/.test(name) || (member === null && name.startsWith('on')));
    return isNoise ? [] : [[name, member]];
  });
}

/** Live values can throw at any touch: revoked proxies, windows of other origins, getters. */
export const membersOf = (value: object, limit = MAX_LISTED_ITEMS): Member[] =>
  attempt(
    () => listMembers(value, limit),
    () => [],
  );

/** Such as `button#pay.primary`. */
export function describeElement(element: Element): string {
  const id = element.getAttribute('id');
  return (
    element.localName + (id ? `#${id}` : '') + Array.from(element.classList, (name) => `.${name}`).join('')
  );
}

/** What an object is, without its members. Empty for a plain one. */
function titleOf(value: object): string {
  if (value instanceof ExactObject) return '';
  if (value instanceof Getter) return '(getter)';
  if (value instanceof ItemRange) return `(${value.end - value.start} items)`;
  if (value instanceof ArrayBuffer) return `ArrayBuffer(${value.byteLength})`;
  if (isPromise(value)) return 'Promise {…}';
  if (value instanceof Element) return `<${describeElement(value)}>`;
  if (value instanceof Error || value instanceof Date || value instanceof RegExp || value instanceof URL)
    return String(value);
  const declared = (value as Record<string, unknown>)[CLASS_KEY];
  const name =
    typeof declared === 'string'
      ? declared
      : (Object.getPrototypeOf(value) as object | null)?.constructor.name;
  if (isList(value)) return `${name}(${value.length})`;
  return name === 'Object' ? '' : (name ?? '');
}

/** A value in a few characters. */
export function brief(value: unknown, maxLength = PREVIEW_TEXT_LENGTH): string {
  return attempt(
    () => {
      if (typeof value === 'string') return `"${cutText(value, maxLength)}"`;
      if (typeof value === 'function') return `ƒ ${value.name}()`;
      if (typeof value === 'bigint') return `${value}n`;
      if (value instanceof ExactNumber) return value.text;
      return isExpandable(value) ? cutText(titleOf(value), maxLength) || '{…}' : String(value);
    },
    () => '(unreadable)',
  );
}

/** An object on one line, with its first few members. */
export function preview(value: object): string {
  return attempt(
    () => {
      const title = titleOf(value);
      if (!/^[\w\\]*(\(\d+\))?$/.test(title)) return title;
      const members = membersOf(value, PREVIEW_MEMBERS + 1);
      const list = isList(value) || value instanceof Set || value instanceof ArrayBuffer;
      const parts = members
        .slice(0, PREVIEW_MEMBERS)
        .map(([name, member]) => (list ? '' : `${cutText(name, PREVIEW_TEXT_LENGTH)}: `) + brief(member));
      if (members.length > PREVIEW_MEMBERS) parts.push('…');
      return `${title} ${list ? `[${parts.join(', ')}]` : `{${parts.join(', ')}}`}`.trim();
    },
    () => '(unreadable)',
  );
}
