import { isObject } from '../formats/json/untrusted-json.js';
import type { Json, LogEvent } from '../log/event.js';

type Test = (value: unknown) => boolean;

const text: Test = (value) => typeof value === 'string';
const number: Test = (value) => Number.isFinite(value);
const maybe =
  (test: Test): Test =>
  (value) =>
    value === undefined || test(value);
const list =
  (test: Test): Test =>
  (value) =>
    Array.isArray(value) && value.every(test);
const pair =
  (second: Test): Test =>
  (value) =>
    Array.isArray(value) && text(value[0]) && second(value[1]);
const each = (test: Test, ...keys: string[]) => Object.fromEntries(keys.map((key) => [key, test]));

function object(members: Record<string, Test>): Test {
  const tests = Object.entries(members);
  return (value) => isObject(value) && tests.every(([key, test]) => test(value[key]));
}

const file = object({ fileName: text, type: text, size: number });
const BODIES = new Map<unknown, Test>([
  ['text', object({ text, size: number })],
  ['bytes', object({ base64: text, size: number })],
  ['form', object({ fields: list(pair((value) => text(value) || file(value))), size: number })],
  ['missing', object({ reason: text, size: maybe(number) })],
]);
const body = maybe((value) => isObject(value) && !!BODIES.get(value.kind)?.(value));
const frames = maybe(
  list(
    object({
      ...each(maybe(text), 'function', 'file'),
      ...each(maybe(number), 'line', 'column'),
      args: maybe(Array.isArray),
    }),
  ),
);
const error: Test = object({
  ...each(text, 'name', 'message'),
  stack: maybe(text),
  frames,
  cause: maybe((value) => error(value)),
  errors: maybe(list((value) => error(value))),
});
const timing = object({
  ...each(number, 'redirect', 'blocked', 'dns', 'connect', 'tls', 'wait', 'receive'),
  protocol: maybe(text),
  transferSize: maybe(number),
});

const DETAILS = [
  ['error', error],
  [
    'http',
    object({
      ...each(text, 'api', 'method', 'url', 'outcome'),
      ...each(number, 'status', 'duration'),
      ...each(list(pair(text)), 'requestHeaders', 'responseHeaders'),
      ...each(body, 'requestBody', 'responseBody'),
      ...each(maybe(text), 'statusText', 'redirectedTo', 'failure', 'operation', 'rule'),
      settings: maybe(isObject),
      timing: maybe(timing),
    }),
  ],
  ['frame', object({ type: text, body, name: maybe(text), code: maybe(number) })],
  [
    'server',
    object({
      ...each(text, 'protocol', 'type'),
      ...each(maybe(text), 'label', 'file', 'color'),
      line: maybe(number),
      frames,
    }),
  ],
] as const;

/** Moves details of the wrong shape into `extra`, where they can still be read and nothing relies on their type. */
export function withSoundDetails(event: LogEvent): LogEvent {
  for (const [key, isSound] of DETAILS) {
    const details = event[key];
    if (details === undefined || isSound(details)) continue;
    event = { ...event, extra: { ...event.extra, [`malformed ${key}`]: details as unknown as Json } };
    delete event[key];
  }
  return event;
}
