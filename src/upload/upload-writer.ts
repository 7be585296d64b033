import type { Body, LogEvent } from '../log/event.js';
import { inOrder } from '../log/order.js';
import { ERR, toPriority, type Priority } from '../log/priorities.js';
import type { Report } from '../log/report.js';
import { createWriter, type Filter, type FilteredWriter } from '../log/writer.js';
import { absoluteUrl, uploadUrls } from '../page/addresses.js';
import type { Database } from '../page/database.js';
import type { Page } from '../page/page.js';
import { createRepeatFolder } from '../page/repeats.js';
import { fitsIn } from './budget.js';
import { createOutbox } from './outbox.js';
import { standIn } from './stand-in.js';
import { createTransport, type TransportOptions } from './transport.js';

export interface UploadOptions extends TransportOptions {
  url: string;
  /** What sends a report: this priority or worse, or an event that a function accepts. Default: `err`. */
  on?: Priority | Filter;
  /** How many events before the failure go with it. Default: 100. */
  context?: number;
  /** The most that those may weigh as JSON. Default: 2 MiB. */
  maxContextBytes?: number;
}

/** What a running recorder knows, and a lone uploader does not. */
export interface ReportSources {
  /** Logs whatever the captures still hold. */
  drain?(): void;
  pending?(): LogEvent[];
  /** The latest events of this tab's earlier page loads. */
  history?(count: number): Promise<LogEvent[]>;
  about?(): Partial<Report>;
}

export interface UploadWriter extends FilteredWriter {
  /** Uploads now, and resolves to the report's id. */
  report(note?: string): Promise<string>;
  /** Forgets the context held so far. */
  clear(): void;
}

/** A failure seldom comes alone, and the request behind it may still be ending. */
const GATHER_MS = 250;
/** After a burst of reports, failures share one report for each interval. */
const BURST_REPORTS = 5;
const REPORT_INTERVAL_MS = 5000;
const COUNT_INTERVAL_MS = 30_000;
/** Beyond this, a report's failures go without their bodies, so that a storm of them cannot overflow the outbox. */
const MAX_FAILURE_BYTES = 4 * 1024 * 1024;

/** Twelve characters of Crockford's base 32, which has none that look alike. */
function reportId(): string {
  const characters = Array.from(
    crypto.getRandomValues(new Uint8Array(12)),
    (byte) => '0123456789ABCDEFGHJKMNPQRSTVWXYZ'[byte % 32],
  );
  return characters.join('').replace(/.{4}\B/g, '$&-');
}

const keptLength = (body?: Body): number =>
  ((body as { text?: string })?.text ?? (body as { base64?: string })?.base64 ?? '').length;

/** Holds the latest events, and reports them when one is a failure. */
export function createUploadWriter(
  page: Page,
  database: Database,
  options: UploadOptions,
  sources: ReportSources = {},
): UploadWriter {
  const { on = ERR, context = 100, maxContextBytes = 2 * 1024 * 1024 } = options;
  const url = absoluteUrl(options.url);
  uploadUrls.add(url);
  const triggers = typeof on === 'function' ? on : (event: LogEvent) => event.priority <= toPriority(on);
  let recent: LogEvent[] = [];
  /** Set aside at the first failure, so that what follows it cannot push out what led to it. */
  let leadUp: LogEvent[] = [];
  let failures: LogEvent[] = [];
  let history: Promise<unknown> | undefined;
  let quietAt = 0;

  const gatherSoon = page.soon(() => failures.length && flush(), GATHER_MS);
  const repeats = createRepeatFolder<LogEvent>(page, COUNT_INTERVAL_MS, (event) => {
    if (failures.push(event) === 1) leadUp = leadUp.concat(recent.splice(0));
    gatherSoon(Math.max(GATHER_MS, quietAt - Date.now() - BURST_REPORTS * REPORT_INTERVAL_MS));
  });

  const writer = createWriter({
    write(event) {
      if (event.source !== 'glowbug' && triggers(event)) {
        repeats.add(event);
        return page.leaving && failures.length && gather();
      }
      recent.push(event);
      let bytes = 0;
      const cut = recent.findLastIndex(
        ({ http }) =>
          (bytes += keptLength(http?.requestBody) + keptLength(http?.responseBody)) > maxContextBytes,
      );
      recent.splice(0, Math.max(cut, recent.length - context));
    },
    flush,
    shutdown: () => flush().then(page.stop),
  });

  /** Events that were never written here must still pass this writer's filters. */
  const filtered = (events: LogEvent[] = []) => page.guard(() => events.filter(writer.accepts)) ?? [];

  function gather(manual?: Partial<Report>): string | undefined {
    const about = sources.about?.();
    repeats.flush();
    if (!failures.length && !manual) return;
    const all = inOrder([...leadUp, ...recent, ...failures]);
    const first = all.findIndex((event) => failures.includes(event));
    const [before, after] = (first < 0 ? [all, []] : [all.slice(0, first), all.slice(first)]).map((events) =>
      events
        .filter((event) => !failures.includes(event))
        .reverse()
        .slice(0, context),
    );
    const others = [...filtered(sources.pending?.()).slice(0, context), ...before!, ...after!].filter(
      fitsIn(maxContextBytes),
    );
    const fits = fitsIn(MAX_FAILURE_BYTES);
    const events = inOrder([...others, ...failures.map((event) => (fits(event) ? event : standIn(event)))]);
    const id = reportId();
    [recent, leadUp, failures] = [[], [], []];
    quietAt = Math.max(quietAt, Date.now()) + REPORT_INTERVAL_MS;
    outbox.add({ v: 1, id, reason: 'error', timestamp: Date.now(), ...about, ...manual, events });
    return id;
  }

  /** Only a page load's first report can be short of context. */
  async function addHistory(): Promise<void> {
    if (leadUp.length + recent.length >= context) return;
    const earlier = filtered(await sources.history?.(context));
    leadUp = earlier.concat(leadUp);
  }

  async function flush(manual?: Partial<Report>): Promise<string | undefined> {
    repeats.flush();
    await ((failures.length || manual) && (history ??= addHistory()));
    sources.drain?.();
    const id = page.guard(() => gather(manual));
    await outbox.deliver(manual);
    return id;
  }

  // Before the outbox's own listener, which sends what this one adds.
  page.onHide(() => {
    if (page.leaving || failures.length) gather();
    void outbox.deliver();
  });
  const outbox = createOutbox(page, database, url, createTransport(page, url, options));

  return Object.assign(writer, {
    report: (note?: string) => flush({ reason: 'manual', note }) as Promise<string>,
    clear: () => void (recent = []),
  });
}
