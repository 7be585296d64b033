import type { LogEvent } from '../log/event.js';
import { inOrder } from '../log/order.js';
import { ERR } from '../log/priorities.js';
import type { Report } from '../log/report.js';
import { utf8Length } from '../log/text.js';
import { fitsIn } from './budget.js';
import { pendingStandIn } from './stand-in.js';

/** As much of a report as fits in `maxBytes`: the failures first, then what came last, then what is `earlier`. */
export function cutToFit({ storage, earlier = [], ...report }: Report, maxBytes: number): Report | undefined {
  const latestFirst = [...report.events].reverse();
  const [first, ...others] = [
    ...latestFirst.filter((event) => event.priority <= ERR),
    ...latestFirst.filter((event) => event.priority > ERR),
  ];
  if (!first) return report;
  const fits = fitsIn(maxBytes - utf8Length(JSON.stringify({ ...report, events: [], earlier: [] })));
  const head: LogEvent[] = fits(first) ? [first] : [pendingStandIn(first)].filter(fits);
  const events = [...head, ...others.filter(fits)];
  if (!events.length) return;
  const repeated = earlier.filter(fits);
  return { ...report, events: inOrder(events), earlier: repeated.length ? repeated : undefined };
}
