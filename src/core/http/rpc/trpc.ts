import { ERR, WARN } from '../../log/priorities.js';
import { captures, fault, headerOf, parsed, type Protocol } from './protocol.js';

/** An error is written alike in a single answer, a batch and a stream, with a transformer or without. */
const ERROR = /"message":("(?:[^"\\]|\\.){0,5000}"),"code":(-32\d{3}),"data":\{(?:"code":"(\w+))?/g;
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

export const trpc: Protocol = {
  matches: ({ http, path, response }) =>
    path.includes('/trpc/') ||
    /\.\w+\?batch=1(&|$)|[?&]batch=1&input=/.test(http.url) ||
    !!headerOf(http.requestHeaders, 'trpc-accept') ||
    (/^\[?\{"(result":\{"data"|error":\{)/.test(response) && /\?(batch=1|input=)/.test(http.url)),
  operations: ({ path }) => path.slice(path.lastIndexOf('/') + 1).split(/,|%2C/),
  faults: ({ response }) =>
    [...response.matchAll(ERROR)].map(([, message = '', code, name]) =>
      fault(code === SERVER_ERROR ? ERR : WARN, name, parsed(message)),
    ),
  isOver,
};
