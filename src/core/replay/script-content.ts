// Anyone can upload a report, and pages put what they receive into the DOM. This file finds the script in such text.
import { bodyBytes } from '../http/body-bytes.js';
import { headerValue } from '../http/http-message.js';
import type { Body } from '../log/event.js';
import { parseJson, textOfBody } from './parsed-request.js';
import type { RecordedRequest } from './recording.js';

/** JSON strings may hold JSON in turn. Text that is nested more deeply counts as script. */
const MAX_NESTING = 8;
const JSON_STRING = /"(?:[^"\\]|\\.)*"/g;
const ACTIVE_TAG = /<(\/?)((?:[\w-]+:)?script|i?frame|object|embed|base)(?![\w:-])/gi;
const EVENT_HANDLER = /([\s/"'])(?!(?:online|onboarding)\s*=)(on[a-z]{3,}\s*=)/gi;
/** The attributes whose values htmx, Alpine, Vue, AngularJS, Knockout, Datastar and hyperscript evaluate. */
const DIRECTIVE_NAMES = [
  'hx-(?:on|vars)',
  'x-(?:data|init|on|bind|effect|html|text|show|if|for|model|id)',
  '(?:v|ng)-[a-z]',
  '[@:][a-z]{3}',
  'data-(?:on[-:]|bind\\b|script\\b)',
  '_(?=\\s*=)',
];
const DIRECTIVE = new RegExp(
  `([\\s/"'])((?:data-)?(?:${DIRECTIVE_NAMES.join('|')})[\\w:.-]{0,80}\\s*=)`,
  'gi',
);
/** Other htmx attributes are evaluated only with a `js:` prefix, or as the filter of a trigger. */
const HTMX_EXPRESSION =
  /([\s/"'])((?:data-)?hx-(?:[\w:-]{1,40}\s*=(?=[\s"']*(?:js|javascript):)|trigger\s*=(?=\s*(?:"[^"[]*|'[^'[]*|[^\s"'[]*)\[)))/gi;
const SCRIPT_SCHEME =
  /(?:java|vb)script:|data:(?:text\/html|\w+\/(?:x-)?(?:java|ecma)script|application\/xhtml)/gi;
const EMPTY_LINK = /=(["'])javascript:(?:void\(0\))?;?\1/gi;
const SCRIPT_TYPE = /(?:java|ecma|j)script|wasm/i;
const NAMED_ENTITIES = {
  colon: ':',
  tab: '\t',
  newline: '\n',
  lpar: '(',
  grave: '`',
  equals: '=',
  lsqb: '[',
  lbrack: '[',
};

const character = (code: number) => (code < 0x80 ? String.fromCharCode(code) : '?');

/** Undoes JSON's escapes in text that is not JSON as a whole, such as an event stream. */
const withoutEscapes = (text: string) =>
  text
    .replace(/\\+u([\da-f]{4})/gi, (_, hex: string) => character(parseInt(hex, 16)))
    .replace(/\\+([nrtf]?)/g, (_, space: string) => (space ? '\n' : ''));

/** Undoes the character references that a browser resolves in an attribute's value. */
const withoutEntities = (text: string) =>
  text
    .replace(/&#(x[\da-f]+|\d+);?/gi, (_, code: string) => character(Number(code.replace(/^x/i, '0x'))))
    .replace(/&(\w+);/g, (all, name: string) => {
      return Object.entries(NAMED_ENTITIES).find(([known]) => known === name.toLowerCase())?.[1] ?? all;
    });

function hasScriptUrl(text: string): boolean {
  // Browsers ignore tabs and line breaks inside a URL.
  const url = withoutEntities(text.replace(EMPTY_LINK, '')).replace(/[\t\n\r]/g, '');
  const start = url.search(SCRIPT_SCHEME);
  // A title such as "JavaScript: The Good Parts" has nothing that could call or assign.
  return start >= 0 && /^data|[(`=%]/i.test(url.slice(start));
}

function hasActiveMarkup(text: string): boolean {
  const has = (pattern: RegExp, where = text) => where.search(pattern) >= 0;
  const hasDirective =
    /<[a-z]/i.test(text) && (has(DIRECTIVE) || has(HTMX_EXPRESSION, withoutEntities(text)));
  return has(ACTIVE_TAG) || has(EVENT_HANDLER) || hasDirective || hasScriptUrl(text);
}

const isJson = (text: string) => /^\s*["[{]/.test(text) && parseJson(text) !== undefined;

/** The strings in JSON, or else the text itself. */
export function stringsIn(text: string, depth = 0): string[] {
  if (!isJson(text)) return [text];
  if (depth > MAX_NESTING) return ['<script>'];
  return (text.match(JSON_STRING) ?? []).flatMap((token) =>
    stringsIn(JSON.parse(token) as string, depth + 1),
  );
}

/** Whether a page would run script if it used this text, or a string in it, as HTML or as a URL. */
export const hasScript = (text: string): boolean =>
  stringsIn(text).some(
    (one) => hasActiveMarkup(one) || (one.includes('\\') && hasActiveMarkup(withoutEscapes(one))),
  );

function disable(text: string): string {
  if (!hasScript(text)) return text;
  if (isJson(text)) return text.replace(JSON_STRING, disableInToken);
  return text
    .replace(ACTIVE_TAG, '<$1template')
    .replace(EVENT_HANDLER, '$1disabled-$2')
    .replace(DIRECTIVE, '$1disabled-$2')
    .replace(HTMX_EXPRESSION, '$1disabled-$2')
    .replace(SCRIPT_SCHEME, 'about:blank#');
}

function disableInToken(token: string): string {
  const value = JSON.parse(token) as string;
  return hasScript(value) ? JSON.stringify(disable(value)) : token;
}

/** The text with its script disabled, or undefined if that is not possible. Text without script is unchanged. */
export function withoutScript(text: string): string | undefined {
  if (!hasScript(text)) return text;
  const disabled = disable(text);
  return hasScript(disabled) ? undefined : disabled;
}

/** A body as a page could read it. Dropping the zero bytes makes UTF-16 readable too. */
export const readableText = (body: Body | undefined): string =>
  body?.kind === 'bytes' ? new TextDecoder().decode(bodyBytes(body).filter(Boolean)) : textOfBody(body);

/** Whether the response is a program as a whole. jQuery and Rails run such a response without being asked to. */
export function isScriptFile({ url, responseHeaders = [], responseBody }: RecordedRequest): boolean {
  const types = responseHeaders.filter(([name]) => name.toLowerCase() === 'content-type');
  const isLabelled = SCRIPT_TYPE.test(String(types)) || /^[^?#]*\.(?:[cm]?js|wasm)(?:[?#]|$)/i.test(url);
  const text = readableText(responseBody);
  // Some servers label JSON as JavaScript.
  return (
    (isLabelled && !!text && !isJson(text)) || (responseBody?.kind === 'bytes' && text.startsWith('asm'))
  );
}

/** All the text that the page receives from a recorded request. */
export const receivedTexts = ({
  responseBody,
  responseHeaders = [],
  frames = [],
}: RecordedRequest): string[] => [
  readableText(responseBody),
  ...responseHeaders.map(([, value]) => value),
  ...frames.filter(({ type }) => type !== 'sent').map(({ body }) => readableText(body)),
];

/** A call, or an assignment to a global, which a page that uses `eval` would run. */
const CODE = /[\w$\])][(`]|\b(?:window|document|location|globalThis|self|top)\b[^\s=]{0,80}\s*=[^=]/;

/** Whether a replay of the request could make the page run code from the report. */
export function mayRunCode(recorded: RecordedRequest): boolean {
  const { responseBody, responseHeaders = [], frames = [] } = recorded;
  const isMarkup = /html|xml/.test(headerValue(responseHeaders, 'content-type') ?? '');
  const bodies = [responseBody, ...frames.map(({ body }) => body)].map(textOfBody);
  const isCode = (text: string) => !(isMarkup && /^\s*</.test(text)) && CODE.test(text);
  return (
    isScriptFile(recorded) ||
    receivedTexts(recorded).some(hasScript) ||
    bodies.flatMap((text) => stringsIn(text)).some(isCode)
  );
}
