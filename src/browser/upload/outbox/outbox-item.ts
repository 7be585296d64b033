import { isObject } from '../../../core/json/untrusted-json.js';
import type { LogEvent } from '../../../core/log/event.js';
import type { Report } from '../../../core/log/report.js';
import { utf8Length } from '../../../core/log/text.js';
import { jsonBytes } from '../budget.js';

/** All that the outbox needs to know of an item without reading it. */
export interface ItemMetadata {
  timestamp: number;
  reportId: string;
  /** Grows by a character with each split. */
  part: string;
  bytes: number;
  url: string;
}

/** A report, or a part of one, on its way. */
export interface OutboxItem {
  metadata: ItemMetadata;
  report: Report;
}

const MAX_REPORTS = 500;
const MAX_BYTES = 20 * 1024 * 1024;
const MAX_AGE_MS = 7 * 24 * 3600 * 1000;

export const nameOf = ({ reportId, part }: ItemMetadata): string => `${reportId}/${part}`;

export function oldestFirst(a: ItemMetadata, b: ItemMetadata): number {
  return a.timestamp - b.timestamp || (nameOf(a) < nameOf(b) ? -1 : 1);
}

export function createItem(report: Report, url: string, part = ''): OutboxItem {
  let bytes = utf8Length(JSON.stringify({ ...report, events: [] }));
  for (const event of report.events) bytes += jsonBytes(event);
  return { metadata: { timestamp: report.timestamp, reportId: report.id, part, bytes, url }, report };
}

/** Another part of the same report, without its screen recording. */
export function createPart({ metadata, report }: OutboxItem, events: LogEvent[], mark: string): OutboxItem {
  return createItem({ ...report, screen: undefined, events }, metadata.url, metadata.part + mark);
}

export const canSplit = ({ events, screen }: Report): boolean => events.length > (screen ? 0 : 1);

/** Two parts: the events and the screen recording, or else two of about the same size. See `canSplit`. */
export function halve(item: OutboxItem): OutboxItem[] {
  const { events, screen } = item.report;
  const { url, part } = item.metadata;
  if (screen)
    return [createPart(item, events, '0'), createItem({ ...item.report, events: [] }, url, `${part}1`)];
  let room = item.metadata.bytes / 2;
  let count = 0;
  for (const event of events.slice(0, -1)) {
    room -= jsonBytes(event);
    if (room < 0 && count) break;
    count++;
  }
  return [createPart(item, events.slice(0, count), '0'), createPart(item, events.slice(count), '1')];
}

/** The oldest items that have to be dropped for the outbox to be within its limits. `queued` is oldest first. */
export function overflow(queued: ItemMetadata[]): ItemMetadata[] {
  const reports = new Set<string>();
  let bytes = 0;
  return [...queued].reverse().filter((metadata) => {
    reports.add(metadata.reportId);
    bytes += metadata.bytes;
    return reports.size > MAX_REPORTS || bytes > MAX_BYTES || metadata.timestamp < Date.now() - MAX_AGE_MS;
  });
}

/** The metadata as a key of the database, which sorts oldest first: version 1 of docs/formats.md. */
export const keyOf = ({ timestamp, reportId, part, bytes, url }: ItemMetadata): IDBValidKey => [
  timestamp,
  reportId,
  part,
  bytes,
  url,
];

export function metadataIn(key: unknown): ItemMetadata | undefined {
  const [timestamp, reportId, part, bytes, url] = Array.isArray(key) ? (key as unknown[]) : [];
  if (typeof timestamp !== 'number' || typeof bytes !== 'number') return;
  if (typeof reportId !== 'string' || typeof part !== 'string' || typeof url !== 'string') return;
  return { timestamp, reportId, part, bytes, url };
}

const isEvent = (value: unknown): value is LogEvent =>
  isObject(value) && typeof value.id === 'string' && isObject(value.extra);

/** A stored report, less any event that is damaged. */
export function reportIn(value: unknown): Report | undefined {
  if (!isObject(value) || typeof value.id !== 'string' || !Array.isArray(value.events)) return;
  return { ...(value as Partial<Report>), events: value.events.filter(isEvent) } as Report;
}
