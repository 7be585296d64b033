import type { Body, Header, HttpDetails } from '../../log/event.js';
import { ERR, WARN } from '../../log/priorities.js';
import { asObject, asText } from '../../json/untrusted-json.js';

/** A request, as the protocols read it. */
export interface RpcExchange {
  http: HttpDetails;
  path: string;
  /** The start of the request's body, if it is text. */
  request: string;
  /** The response's body, if it is text. */
  response: string;
}

/** Something that went wrong, as the protocol tells it. With a priority of INFO it is part of the ordinary exchange. */
export interface Fault {
  priority: number;
  code?: string;
  text: string;
}

export interface Protocol {
  /** As OpenTelemetry's conventions name it, where they do. */
  name: string;
  /** Runs for every request, so it has to be cheap. */
  matches(call: RpcExchange): boolean;
  /** One name for each operation in the request. */
  operations(call: RpcExchange): string[];
  faults(call: RpcExchange): Fault[];
  /**
   * Whether a stream with this text has said all that it will. Many clients then cancel, and wait for no end. It is
   * asked of any stream that is cancelled, and a long one lacks its middle.
   */
  isOver?(text: string): boolean;
}

export const textOf = (body?: Body): string => (body?.kind === 'text' ? body.text : '');

export function headerOf(headers: Header[], wanted: string): string {
  const [, value = ''] = headers.find(([name]) => name === wanted) ?? [];
  return value;
}

/** What the pattern's first group holds at each match. */
export const captures = (text: string, pattern: RegExp): string[] =>
  [...text.matchAll(pattern)].map(([, captured = '']) => captured);

export function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The members of a batch, or the one message. */
export const batch = (json: unknown): unknown[] => (Array.isArray(json) ? json : [json]);

/** The JSON objects on the lines of a stream that mention an error. */
export function errorLines(text: string): unknown[] {
  const lines = text.split('\n').filter((line) => line.includes('"error'));
  return lines.map((line) => parsed(line.replace(/^data:/, '')));
}

export function fault(priority: number, code: unknown, message: unknown): Fault {
  return {
    priority,
    code: asText(code) || undefined,
    text: [asText(code), asText(message)].filter(Boolean).join(': '),
  };
}

const SERVER_FAILURE =
  /internal|server.?error|unavailable|time.?out|timed out|unexpected|overload|downstream|database|fetch|unhandled|^5\d\d$|sub.?(request|graph)|gateway|upstream|null.?value|non.?null|execution|resolver|serializ|panic|crash|lambda|dynamo|mapping.?template|postgres|network|connection/i;
const CRASH = /internal|cannot read|is not a function|non-nullable|ECONN/i;
const MISTAKE =
  /invalid|incorrect|unauth|not auth|forbidden|denied|not.?found|required|already|insufficient|expired|rate.?limit|revert|(log|sign)(ged|ed)? in/i;

/** For an error whose code its protocol does not define. An application's own code is an error that it meant to give. */
export function priorityOfCode(code: string, message?: unknown): number {
  return SERVER_FAILURE.test(code) || CRASH.test(asText(message) ?? '') ? ERR : WARN;
}

/** For an error that has only words to go by: a failure, unless it reads as the caller's mistake. */
export function priorityOfWords(words: unknown): number {
  const text = asText(words) ?? '';
  return MISTAKE.test(text) && !CRASH.test(text) ? WARN : ERR;
}

export const errorOf = (message: unknown) => asObject(asObject(message).error);
