import { withSoundDetails } from '../../../core/formats/events/checked-event.js';
import type { LogEvent, StackFrame } from '../../../core/log/event.js';
import { finalId } from '../../../core/log/order.js';
import { ERR } from '../../../core/log/priorities.js';
import { cutText } from '../../../core/log/text.js';
import type { Mappings } from '../maps/mapping.js';
import { fingerprintOf, titleOf, type Fingerprint } from './fingerprint.js';
import { errorSignatureOf, mappedFingerprint, type ErrorSignature } from './mapped-fingerprint.js';
import { withoutRelogged } from './relogged.js';
import { routePatternsOf, type RoutePattern } from './routes.js';
import type { Tags } from './tags.js';

const MAX_TITLE_LENGTH = 300;
const MAX_FRAME_TEXT_LENGTH = 1000;
const MAX_COUNT = 1e9;

/** One event that counts towards a failure. */
export interface Occurrence {
  event: LogEvent;
  count: number;
  title: string;
  frame?: StackFrame;
  /** Whether `frame` is in the original source. */
  isMapped: boolean;
  fingerprint: Fingerprint;
  /** Of an error that is grouped by its stack. */
  signature?: ErrorSignature;
  /** Of a request: the routes that its path may turn out to belong to. */
  routePatterns: RoutePattern[];
}

/** The events of ERR or worse. A server line under a failed request is part of that failure, not another. */
export function findOccurrences(
  events: LogEvent[],
  tags: Tags,
  mappings: Mappings = new Map(),
): Occurrence[] {
  const severe = events.filter((event) => event.priority <= ERR).map(withSoundDetails);
  const ids = new Set(severe.map(finalId));
  return withoutRelogged(severe)
    .filter((event) => !ids.has(event.parentId ?? ''))
    .map((event) => toOccurrence(event, tags, mappings));
}

function toOccurrence(event: LogEvent, tags: Tags, mappings: Mappings): Occurrence {
  const culprit = mappings.get(event.id)?.culprit;
  const frame = culprit?.frame ?? event.error?.frames?.[0];
  const signature = errorSignatureOf(event, tags);
  return {
    event,
    count: Math.min(event.count || 1, MAX_COUNT),
    title: cutText(titleOf(event), MAX_TITLE_LENGTH),
    frame: frame && {
      function: frame.function?.slice(0, MAX_FRAME_TEXT_LENGTH),
      file: frame.file?.slice(0, MAX_FRAME_TEXT_LENGTH),
      line: frame.line,
      column: frame.column,
    },
    isMapped: !!culprit,
    fingerprint: signature && culprit ? mappedFingerprint(signature, culprit) : fingerprintOf(event, tags),
    signature,
    routePatterns: routePatternsOf(event, tags.site),
  };
}
