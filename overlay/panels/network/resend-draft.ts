import { headerValue } from '../../../src/core/http/http-message.js';
import { bodyBytes } from '../../../src/core/http/body-bytes.js';
import type { RepeatableRequest } from '../../../src/core/http/repeatable-request.js';
import { contentKind } from '../../platform/content-kind.js';
import { bodyText } from '../../platform/body-text.js';
import { parseHeaderLines, toHeaderLines } from '../../../src/core/http/header-lines.js';
import { MASK } from '../../state/record/mask.js';

/** How far before a mask its name is looked for. */
const NAME_WINDOW = 80;

/** A request's editable texts: `method`, `url`, `headers`, then `body` or a multipart form's `field 0`, `field 1`, … */
type Draft = Record<string, string> & Record<'method' | 'url' | 'headers', string>;

interface MaskedValue {
  /** The part of the draft, and which of its masks. */
  id: string;
  label: string;
}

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

/** Each mask in the draft, called by the name that stands before it. */
export function maskedValues(draft: Draft, { body }: RepeatableRequest): MaskedValue[] {
  return Object.entries(draft).flatMap(([part, text]) =>
    text
      .split(MASK)
      .slice(0, -1)
      .map((before, index) => {
        const field = body?.kind === 'form' && body.fields.find((_, place) => part === fieldPart(place));
        const near = before.slice(-NAME_WINDOW);
        const name = field
          ? field[0]
          : part === 'headers'
            ? /^[^:]*/.exec(near.split('\n').pop()!)![0]
            : near.match(/[\w.-]+/g)?.pop();
        return { id: `${part} ${index}`, label: `${name || 'value'} (${field ? 'form' : part})` };
      }),
  );
}

const escapeJson = (value: string) => JSON.stringify(value).slice(1, -1);
const escapeXml = (value: string) =>
  value.replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** The arguments for `fetch`, with each mask replaced by its answer, escaped for the place where it stands. */
export function toFetchArguments(
  draft: Draft,
  original: RepeatableRequest,
  answers: Record<string, string | File>,
): [string, RequestInit] {
  function fill(part: string, escape = (value: string) => value): string {
    const [start = '', ...rest] = draft[part]!.split(MASK);
    const filled = rest.map((after, index) => {
      const answer = answers[`${part} ${index}`];
      if (typeof answer !== 'string' || !answer)
        throw new Error(`A masked value in the ${part} is still missing.`);
      return escape(answer) + after;
    });
    return start + filled.join('');
  }

  const headers = parseHeaderLines(fill('headers'));
  let body: BodyInit | undefined;
  if (original.body?.kind === 'form') {
    const form = new FormData();
    body = form;
    original.body.fields.forEach(([name, value], index) => {
      const content = typeof value === 'string' ? fill(fieldPart(index)) : answers[fieldPart(index)];
      if (content === undefined) throw new Error(`Choose a file for "${name}".`);
      form.append(name, content);
    });
  } else if (original.body?.kind === 'bytes') {
    body = bodyBytes(original.body);
  } else if (draft.body) {
    const kind = /^\s*(\{|\[\s*["{])/.test(draft.body)
      ? 'json'
      : contentKind(headerValue(headers, 'content-type'));
    body = fill('body', { json: escapeJson, xml: escapeXml, form: encodeURIComponent }[kind as string]);
  }
  return [
    fill('url', encodeURIComponent),
    { method: draft.method.trim(), headers, body, credentials: original.credentials },
  ];
}
