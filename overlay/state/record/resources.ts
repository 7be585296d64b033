import { rounded, timingOf } from '../../../src/browser/platform/resource-timing.js';
import { asOneOf } from '../../../src/core/json/untrusted-json.js';
import type { EventDraft, HttpDetails, LogEvent } from '../../../src/core/log/event.js';
import { INFO } from '../../../src/core/log/priorities.js';
import type { OverlayHost } from '../../../src/browser/platform/overlay-host.js';
import { contentKind } from '../../platform/content-kind.js';
import { createStore, type Store } from '../store.js';

const MAX_RESOURCES = 2000;
/** The recorder has these itself. */
const RECORDED_INITIATORS = ['fetch', 'xmlhttprequest', 'beacon', 'eventsource'];
const TYPES = ['document', 'script', 'css', 'image', 'font', 'media', 'other'] as const;

type ResourceType = (typeof TYPES)[number];

/** The first that matches the initiator and the path wins. Few browsers give the content type. */
const TYPE_SIGNS: [ResourceType, RegExp][] = [
  ['document', /^(navigation|i?frame) /],
  ['image', /^(img|image|input) |\.(png|jpe?g|gif|webp|avif|svg|ico)$/],
  ['media', /^(audio|video|track) /],
  ['font', /\.(woff2?|[ot]tf)$/],
  ['script', /^script |\.m?js$/],
  ['css', /^link |\.css$/],
];

/** What the page loaded by itself, as Resource Timing tells it. None of it is logged or stored. */
export interface Resources {
  store: Store<{ events: LogEvent[] }>;
  follow(): void;
  stop(): void;
  clear(): void;
}

/** Only a row from Resource Timing has one. */
export const resourceTypeOf = ({ api, settings }: HttpDetails): ResourceType | undefined =>
  api === 'other' ? asOneOf(settings?.resourceType, TYPES) : undefined;

function typeOf(entry: PerformanceResourceTiming & { contentType?: string }): ResourceType {
  if (entry.contentType?.startsWith('image/')) return 'image';
  const signs = `${entry.initiatorType} ${entry.name.split(/[?#]/)[0]}`.toLowerCase();
  const guessed = TYPE_SIGNS.find(([, pattern]) => pattern.test(signs))?.[0];
  return asOneOf(contentKind(entry.contentType), TYPES) ?? guessed ?? 'other';
}

function draftOf(entry: PerformanceResourceTiming): EventDraft {
  const resourceType = typeOf(entry);
  const size = entry.decodedBodySize || undefined;
  const http: HttpDetails = {
    api: 'other',
    // A document may be the response to a form, and Resource Timing does not tell.
    method: resourceType === 'document' ? '?' : 'GET',
    url: entry.name,
    outcome: 'complete',
    status: entry.responseStatus ?? 0,
    requestHeaders: [],
    responseHeaders: [],
    duration: rounded(Math.max(entry.responseEnd - entry.startTime, 0)),
    timing: timingOf(entry),
    settings: { resourceType, initiator: entry.initiatorType, ...(size && { size }) },
  };
  const timestamp = Math.round(Date.now() - (performance.now() - entry.startTime));
  return { source: 'http', priority: INFO, timestamp, message: entry.name, http };
}

export function createResources(host: Pick<OverlayHost, 'preview' | 'tab'>): Resources {
  const store = createStore<{ events: LogEvent[] }>({ events: [] });
  let observer: PerformanceObserver | undefined;
  let clearedAt = 0;
  let count = 0;

  function eventsOf(entry: PerformanceResourceTiming): LogEvent[] {
    if (entry.startTime < clearedAt || RECORDED_INITIATORS.includes(entry.initiatorType)) return [];
    const masked = host.preview(draftOf(entry));
    count++;
    return masked ? [{ ...masked, id: `resource-${count}`, tab: host.tab }] : [];
  }

  function add(entries: PerformanceEntry[]) {
    const added = (entries as PerformanceResourceTiming[]).flatMap(eventsOf);
    if (added.length) store.set({ events: [...store.state.events, ...added].slice(-MAX_RESOURCES) });
  }

  return {
    store,
    follow() {
      if (observer) return;
      add(performance.getEntriesByType('navigation'));
      observer = new PerformanceObserver((list) => add(list.getEntries()));
      observer.observe({ type: 'resource', buffered: true });
    },
    stop() {
      observer?.disconnect();
      observer = undefined;
      store.set({ events: [] });
    },
    clear() {
      clearedAt = performance.now();
      store.set({ events: [] });
    },
  };
}
