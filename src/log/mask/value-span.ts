import { MASK, matchAt, QUOTED_MASK, type Span } from './span.js';

// Every repeat in these patterns is either bounded or consumed once it has matched, which keeps a scan linear.

/** From the end of a name to its value. Groups: the name's closing quote, and the separator. */
const SEPARATOR = /(["']?)[\s+]{0,40}(:|=>?)[\s+]{0,40}/y;
/** The same where the name is itself a value: `name="…" value=`, `"name": "…", "value":`, a multipart field. */
const FIELD_REST =
  /(["'])(?:(?:[^<>{}"]|"[^"\\]{0,40}"){0,40}?(?:"value"|\b(?:value|content)'?) ?([:=]) ?|(\r\n(?:.{1,80}\r\n)?\r\n)|(>))/y;
const FIELD_START = /(name|key|id)["']? ?[:=] ?["']$/i;
/** The rest of `["name", "value"]`, as headers and maps are written, up to the value. */
const PAIR_REST = /", ?"(?=[^"\\]*(?:\\.[^"\\]*)*(?:" ?]|$))/y;
const TAG_REST = /(?:\s[^<>]{0,300}[^<>/])?\s?>/y;
/** A flag, or the rest of an operator. */
const NOT_A_SECRET = /(?:true|false|null|undefined)(?![^\s,;&"}\]])|=[ =]/iy;
/** A word that does not end the value. */
const SCHEME = /(?:basic|bearer|digest|token) (?=\S)|\[masked\]|/iy;

/** A stack frame's position and a sentence's punctuation are not part of the value before them. */
const WORD_END = /(?::\d{1,7}:\d{1,7})?[;,)'}]{0,3}(?:[\s"]|$)|<\/|;\w{1,30}=|&|\\{1,7}(?:["nr]|u002[26])/g;
const QUERY_VALUE_END = /* @__PURE__ */ new RegExp(`${WORD_END.source}|#`, 'g');
const STRUCTURE = /\\[^]|["'[\]{}]/g;

/** Where the string, object or array at `start` closes; in text that was cut short, the end. */
export function closingIndex(text: string, start: number): number {
  let quote = '';
  let depth = 0;
  for (let mark = matchAt(STRUCTURE, text, start); mark; mark = STRUCTURE.exec(text)) {
    const [character] = mark;
    if (quote) quote = character === quote ? '' : quote;
    else if (character === '"' || character === "'") quote = character;
    else depth += +'[{'.includes(character) - +']}'.includes(character);
    if (!quote && !depth) return mark.index;
  }
  return text.length;
}

/** The value that belongs to the name from `nameStart` to `nameEnd`, in whatever syntax surrounds it. */
export function valueSpan(text: string, nameStart: number, nameEnd: number): Span | undefined {
  const before = text.slice(Math.max(0, nameStart - 20), nameStart);
  const tag = /<(\w+:)?$/.exec(before);
  if (tag && matchAt(TAG_REST, text, nameEnd)) {
    const end = text.indexOf(`</${tag[1] ?? ''}${text.slice(nameStart, nameEnd)}`, nameEnd);
    return [TAG_REST.lastIndex, end < 0 ? text.length : end];
  }
  if (before.endsWith('["') && matchAt(PAIR_REST, text, nameEnd)) {
    return [PAIR_REST.lastIndex, closingIndex(text, PAIR_REST.lastIndex - 1)];
  }
  const after =
    matchAt(SEPARATOR, text, nameEnd) ?? (FIELD_START.test(before) && matchAt(FIELD_REST, text, nameEnd));
  if (!after) return;
  const [gap, quoted, separator, multipart, element] = after;
  const start = nameEnd + gap.length;
  const upTo = (end: RegExp, replacement?: string): Span => [
    start,
    matchAt(end, text, start + matchAt(SCHEME, text, start)![0].length)!.index,
    replacement,
  ];
  if (multipart) return upTo(/\r\n--|$/g);
  if (element) return upTo(/<\/|$/g);
  if (matchAt(NOT_A_SECRET, text, start)) return;

  const opening = text.slice(start, start + MASK.length);
  const isJson = quoted && separator !== '=';
  const replacement = isJson ? QUOTED_MASK : MASK;
  if (/[?&#]$/.test(before) && separator === '=') {
    // What follows an empty value, a space or the quotation mark around the URL, is not the value.
    if (/\s/.test(gap) || /^["']([\s,>}\]]|$)/.test(opening)) return;
    if (!/^["']/.test(opening)) return upTo(QUERY_VALUE_END);
  }
  if (/^["']/.test(opening)) return [start + 1, closingIndex(text, start)];
  if (/^[[{]/.test(opening) && opening !== MASK && separator !== '=') {
    return [start, Math.min(closingIndex(text, start) + 1, text.length), replacement];
  }
  if (isJson) return upTo(/[\s,}\]"]|$/g, replacement);
  if (separator === ':') {
    // A host and its port, a file and its line, a URL's scheme, or a GraphQL variable.
    if (before.endsWith('/') || text[nameStart] === '$' || matchAt(/\/\/|\$[a-z]+[,)]/iy, text, start))
      return;
    if (/(^|\n) *$/.test(before)) return upTo(/[\r\n]|$/g);
  }
  return upTo(WORD_END);
}
