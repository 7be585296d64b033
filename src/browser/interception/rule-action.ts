import type { Header } from '../../core/log/event.js';
import type { Reply } from '../../core/replay/mock-response.js';

/** The parts that a rewrite replaces. A header with an empty value is removed. */
export interface Rewrite {
  requestHeaders: Header[];
  requestBody?: string;
  status?: number;
  responseHeaders: Header[];
  responseBody?: string;
}

/** What to do with one request: wait, then reply, rewrite or just send it. */
export interface RequestPlan {
  description: string;
  delayMs: number;
  /** Resolves when a replayed response is due. */
  whenDue?: () => Promise<void>;
  reply?: Reply;
  rewrite?: Rewrite;
}

export const changeHeaders = (headers: Iterable<Header>, changes: Header[]): Header[] => [
  ...[...headers].filter(([name]) => !changes.some(([changed]) => changed === name)),
  ...changes.filter(([, value]) => value),
];
