import { ERR, INFO, WARN } from '../../log/priorities.js';
import { asArray, asObject, asText } from '../../json/untrusted-json.js';
import {
  batch,
  captures,
  errorLines,
  fault,
  parsed,
  priorityOfCode,
  priorityOfWords,
  type RpcExchange,
  type Fault,
  type Protocol,
} from './protocol.js';

const REQUEST =
  /"operationName"|persistedQuery|"query": ?"(\s|\\n)*((query|mutation|subscription|fragment)\b[\w ]*[({@]|\{(?!\\"))/;
const NAMED_BY_FIELD = /"operationName": ?"(\w+)/g;
const NAMED_IN_QUERY = /(?:^|["\s}]|\\n)(?:query|mutation|subscription) (\w+) ?[({@]/g;
/** The server asks for the text of a query that it does not know by its hash, and the client sends it. */
const HANDSHAKE = /^persisted_?query_?not_?(found|supported)$/i;

/** The request as JSON text, also when it is a GET or an upload. It may be cut short, so it is not parsed. */
function requestText({ http: { url, requestBody }, request }: RpcExchange): string {
  if (requestBody?.kind === 'form')
    return asText(requestBody.fields.find(([name]) => name === 'operations')?.[1]) ?? '';
  if (request || !/[?&](query|operationName|extensions)=/.test(url)) return request;
  const fields: Record<string, string> = {};
  new URLSearchParams(url.slice(url.indexOf('?'))).forEach((value, name) => {
    fields[name] = value;
  });
  return JSON.stringify(fields);
}

function faultOf(error: unknown): Fault {
  const { message, path, extensions, type, errorType } = asObject(error);
  const { code: usual, classification } = asObject(extensions);
  // Where Apollo, graphql-java, GitHub and AppSync put it.
  const code = asText(usual ?? classification ?? type ?? errorType);
  if ([code, message].some((one) => HANDSHAKE.test(asText(one) ?? ''))) return fault(INFO, code, message);
  if (code) return fault(priorityOfCode(code, message), code, message);
  // Without a path no resolver ran: the query itself was refused, unless the server says that it broke.
  const unlocated = /internal|unexpected error/i.test(asText(message) ?? '') ? ERR : WARN;
  return fault(path ? priorityOfWords(message) : unlocated, code, message);
}

function results(response: string): unknown[] {
  // In a body that was cut short, errors that come before the data are still whole.
  const whole = parsed(response) ?? parsed(`${response.split(',"data":', 1).join()}}`);
  return whole ? batch(whole) : errorLines(response);
}

/** `@defer` and `@stream` send later errors in `incremental` and `completed`, and a subscription in `payload`. */
function errorsIn(result: unknown): unknown[] {
  const { errors, incremental, completed, payload } = asObject(result);
  const parts = [...asArray(incremental), ...asArray(completed), ...(payload ? [payload] : [])];
  return [...asArray(errors), ...parts.flatMap(errorsIn)];
}

export const graphql: Protocol = {
  name: 'graphql',
  matches: (call) => /graphql\/?$/i.test(call.path) || REQUEST.test(requestText(call)),
  operations(call) {
    const text = requestText(call);
    const names = captures(text, NAMED_BY_FIELD);
    return names.length ? names : captures(text, NAMED_IN_QUERY);
  },
  faults({ response }) {
    if (!response.includes('"errors"')) return [];
    return results(response).flatMap(errorsIn).map(faultOf);
  },
};
