import { serialize, type Describe } from './serialize.js';
import type { Json } from './event.js';

/** The classes that get thrown, or that say why something failed. Nodes, windows and buffers go by their name. */
const DESCRIBED =
  /^(Response|Request|XMLHttpRequest|WebSocket|EventSource|File|Blob|AbortSignal)$|(Event|Error)$/;
const FACTS = [
  'method',
  'status',
  'statusText',
  'name',
  'size',
  'code',
  'reason',
  'message',
  'filename',
  'lineno',
];
/** A key's `code` would give away what was typed. */
const UNDESCRIBED = 'KeyboardEvent';

const describe: Describe = (object, tag) => {
  if (!DESCRIBED.test(tag) || tag === UNDESCRIBED) return undefined;
  const facts: Record<string, unknown> = { __className: tag };
  // An event has little of its own: the address, the status and the error are those of its target.
  const target = (object.target ?? object) as Record<string, unknown>;
  if (tag.endsWith('Event'))
    Object.assign(facts, { event: object.type, target: serialize(object.target, true, 0) });
  for (const name of FACTS) {
    if (object[name]) facts[name] = object[name];
  }
  if (target.status !== undefined) facts.status = target.status;
  const url = target.url || target.responseURL || target.src || target.href;
  if (url) facts.url = url;
  // An IndexedDB request throws when asked for its error too early.
  const error = object.type === 'error' && (object.error ?? target.error);
  if (error) facts.error = error;
  return facts;
};

/** Copies what a page threw or printed, with the facts of a Response, an event or the like in place of its name. */
export function serializePageValue(value: unknown, maxCharacters: number): Json {
  return serialize(value, true, maxCharacters, describe);
}
