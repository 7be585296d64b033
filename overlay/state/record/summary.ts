import { readEnvironment } from '../../../src/browser/capture/page/environment.js';
import { asText } from '../../../src/core/json/untrusted-json.js';
import { toMarkdown, type Summarized } from '../../../src/core/formats/markdown/markdown-summary.js';
import { failureContextOf } from '../../../src/core/replay/failure-context.js';
import type { LivePage, OverlayContext } from '../overlay-context.js';
import { copyText } from '../clipboard.js';

function thisTab({ host, timeline }: LivePage): Summarized {
  const events = timeline.all().filter(({ tab }) => tab === host.tab);
  const [failure] = failureContextOf({ events }).failures;
  const timestamp = failure?.timestamp ?? Date.now();
  // The record has the address masked, and `location` does not.
  const navigations = events.filter((event) => event.source === 'navigation' && event.timestamp <= timestamp);
  const rules = [...new Set(events.flatMap(({ http }) => http?.rule ?? []))];
  return {
    events,
    // A reader would take a mocked failure for the server's.
    note: rules.length ? `Rules in the overlay changed some requests: ${rules.join('; ')}` : undefined,
    url: asText(navigations.pop()?.extra.url),
    timestamp,
    release: host.release,
    user: host.userOf?.(failure) as Summarized['user'],
    userAgent: navigator.userAgent,
    environment: readEnvironment(),
  };
}

/** Copies a summary of the file on show, or else of this tab's record. */
export function copyAsMarkdown({ view }: OverlayContext, page: LivePage): Promise<void> {
  const { imported } = view.state;
  const record = imported ? { ...imported.details, events: imported.events } : thisTab(page);
  return copyText(view, toMarkdown(record), 'Copied as Markdown.');
}
