// Values that are secret by their name, in text that is not JSON.
import { secretAt, type Detector, type Finder, type Finding, type Scan } from './detector.js';
import { codeRole, isSecret, isValidationMessage, labelledRole, MAY_BE_SECRET, type Role } from './roles.js';
import type { SecretNames } from './secret-names.js';
import { closingQuote, indexOrEnd, MASK, matchAt, QUOTED_MASK, shifted, textBefore } from './span.js';
import { searchesFor } from './word-search.js';

const MAX_NAME_LENGTH = 100;
/** How far from a value its label, or a sign of its flow, may be. */
const NEARBY = 150;

const NAME_END = /[^\w.$%+[\]\x80-\uffff-]/g;
/** The first word of a name of two. */
const QUALIFIER =
  /\b(api|access|private|card|security|verification|unexpected|page|account|bank|passport|national|tax) $/i;
const SEPARATOR = /(?::|=>?)[ \t+]{0,40}/y;
/** The rest of an operator, JSON (which has its own detector), or a mark that a parser did not expect. */
const NO_VALUE = /=[ =]|\{\s{0,200}"|\[\s{0,200}\{?"|[^\w\s"'[{]{1,2}(?:\s|$)/y;
/** After a colon: the rest of `::`, a GraphQL variable, or a position in a file. */
const NO_VALUE_AFTER_COLON = /:|\$[a-z]{1,40}[,)]|\d{1,7}:\d/iy;
/** A word that does not end the value. */
const SCHEME = /(?:basic|bearer|digest|token) (?=\S)|\[masked\]|/iy;

/** A stack frame's position and a sentence's punctuation are not part of the value before them. */
const WORD_END = /(?::\d{1,7}:\d{1,7})?[;,)'}]{0,3}(?:[\s"]|$)|<\/|;\w{1,30}=|&|\\{1,7}(?:["nr]|u002[26])/g;
const QUERY_VALUE_END = /* @__PURE__ */ new RegExp(`${WORD_END.source}|#`, 'g');

/** An error's name and the like, where a message goes on after a colon. */
const ERROR_MESSAGE = /^([A-Z][a-z]+ ?){0,3}Error\b|^(not|\d\d?) [a-z]{3}/;
/** A log line's topic, or what could not be done: the words after the colon are then a message, not a value. */
const TOPIC =
  /(^|\W)(auth|authentication|session|(failed to|unable to|could not|cannot|error) (\w+ ){1,2}\w+|(invalid|expired|missing|bad|revoked) (\w+ ){0,2}(token|credentials))$/i;
const SENTENCE = /^[A-Za-z][a-z]+ [A-Za-z][a-z]*\b/;

const LABEL = /(?:name|key|label|field|id|type)["'\]]? ?[:=>] ?["']?([^"'<>&,\s]+)/gi;
/** What ends the record before a value's own: a brace, a tag, a YAML item or another value. */
const EARLIER_RECORDS = /^[^]*(?:[{}]|<\w+ |\n *- |value\W(?!$))/i;
const REST_OF_RECORD = /^<value>[^<]*<\/value>\s*<\w+>[^<]*|^[^<>{}\n]*[>}]/;

/** The role of a `value` or `content` at `index`, from a label before it, or after it in the same tag or braces. */
function roleByLabel({ text, names }: Scan, index: number): Role {
  const before = textBefore(text, index, NEARBY).replace(EARLIER_RECORDS, '');
  const after = REST_OF_RECORD.exec(text.slice(index, index + NEARBY)) ?? [];
  const labels = [...[before, ...after].join(' ').matchAll(LABEL)].map(([, label]) => label);
  return labelledRole(names, labels);
}

interface Name {
  text: string;
  start: number;
  isQuoted: boolean;
}

function nameStart(text: string, end: number): number {
  let start = end;
  while (start > 0 && end - start < MAX_NAME_LENGTH && !matchAt(NAME_END, text[start - 1]!, 0)) start--;
  return start;
}

function nameBefore(text: string, separator: number): Name {
  let end = text[separator - 1] === ' ' ? separator - 1 : separator;
  const isQuoted = text[end - 1] === '"' || text[end - 1] === "'";
  if (isQuoted) end--;
  let start = nameStart(text, end);
  if (text[start - 1] === ' ') start -= QUALIFIER.exec(textBefore(text, start, 16))?.[0].length ?? 0;
  return { text: text.slice(start, end), start, isQuoted };
}

/** Finds no value, but the words that may name a secret: the detectors that go by names all need one. */
export function suspectNames(names: SecretNames): Finder {
  const searches = searchesFor(names.stems.split('|'));
  return ({ text }, spans) => {
    for (const search of searches) {
      let index = search(text, 0);
      while (index >= 0) {
        const start = nameStart(text, index);
        const end = indexOrEnd(NAME_END, text, index + 1);
        const mayGoOn = text[start - 1] === ' ' || text[end] === ' ' || end - start > MAX_NAME_LENGTH;
        if (mayGoOn || MAY_BE_SECRET.includes(names.roleOf(text.slice(start, end))))
          spans.push({ start, end });
        index = search(text, end);
      }
    }
  };
}

