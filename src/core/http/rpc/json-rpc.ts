import { ERR } from '../../log/priorities.js';
import { asObject, asText } from '../../json/untrusted-json.js';
import {
  batch,
  captures,
  errorLines,
  errorOf,
  fault,
  parsed,
  priorityOfCode,
  priorityOfWords,
  type Protocol,
} from './protocol.js';

const INTERNAL_ERROR = -32603;
/** The range that the specification leaves to servers, and the 0 that libraries give to anything thrown. */
const UNSPECIFIC = /^(-320\d\d|0|undefined)$/;

function priorityOf(code: unknown, message: unknown): number {
  if (code === INTERNAL_ERROR) return ERR;
  const text = String(asText(code));
  return UNSPECIFIC.test(text) ? priorityOfWords(message) : priorityOfCode(text);
}

export const jsonRpc: Protocol = {
  name: 'jsonrpc',
  matches: ({ request }) => /"jsonrpc": ?"/.test(request),
  operations({ request }) {
    const calls = parsed(request);
    if (!calls) return captures(request, /"method": ?"([^"]+)/g).slice(0, 1);
    return batch(calls).flatMap((call) => asText(asObject(call).method) ?? []);
  },
  faults({ response }) {
    if (!response.includes('"error"')) return [];
    const whole = parsed(response);
    const failed = (whole ? batch(whole) : errorLines(response)).filter((message) => asObject(message).error);
    return failed.map(errorOf).map(({ code, message }) => fault(priorityOf(code, message), code, message));
  },
};
