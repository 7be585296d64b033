import type { EventDraft, FrameDetails } from '../../log/event.js';
import { INFO, WARN } from '../../log/priorities.js';
import { cutText } from '../../log/text.js';
import { describeBody, missing } from '../http/bodies.js';
import type { Capture } from '../capture.js';
import type { RequestPolicy } from '../http/request-policy.js';

/** A connection's first frames are logged as they come. Of the later ones the last few are held for when it matters. */
const FIRST_FRAMES = 100;
const LAST_FRAMES = 20;
/** The most events that one connection ever gets, so that chatter cannot flush the record. */
const MAX_FRAME_EVENTS = 300;
const MAX_FRAME_BYTES = 16 * 1024;
const MAX_SUMMARY_LENGTH = 200;

export interface FrameLog {
  add(frame: FrameDetails, data?: unknown, isTrouble?: boolean): void;
  /** The connection is over. */
  end(): void;
}

export function createFrameLog(
  { page, queue, flushers }: Capture,
  policy: RequestPolicy,
  parentId: string,
): FrameLog {
  const held: (() => unknown)[] = [];
  let logged = 0;
  let skipped = 0;

  const draftOf = (frame: FrameDetails, priority = INFO): EventDraft =>
    queue.stamp({
      source: 'frame',
      parentId,
      priority,
      message: [frame.type, frame.name, frame.code].filter(Boolean).join(' '),
      frame,
    });

  function flush(isEnd?: boolean): void {
    if (logged < MAX_FRAME_EVENTS || isEnd) {
      logged += held.length + 1;
      if (skipped) queue.log({ ...draftOf({ type: 'skipped' }), count: skipped });
      for (const log of held.splice(0)) log();
      skipped = 0;
    }
    flushers.delete(flush);
  }

  return {
    add(frame, data, isTrouble) {
      const draft = draftOf(frame, isTrouble ? WARN : INFO);
      const body =
        data === undefined
          ? data
          : policy.bodies === 'all'
            ? describeBody(data, '', Math.min(policy.maxBodyBytes, MAX_FRAME_BYTES))
            : missing('disabled');
      const log = (known = body): unknown => {
        if (known && !('kind' in known)) return known.then(log).catch(page.fault);
        frame.body = known;
        if (known?.kind === 'text') draft.message += ` ${cutText(known.text, MAX_SUMMARY_LENGTH)}`;
        queue.log(draft);
      };
      if (logged < FIRST_FRAMES) return void (logged++, log());
      if (held.push(log) > LAST_FRAMES && held.shift()) skipped++;
      flushers.add(flush);
    },
    end: () => flush(true),
  };
}
