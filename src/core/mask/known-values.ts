import { MASK } from './span.js';

/** What comes before a whole value in a form, a path, a multipart field or JSON. React doubles a leading `$`. */
const VALUE_START = /^|[=/]|"\$?|%22|\r\n\r\n/.source;
/** In a message too, unless the value could be a literal of JSON, which has to stay valid. */
const WORD_START = /[\s'>]/.source;
const JSON_LITERAL = /^([\d.eE+-]+|true|false|null)$/;
/** A quotation mark with a colon after it ends a key, which stays. */
const VALUE_END = /(?=$|[&#/?\s'<,]|\\{0,7}"(?! ?:)|%22(?!%3A))/.source;

/** A value as it is written in JSON, by itself, in a form and in a URL. */
export function spellings(value: string): string[] {
  const inForm = new URLSearchParams({ value }).toString().slice('value='.length);
  // Through the form's spelling, as `encodeURIComponent` throws on half a character.
  const inUrl = encodeURIComponent(new URLSearchParams(`value=${inForm}`).get('value')!);
  return [JSON.stringify(value).slice(1, -1), value, inForm, inUrl];
}

/** Masks each of these values where it stands whole, whatever its name. */
export function knownValueMask(values: string[]): (text: string) => string {
  const patterns = values.map((value) => {
    const start = JSON_LITERAL.test(value) ? VALUE_START : `${VALUE_START}|${WORD_START}`;
    const escaped = spellings(value).map((text) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
    return new RegExp(`(${start})(?:${escaped.join('|')})${VALUE_END}`, 'g');
  });
  return (text) => {
    for (const pattern of patterns) text = text.replace(pattern, `$1${MASK}`);
    return text;
  };
}
