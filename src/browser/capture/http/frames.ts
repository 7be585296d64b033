import type { Body, EventDraft, FrameDetails } from '../../../core/log/event.js';
import { INFO, WARN } from '../../../core/log/priorities.js';
import { cutText } from '../../../core/log/text.js';
import type { Capture } from '../capture.js';
import { describeBody, isKnown, missing } from '../../instrument/http/body-snapshot.js';
import type { RequestPolicy } from '../../instrument/http/request-policy.js';

/** A connection's first frames are logged as they come. Of the later ones the last few are held for when it matters. */
const FIRST_FRAMES = 100;
const LAST_FRAMES = 20;
/** The most events that one connection ever gets, so that chatter cannot flush the record. */
const MAX_FRAME_EVENTS = 300;
const MAX_FRAME_BYTES = 16 * 1024;
const MAX_SUMMARY_LENGTH = 200;

export interface Frame extends Omit<FrameDetails, 'body'> {
  data?: unknown;
  isTrouble?: boolean;
}

export interface FrameLog {
  add(frame: Frame): void;
  /** The connection is over. */
  end(): void;
}

interface Unlogged {
  draft: EventDraft & { frame: FrameDetails };
  body?: Body | Promise<Body>;
}

export function createFrameLog(
  { scope, queue, flushers }: Capture,
  policy: RequestPolicy,
  parentId: string,
): FrameLog {
  const held: Unlogged[] = [];
  let logged = 0;
  let skipped = 0;

  function bodyOf(data: unknown): Body | Promise<Body> | undefined {
    if (data === undefined) return;
    if (policy.bodies !== 'all') return missing('disabled');
    return describeBody(data, '', Math.min(policy.maxBodyBytes, MAX_FRAME_BYTES));
  }

  function describe({ data, isTrouble, ...frame }: Frame): Unlogged {
    const message = [frame.type, frame.name, frame.code].filter(Boolean).join(' ');
    const draft = queue.stamp({ source: 'frame', parentId, priority: isTrouble ? WARN : INFO, message });
    return { draft: { ...draft, frame }, body: bodyOf(data) };
  }

  function log({ draft, body }: Unlogged): void {
    if (body && !isKnown(body)) {
      body.then((known) => log({ draft, body: known })).catch(scope.reportError);
      return;
    }
    const summary = body?.kind === 'text' ? ` ${cutText(body.text, MAX_SUMMARY_LENGTH)}` : '';
    queue.log({ ...draft, message: draft.message + summary, frame: { ...draft.frame, body } });
  }

  function logHeld(): void {
    flushers.delete(logHeldIfAllowed);
    logged += held.length + 1;
    if (skipped) queue.log({ ...describe({ type: 'skipped' }).draft, count: skipped });
    held.splice(0).forEach(log);
    skipped = 0;
  }

  function logHeldIfAllowed(): void {
    if (logged < MAX_FRAME_EVENTS) logHeld();
    else flushers.delete(logHeldIfAllowed);
  }

  function hold(frame: Unlogged): void {
    held.push(frame);
    flushers.add(logHeldIfAllowed);
    if (held.length <= LAST_FRAMES) return;
    held.shift();
    skipped++;
  }

  return {
    add(frame) {
      if (logged >= FIRST_FRAMES) return hold(describe(frame));
      logged++;
      log(describe(frame));
    },
    end: logHeld,
  };
}
