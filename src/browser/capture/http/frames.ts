import { INFO, WARN } from '../../../core/log/priorities.js';
import { isKnown, type BodySnapshot } from '../../instrument/http/body-snapshot.js';
import type { Raw } from '../../instrument/raw-event.js';
import type { Capture } from '../capture.js';
import { frameMessage } from '../length-limits.js';
import type { Stamp } from '../queue.js';
import { describeBody } from './bodies.js';

/** A connection's first frames are logged as they come. Of the later ones, the last few are held until a flush. */
const FIRST_FRAMES = 100;
const LAST_FRAMES = 20;
/** The most events that one connection ever gets, so that a busy socket cannot push out the rest of the record. */
const MAX_FRAME_EVENTS = 300;

type Frame = Pick<Raw<'frame'>, 'frame' | 'body'>;

export interface FrameLog {
  add(frame: Frame): void;
  /** The connection is over. */
  end(): void;
}

export function createFrameLog(
  { scope, logger, queue, flushers }: Capture,
  parentId: string,
  maxBytes: number,
): FrameLog {
  const held: (Frame & { stamp: Stamp })[] = [];
  let logged = 0;
  let skipped = 0;

  function log({ frame: { isError, ...head }, body }: Frame, stamp: Stamp, count?: number): void {
    const record = (snapshot?: BodySnapshot) =>
      queue.add(() => {
        const frame = { ...head, body: snapshot && describeBody(snapshot, '', maxBytes) };
        const priority = isError ? WARN : INFO;
        logger.record({
          ...stamp,
          source: 'frame',
          parentId,
          priority,
          message: frameMessage(frame),
          frame,
          count,
        });
      });
    if (!body || isKnown(body)) record(body);
    else body.then(record).catch(scope.reportError);
  }

  function logHeld(): void {
    flushers.delete(logHeldIfAllowed);
    logged += held.length + 1;
    if (skipped) log({ frame: { type: 'skipped' } }, queue.stamp(), skipped);
    for (const frame of held.splice(0)) log(frame, frame.stamp);
    skipped = 0;
  }

  function logHeldIfAllowed(): void {
    if (logged < MAX_FRAME_EVENTS) logHeld();
    else flushers.delete(logHeldIfAllowed);
  }

  return {
    add(frame) {
      const stamp = queue.stamp();
      if (logged < FIRST_FRAMES) {
        logged++;
        return log(frame, stamp);
      }
      held.push({ ...frame, stamp });
      flushers.add(logHeldIfAllowed);
      if (held.length <= LAST_FRAMES) return;
      held.shift();
      skipped++;
    },
    end: logHeld,
  };
}
