import type { LogEvent } from '../../core/log/event.js';
import { inOrder } from '../../core/log/order.js';
import { ERR } from '../../core/log/priorities.js';
import type { Report } from '../../core/log/report.js';
import { utf8Length } from '../../core/log/text.js';
import { fitsIn } from './budget.js';
import { pendingTruncatedEvent } from './truncated-event.js';

/** As much of a report as fits in `maxBytes`: the failures first, then what came last, then what is `earlier`. */
export function cutToFit(
  { storage, screen, earlier = [], ...report }: Report,
  maxBytes: number,
): Report | undefined {
  const latestFirst = [...report.events].reverse();
  const [first, ...others] = [
    ...latestFirst.filter((event) => event.priority <= ERR),
    ...latestFirst.filter((event) => event.priority > ERR),
  ];
  if (!first) return report;
  const fits = fitsIn(maxBytes - utf8Length(JSON.stringify({ ...report, events: [], earlier: [] })));
  const head: LogEvent[] = fits(first) ? [first] : [pendingTruncatedEvent(first)].filter(fits);
  const events = [...head, ...others.filter(fits)];
  if (!events.length) return;
  const repeated = earlier.filter(fits);
  return { ...report, events: inOrder(events), earlier: repeated.length ? repeated : undefined };
}
