import { joined, type Finder, type Scan } from './detector.js';
import { ANY_ESCAPE, escape, suspectEscape, unescaped } from './escape-layer.js';
import { json } from './json-detector.js';
import { LONG_WORD, longKeys } from './long-keys.js';
import { assignment, element, multipartField, suspectNames } from './name-detectors.js';
import type { SecretNames } from './secret-names.js';
import {
  basicCredentials,
  bearerToken,
  cardNumber,
  iban,
  jwt,
  privateKey,
  spokenSecret,
  userInfo,
} from './shape-detectors.js';
import { byStart, MASK, touches, type Span } from './span.js';

export { MASK };

const BY_SHAPE = [userInfo, bearerToken, basicCredentials, jwt, privateKey, spokenSecret, iban, cardNumber];
const BY_NAME = [json, assignment, element, multipartField];

/** JSON in a string in a query in a string is three layers deep. */
const MAX_LAYERS = 6;
const MAX_SHORT_LENGTH = 200;
const MAX_REMEMBERED_LENGTH = 40;
const MAX_REMEMBERED = 1000;

const NOTHING: Span[] = [];

function findAll(scan: Scan, finders: Finder[]): Span[] {
  const spans: Span[] = [];
  for (const find of finders) find(scan, spans);
  return spans.sort(byStart);
}

function withMasks(text: string, secrets: Span[]): string {
  let masked = '';
  let copied = 0;
  for (const { start, end, replacement = MASK } of secrets) {
    if (start >= copied) masked += text.slice(copied, start) + replacement;
    copied = Math.max(copied, end);
  }
  return masked + text.slice(copied);
}

/** Masks secrets in text of any syntax, whole or cut short, and leaves every other character as it is. */
export function createTextMask(names: SecretNames): (text: string) => string {
  const finders = [joined([...BY_SHAPE, ...BY_NAME, escape]), longKeys];
  const suspectFinders = [suspectNames(names), joined(BY_SHAPE), joined([suspectEscape]), longKeys];

  /** Matches wherever any of those could find a suspect. Most short texts, such as URLs, need no more than this. */
  const mayHaveSuspect = new RegExp(
    [names.stems, LONG_WORD.source, ...[...BY_SHAPE, escape].map(({ hint }) => hint.source)].join('|'),
    'i',
  );

  /** The secrets in the text, in order. */
  function search(text: string, layer: number): Span[] {
    if (layer > MAX_LAYERS || (text.length < MAX_SHORT_LENGTH && !mayHaveSuspect.test(text))) return NOTHING;
    const scan: Scan = {
      text,
      names,
      suspects: NOTHING,
      hasEscapes: false,
      searchNested: (nested) => search(nested, layer + 1),
    };
    // Most text has no secret's name or shape in it, and a pass that ignores its syntax is enough to tell.
    scan.suspects = findAll(scan, suspectFinders);
    if (!scan.suspects.length) return NOTHING;
    const secrets = findAll(scan, finders);
    if (!scan.hasEscapes) return secrets;

    // Where both readings find a value, the outer one knows best where it ends.
    const { plain, toWritten } = unescaped(text, ANY_ESCAPE);
    const deeper = toWritten(scan.searchNested(plain)).filter(({ start }) => !touches(secrets, start, start));
    return [...secrets, ...deeper].sort(byStart);
  }

  /** Header names, keys and the like recur in every event. */
  const harmless = new Set<string>();
  return (text) => {
    const isShort = text.length <= MAX_REMEMBERED_LENGTH;
    if (isShort && harmless.has(text)) return text;
    const secrets = search(text, 0);
    if (secrets.length) return withMasks(text, secrets);
    if (harmless.size > MAX_REMEMBERED) harmless.clear();
    if (isShort) harmless.add(text);
    return text;
  };
}
