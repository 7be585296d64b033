// Picks the value in one JSON response that fits an error's clue.
import type { Json } from '../../log/event.js';
import { parseJson } from '../../replay/parsed-request.js';
import type { Clue } from './error-clue.js';
import { childOf, isContainer, type Place } from './json-places.js';

export interface JsonResponse {
  url: string;
  places: Place[];
  /** The values that each shape has, here and in the other responses from the same route. */
  valuesByShape: Map<string, Json[]>;
  /** It came shortly before the failure. */
  isFresh: boolean;
  /** No other response came after it. */
  isLast: boolean;
}

export interface Fit {
  place: Place;
  reason: string;
}

type ValueClue = Extract<Clue, { path?: string[] }>;

/** A null that these are read from is far more often an element that was not found than data. */
export const DOM_MEMBER =
  /^(style|value|checked|class(List|Name)|dataset|focus|blur|click|current|getContext|textContent|children|remove)$|^(inner|offset|client|scroll|parent|query|append|insert|getBounding)|(Listener|Attribute|Child)$/;
const DATE_KEY = /(^|_)(date|time|timestamp|at)$|[a-z](Date|Time|At)$/;
const LIKE_JSON = /^\s*(\{\s*["']|\[\s*[{["'])/;
/** A minifier's names say nothing. */
const MIN_NAME_LENGTH = 3;

const has = (value: Json | undefined, member: string) => value != null && member in Object(value);
const isBuiltIn = (member: string) => [[], '', 0].some((sample) => has(sample, member));

/** The code names the value, as in `post.tags`. */
function byName({ kind, path = [], member = '' }: ValueClue, response: JsonResponse): Fit | undefined {
  const [name, owner] = [...path].reverse();
  if (!name) return undefined;
  const { places, url, valuesByShape } = response;
  const fit = (place: Place | undefined, what: string) =>
    place && { place, reason: `The code reads ${path.join('.')}, which is ${what} here.` };
  const named = places.filter(({ key }) => key === name);
  if (kind === 'null')
    return fit(
      named.find(({ value }) => value === null),
      'null',
    );
  if (kind === 'wrong-type') {
    const isWrong = ({ value }: Place) => isBuiltIn(member) && !has(value, member);
    return fit(named.find(isWrong), 'of another type');
  }
  if (/^\d+$/.test(name)) {
    const isShort = ({ key, value }: Place) => key === owner && Array.isArray(value) && !has(value, name);
    return fit(places.find(isShort), 'past the end of the list');
  }
  const isOwner = ({ key, parent, shape }: Place) =>
    valuesByShape.has(`${shape}/${name}`) ||
    (!!owner && owner.length >= MIN_NAME_LENGTH && (parent ? key === owner : url.includes(owner)));
  const lacking = places.find(
    (place) =>
      isContainer(place.value) && !Array.isArray(place.value) && !has(place.value, name) && isOwner(place),
  );
  return fit(lacking && childOf(lacking, name), 'missing');
}

/** The same member of other items, or of earlier responses, has what the code wanted. */
function byPeers({ kind, member }: ValueClue, { places, valuesByShape }: JsonResponse): Fit | undefined {
  if (!member) return undefined;
  const shapes = new Set<string>();
  for (const [shape, values] of valuesByShape)
    if (values.some((value) => has(value, member))) shapes.add(shape);
  const reason = `The code wants .${member} of a value. Others in this place have it, and this one does not.`;
  if (kind !== 'undefined') {
    const isOdd = ({ value }: Place) =>
      kind === 'null' ? value === null : value !== null && !has(value, member);
    const place = places.find((each) => shapes.has(each.shape) && isOdd(each));
    return place && { place, reason };
  }
  const keyByParent = new Map(
    [...shapes].map((shape) => [shape.replace(/\/[^/]*$/, ''), shape.split('/').pop()!]),
  );
  for (const place of places) {
    const key = keyByParent.get(place.shape);
    if (key && key !== '*' && isContainer(place.value) && !has(place.value, key))
      return { place: childOf(place, key), reason };
  }
}

function onlyNull({ kind, member = '' }: ValueClue, response: JsonResponse): Fit | undefined {
  const { places, valuesByShape, isFresh, isLast } = response;
  if (kind !== 'null' || !isFresh || !isLast || DOM_MEMBER.test(member)) return undefined;
  // Where other items have a value in that place, it is known not to be what the code wanted.
  const nulls = places.filter(
    ({ value, shape }) => value === null && valuesByShape.get(shape)!.every((peer) => peer === null),
  );
  if (new Set(nulls.map(({ shape }) => shape)).size !== 1) return undefined;
  return {
    place: nulls[0]!,
    reason: 'The code met a null, and this is the only one that fits in the last response.',
  };
}

/** PHP sends a list with gaps as an object, and a list that is encoded twice is a text. */
function listInDisguise(
  { kind, member = '' }: ValueClue,
  { places, isFresh }: JsonResponse,
): Fit | undefined {
  if (kind !== 'wrong-type' || !isFresh || !has([], member)) return undefined;
  function isDisguised({ value }: Place): boolean {
    if (has(value, member)) return false;
    if (typeof value === 'string') return value.startsWith('[') && Array.isArray(parseJson(value));
    const keys = isContainer(value) ? Object.keys(value) : [];
    return keys.length > 0 && keys.every((key) => /^\d+$/.test(key));
  }
  const place = places.find(isDisguised);
  return (
    place && { place, reason: `The code wants .${member} of a list. This looks like a list, and is not one.` }
  );
}

function brokenJson({ places, isFresh }: JsonResponse): Fit | undefined {
  const isBroken = ({ value }: Place) =>
    typeof value === 'string' && LIKE_JSON.test(value) && parseJson(value) === undefined;
  const place = isFresh ? places.find(isBroken) : undefined;
  return (
    place && { place, reason: 'The code could not parse JSON. This text begins like JSON, and is not valid.' }
  );
}

function byValue(clue: ValueClue, response: JsonResponse): Fit | undefined {
  const { path } = clue;
  // The result of a call, or a member whose name the response does not have, is not from this response.
  // A single name is a variable's, which says nothing of where its value came from.
  const isNameKnown = path && path.length !== 1;
  const named = byName(clue, response);
  if (named || isNameKnown) return named;
  return byPeers(clue, response) ?? onlyNull(clue, response) ?? listInDisguise(clue, response);
}

export function suspectValueIn(response: JsonResponse, clue: Clue): Fit | undefined {
  const { places } = response;
  switch (clue.kind) {
    case 'not-json':
      return brokenJson(response);
    case 'bad-date': {
      const place = places.find(
        ({ key, value }) =>
          DATE_KEY.test(String(key)) && typeof value === 'string' && Number.isNaN(Date.parse(value)),
      );
      return place && { place, reason: 'The code met an invalid date, and this text is not a date.' };
    }
    case 'quoted': {
      const place = places.find(({ value }) => typeof value === 'string' && clue.texts.includes(value));
      return place && { place, reason: 'The error quotes this value.' };
    }
    default:
      return byValue(clue, response);
  }
}
