import { ERR, WARN } from '../../log/priorities.js';
import { fault, headerOf, parsed, type Protocol } from './protocol.js';

/** An error is written alike in a single answer, a batch and a stream, with a transformer or without. */
const ERROR = /"message":("(?:[^"\\]|\\.){0,5000}"),"code":(-32\d{3}),"data":\{(?:"code":"(\w+))?/g;
/** Each of tRPC's 5xx errors has this code. */
const SERVER_ERROR = '-32603';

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
};
