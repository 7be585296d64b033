import { withSoundDetails } from '../../core/formats/events/checked-event.js';
import { withoutUndefined } from '../../core/json/without-undefined.js';
import type { JsonObject } from '../../core/log/event.js';
import type { Logger } from '../../core/log/logger.js';
import { PRIORITY_NAMES } from '../../core/log/priorities.js';
import type { Report } from '../../core/log/report.js';
import type { Saved } from './store/report-saver.js';

/** Gives a logger a report's new events, each with what the report says of itself. */
export function forwardEvents(
  logger: Pick<Logger, 'record'>,
  given: Report,
  { fresh, isNewReport }: Saved,
): void {
  const { id, release, user, note, url, userAgent } = given;
  const report = withoutUndefined({ id, release, user, note, url, userAgent }) as JsonObject;
  for (const event of fresh) logger.record(withSoundDetails({ ...event, extra: { ...event.extra, report } }));
  // What a person wrote must arrive even if no event is new.
  if (note && isNewReport && !fresh.length)
    logger.record({ priority: PRIORITY_NAMES.indexOf('NOTICE'), message: note, extra: { report } });
}
