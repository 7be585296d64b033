// Picks the value in one JSON response that fits an error's clue.
import type { Json } from '../../log/event.js';
import type { Clue } from './error-clue.js';
import { childOf, isContainer, type Place } from './json-places.js';

export interface JsonResponse {
  url: string;
  places: Place[];
  /** The values that each shape has, here and in the other responses from the same route. */
  valuesByShape: Map<string, Json[]>;
  /** It is the last response before the failure, and came shortly before it. */
  isFresh: boolean;
}

export interface Fit {
  place: Place;
  reason: string;
}

type ValueClue = Extract<Clue, { path?: string[] }>;

/** A null that these are read from is far more often an element that was not found than data. */
const DOM_MEMBER =
  /^(style|value|checked|class(List|Name)|dataset|focus|blur|click|current|getContext|textContent|children|remove)$|^(inner|offset|client|scroll|parent|query|append|insert|getBounding)|(Listener|Attribute|Child)$/;
const DATE_KEY = /(^|_)(date|time|timestamp|at)$|[a-z](Date|Time|At)$/;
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
  const { places, valuesByShape, isFresh } = response;
  if (kind !== 'null' || !isFresh || DOM_MEMBER.test(member)) return undefined;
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

function byValue(clue: ValueClue, response: JsonResponse): Fit | undefined {
  const { path } = clue;
  // The result of a call, or a member whose name the response does not have, is not from this response.
  const isNameKnown = path && (path.length !== 1 || clue.kind === 'wrong-type');
  const named = byName(clue, response);
  return named ?? (isNameKnown ? undefined : (byPeers(clue, response) ?? onlyNull(clue, response)));
}

export function suspectValueIn(response: JsonResponse, clue: Clue): Fit | undefined {
  const { places } = response;
  switch (clue.kind) {
    case 'not-json':
      return undefined;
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
