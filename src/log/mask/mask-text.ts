import { isCardNumber } from './card-number.js';
import { ANY_ESCAPE, JSON_ESCAPE, throughEscapes } from './escape-layer.js';
import type { SecretNames } from './secret-names.js';
import { MASK, matchAt, QUOTED_MASK, type Span } from './span.js';
import { closingIndex, valueSpan } from './value-span.js';

export { MASK };

/** JSON in a string in a query in a string is three layers of escapes deep. */
const MAX_LAYERS = 6;
const MAX_NAME_PREFIX_LENGTH = 64;
const MAX_REMEMBERED_LENGTH = 40;
const MAX_REMEMBERED = 1000;

const NAME_CHARACTER = /[\w.$%[\]\x80-\uffff-]/;
const JSON_START = /^\s*(\{\s*"|\[[\s[]*(["{\d\]-]|null|true|false))/;
/** Groups: the last of a run of escapes, a bearer token, the rest of a JWT, a URL's user info, and what may be a card number. */
const UNNAMED =
  /(%[\da-f]{2}|\\(?:u00|[^u/])|&[a-z]{2,4};){1,99}|bearer[ +]{1,9}(?!(?:tokens?|auth[a-z]*|realm|error|of)\b(?!-))([\w.~+/=-]{3,})|eyJ[\w-]+((?:\.\.?[\w-]+)*)|:\\?\/\\?\/([^\s/?#"\\<]{1,500})@|\b([2-6]\d{3}([ +-]?)(?:\d{4}\6\d{4}\6\d{4}|\d{6}\6\d{4,5}|\d{9}(?:\d{6})?))\b/;

/**
 * Masks secrets in text of any syntax, whole or cut short, and leaves every other character as it is. One pattern
 * finds the places worth a look, so text with nothing in it costs a single pass.
 */
export function createTextMask(names: SecretNames): (text: string) => string {
  const candidate = new RegExp(
    `${UNNAMED.source}|(?:${names.stems})${NAME_CHARACTER.source}{0,40}(?: key| number)?(?=["'>]| ?[:=]| [\\w:]{1,20}=)`,
    'gi',
  );

  function findSpans(text: string, layer: number): Span[] {
    let spans: Span[] = [];
    let match = layer <= MAX_LAYERS && matchAt(candidate, text, 0);
    if (!match) return spans;
    // In JSON each string is searched by itself, so that no span reaches out of one.
    const isJson = JSON_START.test(text);
    let stringStart = isJson ? 0 : Infinity;
    let stringEnd = stringStart - 1;
    let hasEscapes = false;
    let done = 0;

    while (match) {
      const [found, escape, bearer, jwtRest, userInfo, digits] = match;
      let start: number = match.index;
      let end: number = start + found.length;
      let span: Span | undefined;
      while (stringEnd < start) {
        stringStart = text.indexOf('"', stringEnd + 1) + 1 || Infinity;
        stringEnd = closingIndex(text, stringStart - 1);
      }
      if (start >= stringStart) {
        let content = '';
        const inner = throughEscapes(text.slice(stringStart, (end = stringEnd)), JSON_ESCAPE, (plain) =>
          findSpans((content = plain), layer + 1),
        );
        for (const [from, to, replacement] of inner)
          spans.push([stringStart + from, stringStart + to, replacement]);
        if (names.has(content)) span = valueSpan(text, stringStart, end);
      } else if (escape) hasEscapes = true;
      else if (bearer) span = [end - bearer.length, end];
      else if (jwtRest) span = [start, end];
      else if (userInfo) span = [end - 1 - userInfo.length, end - 1];
      else if (!digits) {
        const limit = Math.max(done, start - MAX_NAME_PREFIX_LENGTH);
        while (start > limit && NAME_CHARACTER.test(text[start - 1]!)) start--;
        const firstWord =
          text[start - 1] === ' ' && /(api|access|private) $/i.exec(text.slice(start - 8, start));
        if (names.has((firstWord || [''])[0] + text.slice(start, end))) span = valueSpan(text, start, end);
      } else if (
        isCardNumber(digits) &&
        !/\d\.|\.\d/.test(text.slice(start - 2, start) + ' ' + text.slice(end, end + 2))
      ) {
        span = [start, end, isJson ? QUOTED_MASK : MASK];
      } else end = start + 1;

      if (span && span[1] > span[0]) {
        spans.push(span);
        end = done = span[1];
      }
      match = matchAt(candidate, text, end);
    }

    if (hasEscapes) {
      // Where both readings find a value, this layer knows best where it ends.
      let next = 0;
      const deeper = throughEscapes(text, ANY_ESCAPE, (plain) =>
        plain === text ? [] : findSpans(plain, layer + 1),
      ).filter(([start]) => {
        while (spans[next] && spans[next]![1] < start) next++;
        return !spans[next] || spans[next]![0] > start;
      });
      spans = spans.concat(deeper).sort((a, b) => a[0] - b[0]);
    }
    return spans;
  }

  /** Header names, keys and the like recur in every event. */
  const harmless = new Set<string>();
  return (text) => {
    const isShort = text.length <= MAX_REMEMBERED_LENGTH;
    if (isShort && harmless.has(text)) return text;
    let masked = '';
    let kept = 0;
    for (const [start, end, replacement = MASK] of findSpans(text, 0)) {
      if (start >= kept) masked += text.slice(kept, start) + replacement;
      kept = Math.max(kept, end);
    }
    if (isShort && !masked && harmless.add(text).size > MAX_REMEMBERED) harmless.clear();
    return masked + text.slice(kept);
  };
}
