import type { Header } from '../../../src/core/log/event.js';
import { bodyBytes } from '../../../src/core/http/body-bytes.js';
import type { RepeatableRequest } from '../../../src/core/http/repeatable-request.js';
import { contentKind } from '../../platform/content-kind.js';
import { bodyText } from '../../platform/body-text.js';
import { parseHeaderLines, toHeaderLines } from '../../../src/core/http/header-lines.js';
import { MASK } from '../../state/record/mask.js';

/** How far before a mask its name is looked for. */
const NAME_WINDOW = 80;

/** A request's editable texts: `method`, `url`, `headers`, then `body` or a multipart form's `field 0`, `field 1`, … */
export type Draft = Record<string, string> & Record<'method' | 'url' | 'headers', string>;

interface MaskedValue {
  /** It stays the same while masks of other names are added or deleted. */
  id: string;
  label: string;
  part: string;
  /** It is a whole JSON string. The record does not say whether that was a number before it was masked. */
  mayBeNumber: boolean;
}

/** What was entered for each masked value and each file. */
export type EnteredValues = Record<string, string | File>;

export const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?$/;

export const fieldPart = (index: number): string => `field ${index}`;

export function toDraft({ method, url, headers, body }: RepeatableRequest): Draft {
  const draft: Draft = { method, url, headers: toHeaderLines(headers) };
  if (body?.kind === 'form') {
    body.fields.forEach(([, value], index) => {
      if (typeof value === 'string') draft[fieldPart(index)] = value;
    });
  } else if (body?.kind !== 'bytes') {
    draft.body = bodyText(body);
  }
  return draft;
}

function bodyKind({ body = '', headers }: Draft): string | undefined {
  return /^\s*(\{|\[\s*["{])/.test(body) ? 'json' : contentKind(/^content-type:\s*(.*)/im.exec(headers)?.[1]);
}

/** Each mask in the draft, called by the name that stands before it. */
export function maskedValues(draft: Draft, { body }: RepeatableRequest): MaskedValue[] {
  return Object.entries(draft).flatMap(([part, text]) => {
    const field = body?.kind === 'form' && body.fields.find((_, place) => part === fieldPart(place));
    const pieces = text.split(MASK);
    const names = pieces.slice(0, -1).map((before) => {
      const near = before.slice(-NAME_WINDOW);
      if (field) return field[0];
      return part === 'headers' ? /^[^:]*/.exec(near.split('\n').pop()!)![0] : near.match(/[\w.-]+/g)?.pop();
    });
    return names.map((name, index) => {
      // When one of several masks with the same name is deleted, nothing says which, so all are asked for again.
      const count = (among: typeof names) => among.filter((other) => other === name).length;
      const isQuoted =
        /[:,[]\s*"$/.test(pieces[index]!.slice(-NAME_WINDOW)) && pieces[index + 1]!.startsWith('"');
      return {
        id: `${part} ${name} ${count(names.slice(0, index))} of ${count(names)}`,
        label: `${name || 'value'} (${field ? 'form' : part})`,
        part,
        mayBeNumber: part === 'body' && isQuoted && bodyKind(draft) === 'json',
      };
    });
  });
}

/** The names of the headers that the browser sets itself, and would silently drop. */
export function refusedHeaders(headers: Header[]): string[] {
  const isAllowed = (header: Header) =>
    new Request('http://localhost/', { headers: [header] }).headers.has(header[0]);
  return headers.filter((header) => !isAllowed(header)).map(([name]) => name);
}

const escapeJson = (value: string) => JSON.stringify(value).slice(1, -1);
const escapeXml = (value: string) =>
  value.replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** The arguments for `fetch`, with each mask replaced by its entered value, escaped for the place where it stands. */
export function toFetchArguments(
  draft: Draft,
  original: RepeatableRequest,
  entered: EnteredValues,
  numberIds: string[] = [],
): [string, RequestInit & { headers: Header[] }] {
  const masked = maskedValues(draft, original);

  function fill(part: string, escape = (value: string) => value): string {
    const [start = '', ...rest] = draft[part]!.split(MASK);
    let text = start;
    for (const { id, mayBeNumber } of masked.filter((mask) => mask.part === part)) {
      const value = entered[id];
      const after = rest.shift()!;
      if (typeof value !== 'string' || !value)
        throw new Error(`A masked value in the ${part} is still missing.`);
      const isNumber = mayBeNumber && numberIds.includes(id) && JSON_NUMBER.test(value);
      text = isNumber ? text.slice(0, -1) + value + after.slice(1) : text + escape(value) + after;
    }
    return text;
  }

  const headers = parseHeaderLines(fill('headers'));
  let body: BodyInit | undefined;
  if (original.body?.kind === 'form') {
    const form = new FormData();
    body = form;
    original.body.fields.forEach(([name, value], index) => {
      const content = typeof value === 'string' ? fill(fieldPart(index)) : entered[fieldPart(index)];
      if (content === undefined) throw new Error(`Choose a file for "${name}".`);
      form.append(name, content);
    });
  } else if (original.body?.kind === 'bytes') {
    body = bodyBytes(original.body);
  } else if (draft.body) {
    body = fill(
      'body',
      { json: escapeJson, xml: escapeXml, form: encodeURIComponent }[bodyKind(draft) as string],
    );
  }
  return [
    fill('url', encodeURIComponent),
    { method: draft.method.trim(), headers, body, credentials: original.credentials, cache: 'no-store' },
  ];
}