/** Just past the bracket that closes the one at `start`; in text that was cut short, the end. */
function bracketsEnd(text: string, start: number): number {
  let depth = 0;
  for (let index = start; index < text.length; index++) {
    const character = text[index]!;
    if (character === '"' || character === "'") index = closingQuote(text, index);
    if (character === '[' || character === '{') depth++;
    if (character === ']' || character === '}') depth--;
    if (!depth) return index + 1;
  }
  return text.length;
}

/** The value after the separator at `index`, in whatever syntax surrounds it. */
function valueAfter(text: string, name: Name, index: number): Finding | undefined {
  const separator = matchAt(SEPARATOR, text, index)![0];
  const start = index + separator.length;
  const opening = text.slice(start, start + MASK.length);
  const before = textBefore(text, name.start, 20);
  const upTo = (end: RegExp, replacement?: string) =>
    secretAt(start, indexOrEnd(end, text, start + matchAt(SCHEME, text, start)![0].length), replacement);

  if (text[index] === '=' && /[?&#]$/.test(before)) {
    // What follows an empty value, a space or the quotation mark around the URL, is not the value.
    if (separator.includes(' ') || /^["']([\s,>}\]]|$)/.test(opening)) return undefined;
    if (!/^["']/.test(opening)) return upTo(QUERY_VALUE_END);
  }
  if (matchAt(NO_VALUE, text, start)) return undefined;
  if (/^["']/.test(opening)) return secretAt(start + 1, closingQuote(text, start));
  if (text[index] === '=') return upTo(WORD_END);

  const replacement = name.isQuoted ? QUOTED_MASK : MASK;
  if (/^[[{]/.test(opening) && opening !== MASK)
    return secretAt(start, bracketsEnd(text, start), replacement);
  if (name.isQuoted) return upTo(/[\s,}\]"]/g, replacement);
  // A host and its port, a file and its line, or the type of a GraphQL variable.
  if (before.endsWith('/') || name.text.startsWith('$') || matchAt(NO_VALUE_AFTER_COLON, text, start))
    return undefined;
  const rest = text.slice(start, start + NEARBY);
  const isSentence =
    SENTENCE.test(rest) && !matchAt(SCHEME, text, start)![0] && TOPIC.test(textBefore(text, index, 60));
  if (isValidationMessage(rest) || ERROR_MESSAGE.test(rest) || isSentence) return undefined;
  const isHeaderLine = /(^|\n) *$/.test(before);
  return upTo(isHeaderLine ? /[\r\n]/g : WORD_END);
}

/** Keeps a finding only if its value is secret in this role. Any other value is searched by itself. */
function judged(scan: Scan, finding: Finding | undefined, role: Role): Finding | undefined {
  const [span] = finding?.secrets ?? [];
  if (!span) return undefined;
  const { text } = scan;
  const { start, end } = span;
  const value = text.slice(start, end);
  const nearby = textBefore(text, start, NEARBY) + text.slice(end, end + NEARBY);
  if (isSecret(value, role === 'code' ? codeRole(value, nearby) : role)) return finding;
  return { secrets: shifted(scan.searchNested(value), start), end };
}

/** `name=value` and `name: value`: queries, forms, headers, attributes, connection strings and messages. */
export const assignment: Detector = {
  // Not the colons of a time or a URL's scheme.
  hint: /=|:(?!\d\d[:.Z]|\/\/)/,
  find(scan, index) {
    const name = nameBefore(scan.text, index);
    let role = scan.names.roleOf(name.text);
    if (role === 'value' || name.text === 'content') role = roleByLabel(scan, name.start);
    return MAY_BE_SECRET.includes(role) ? judged(scan, valueAfter(scan.text, name, index), role) : undefined;
  },
};

const OPENING_TAG = /<([\w:.-]{1,100})(\s[^<>]{0,300}[^<>/])?\s?>/y;

/** `<password>…</password>`, and `<param name="password">…</param>`. */
export const element: Detector = {
  hint: /<[a-z]/,
  find(scan, index) {
    const { text, names } = scan;
    const [opening, tag = '', attributes = ''] = matchAt(OPENING_TAG, text, index) ?? [];
    if (!opening) return undefined;
    const start = index + opening.length;
    if (names.has(tag)) {
      const end = text.indexOf(`</${tag}`, start);
      return secretAt(start, end < 0 ? text.length : end);
    }
    const isLabelled =
      names.roleOf(tag) === 'value'
        ? roleByLabel(scan, index) !== 'plain'
        : !/^(input|meta|form|a)$/i.test(tag) &&
          names.has(/\b(?:name|key)=["']([^"']*)/i.exec(attributes)?.[1] ?? '');
    return isLabelled ? secretAt(start, indexOrEnd(/<\//g, text, start)) : undefined;
  },
};

const FIELD_HEAD = /; name="([^"]{1,100})"\r\n(?:.{1,80}\r\n)?\r\n/y;

export const multipartField: Detector = {
  hint: /; name="/,
  find(scan, index) {
    const [head, name = ''] = matchAt(FIELD_HEAD, scan.text, index) ?? [];
    const role = scan.names.roleOf(name);
    if (!head || !MAY_BE_SECRET.includes(role)) return undefined;
    const start = index + head.length;
    return judged(scan, secretAt(start, indexOrEnd(/\r\n--/g, scan.text, start)), role);
  },
};
