import type { Json } from '../../log/event.js';
import { cutText } from '../../log/text.js';

const MAX_PLACES = 20_000;
const MAX_DEPTH = 20;
const NEIGHBOURS = 3;
const MAX_LINE_LENGTH = 60;

/** A value in a JSON document. One that is missing from its parent has no `value`. */
export interface Place {
  value?: Json;
  key?: string | number;
  parent?: Place;
  /** Its path without the indexes, which the same member of each item of a list shares. */
  shape: string;
}

export const isContainer = (value: unknown): value is Record<string, Json> =>
  typeof value === 'object' && value !== null;

export const childOf = (parent: Place, key: string | number, value?: Json): Place => ({
  value,
  key,
  parent,
  shape: `${parent.shape}/${typeof key === 'number' ? '*' : key}`,
});

/** The values of a document, the outer ones first. */
export function placesIn(document: Json): Place[] {
  const places: Place[] = [{ value: document, shape: '' }];
  for (const place of places) {
    const { value, shape } = place;
    if (!isContainer(value) || shape.split('/').length > MAX_DEPTH) continue;
    for (const key of Object.keys(value).slice(0, MAX_PLACES - places.length))
      places.push(childOf(place, Array.isArray(value) ? Number(key) : key, value[key]));
  }
  return places;
}

/** Such as `posts[2].tags`. Empty for the whole document. */
export function pathTo({ parent, key }: Place): string {
  if (!parent) return '';
  const before = pathTo(parent);
  return typeof key === 'number' ? `${before}[${key}]` : `${before && `${before}.`}${key}`;
}

/** The value among its nearest neighbours, as lines of JSON, and which line it is on. */
export function linesAround({ parent, key, value }: Place): { lines: string[]; marked: number } {
  const short = (shown: unknown) => cutText(JSON.stringify(shown) ?? '(missing)', MAX_LINE_LENGTH);
  if (!parent || !isContainer(parent.value)) return { lines: [short(value)], marked: 0 };
  const members = parent.value;
  const isList = Array.isArray(members);
  const keys = [...new Set([...Object.keys(members), String(key)])];
  const index = keys.indexOf(String(key));
  const [first, end] = [Math.max(0, index - NEIGHBOURS), index + NEIGHBOURS + 1];
  const shown = keys.slice(first, end).map((name, offset) => {
    const text = `${isList ? '' : `${short(name)}: `}${short(members[name])}`;
    const line = first + offset === index ? text : cutText(text, MAX_LINE_LENGTH);
    return `  ${line}${first + offset < keys.length - 1 ? ',' : ''}`;
  });
  const head = [isList ? '[' : '{', ...(first > 0 ? ['  …'] : [])];
  const tail = [...(end < keys.length ? ['  …'] : []), isList ? ']' : '}'];
  return { lines: [...head, ...shown, ...tail], marked: head.length + index - first };
}
