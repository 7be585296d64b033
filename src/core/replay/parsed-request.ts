import { headerValue } from '../http/http-message.js';
import { asObject, asText, isObject } from '../json/untrusted-json.js';
import type { Body, Header } from '../log/event.js';
import { decoded } from '../log/text.js';

export type Field = [name: string, value: string];

/** A request as a page makes it. */
export interface PageRequest {
  method: string;
  url: string;
  headers: Header[];
  body: string;
}

/** A request, split into the parts that are compared. */
export interface ParsedRequest {
  method: string;
  origin: string;
  path: string[];
  query: Field[];
  /** The operation's name, for an endpoint that serves many, as in GraphQL or JSON-RPC. */
  procedure: string;
  /** The value of each of the `FORMAT_HEADERS`, or empty. */
  format: string[];
  fields: Field[];
  /** The JSON members whose values are not strings. A server treats 2 and "2" differently. */
  unquoted: string[];
}

/** Headers that name a procedure: a server action's, SOAP's and AWS's. */
export const PROCEDURE_HEADERS = ['next-action', 'soapaction', 'x-amz-target'];
/** Headers that choose between the formats of one URL. `accept` must come first. */
export const FORMAT_HEADERS = ['accept', 'rsc', 'next-router-prefetch', 'hx-request', 'turbo-frame', 'range'];
const PROCEDURE_FIELDS = ['action', 'call', 'op', 'cmd', 'command', 'operation', '_action', 'intent'];
const MAX_FIELDS = 2000;
const MAX_DEPTH = 20;
const MULTIPART_FIELD =
  /; name="([^"]*)"(?:; filename="([^"]*)")?[^\r]*\r\n(?:[^\r]+\r\n)*\r\n([^]*?)\r\n--/g;

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** A recorded body as the text that `fieldsOf` reads. */
export function textOfBody(body: Body | undefined): string {
  if (body?.kind === 'text') return body.text;
  if (body?.kind !== 'form') return '';
  const pairs = body.fields.map(([name, value]): Field => [
    name,
    typeof value === 'string' ? value : value.fileName,
  ]);
  return String(new URLSearchParams(pairs));
}

function leavesOf(value: unknown, name: string, depth: number, leaves: Field[]): Field[] {
  if (leaves.length >= MAX_FIELDS || depth > MAX_DEPTH) return leaves;
  if (typeof value !== 'object' || value === null) {
    leaves.push([name, String(value)]);
    return leaves;
  }
  for (const [key, member] of Object.entries(value))
    leavesOf(member, Array.isArray(value) ? name : key, depth + 1, leaves);
  return leaves;
}

/** The named values in a JSON or form body. Any other text counts as one value with no name. */
export function fieldsOf(text: string): Field[] {
  const json = parseJson(text);
  if (json !== undefined) return leavesOf(json, '', 0, []);
  if (text.startsWith('--'))
    return Array.from(text.matchAll(MULTIPART_FIELD), ([, name = '', file, value = '']) => [
      name,
      file ?? value,
    ]);
  if (/^[^\s=&]+=\S*$/.test(text)) return [...new URLSearchParams(text)];
  return text ? [['', text]] : [];
}

/** A query parameter that holds JSON, as in tRPC and GraphQL, is expanded into its values. */
export const queryFields = (query: URLSearchParams): Field[] =>
  [...query].flatMap(([name, value]): Field[] => {
    // A cache buster may have no name, as in `?1767268800000`.
    if (!value && /^[\d.]{10,}$/.test(name)) return [['_', name]];
    const json = /^[[{]/.test(value) ? parseJson(value) : undefined;
    return json ? leavesOf(json, name, 0, []) : [[name, value]];
  });

function procedureIn(message: unknown): string {
  const { jsonrpc, method, params, operationName, query, ...others } = asObject(message);
  if (jsonrpc || params !== undefined) return asText(method) ?? '';
  if (asText(operationName)) return asText(operationName)!;
  // A GraphQL operation is identified by its name, or by its first field if it has none.
  const graphql = /^\s*(?:(?:query|mutation|subscription)\b\s*(\w*)[^{]*)?\{\s*(\w+)/.exec(
    asText(query) ?? '',
  );
  if (graphql) return graphql.slice(1).find(Boolean)!;
  return PROCEDURE_FIELDS.map((name) => asText(others[name])).find(Boolean) ?? '';
}

/** Returns undefined when the URL is invalid. */
export function parseRequest({ method, url, headers, body }: PageRequest): ParsedRequest | undefined {
  let address: URL;
  try {
    address = new URL(url);
  } catch {
    return undefined;
  }
  const json = parseJson(body);
  const fields = fieldsOf(body);
  const messages: unknown[] = Array.isArray(json)
    ? json
    : [isObject(json) ? json : Object.fromEntries(fields)];
  const names = [
    ...PROCEDURE_HEADERS.map((name) => headerValue(headers, name)),
    ...messages.map(procedureIn),
  ];
  address.searchParams.sort();
  return {
    method: method.toUpperCase(),
    origin: address.origin,
    path: address.pathname.split('/').slice(1).map(decoded),
    query: queryFields(address.searchParams),
    procedure: names.filter(Boolean).join(),
    // Browsers send `*/*` when the page names no type.
    format: FORMAT_HEADERS.map((name) => (headerValue(headers, name) ?? '').replace(/^\*\/\*$/, '')),
    unquoted: json ? Array.from(body.matchAll(/"(\w+)":\s*[-\dtfn]/g), ([, name = '']) => name) : [],
    // A JSON-RPC id only pairs a call with its response.
    fields: asObject(messages[0]).jsonrpc ? fields.filter(([name]) => name !== 'id') : fields,
  };
}
