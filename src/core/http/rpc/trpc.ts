import { ERR, WARN } from '../../log/priorities.js';
import { asObject } from '../../json/untrusted-json.js';
import {
  captures,
  fault,
  headerOf,
  parsed,
  type Fault,
  type Protocol,
  type RpcExchange,
} from './protocol.js';

const ERROR_CODE = /"code": ?(-32\d{3})\b/g;
/** Each of tRPC's 5xx errors has this code. */
const SERVER_ERROR = '-32603';

const BATCH_HEAD = /^(\{"json":)?\{"0":\[\[/;
const ANNOUNCED_CHUNK = /,\[(?:null|"\w+"|\d+),[01],(\d+)\]/g;
const SETTLED_CHUNK = /\n(?:\{"json":)? *\[(\d+),(?:0|[12],\{)/g;

/** A streamed batch has no last frame: it is over once each chunk that it announced is fulfilled or rejected. */
function isOver(text: string): boolean {
  if (!BATCH_HEAD.test(text) || !text.endsWith('\n')) return false;
  const settled = new Set(captures(text, SETTLED_CHUNK));
  return captures(text, ANNOUNCED_CHUNK).every((id) => settled.has(id));
}

const faultOf = (code: unknown, name?: unknown, message?: unknown): Fault =>
  fault(String(code) === SERVER_ERROR ? ERR : WARN, name ?? code, message);

/** Where an error lies depends on the link and the transformer, and its members' order on the server's formatter. */
function errorsIn(value: unknown): Fault[] {
  const found: Fault[] = [];
  const waiting = [value];
  for (const item of waiting) {
    if (typeof item !== 'object' || !item) continue;
    const { code, message, data, result } = asObject(item);
    const isError =
      typeof code === 'number' && /^-32\d{3}$/.test(String(code)) && typeof message === 'string';
    if (isError) found.push(faultOf(code, asObject(data).code, message));
    else if (!result) for (const member of Object.values(item)) waiting.push(member);
  }
  return found;
}

function faults({ response }: RpcExchange): Fault[] {
  if (!captures(response, ERROR_CODE).length) return [];
  const whole = parsed(response);
  if (whole) return errorsIn(whole);
  // A stream has JSON on each line. Of a line that was cut short, only the codes can be read.
  return response.split('\n').flatMap((line) => {
    const json = parsed(line.replace(/^data:/, ''));
    return json ? errorsIn(json) : captures(line, ERROR_CODE).map((code) => faultOf(code));
  });
}

export const trpc: Protocol = {
  name: 'trpc',
  matches: ({ http, path, response }) =>
    path.includes('/trpc/') ||
    /\.\w+\?batch=1(&|$)|[?&]batch=1&input=/.test(http.url) ||
    !!headerOf(http.requestHeaders, 'trpc-accept') ||
    (/^\[?\{"(result":\{"data"|error":\{)/.test(response) && /\?(batch=1|input=)/.test(http.url)),
  operations: ({ path }) => path.slice(path.lastIndexOf('/') + 1).split(/,|%2C/),
  faults,
  isOver,
};
