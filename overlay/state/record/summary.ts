import { readEnvironment } from '../../../src/browser/capture/page/environment.js';
import { asText } from '../../../src/core/json/untrusted-json.js';
import { toMarkdown, type Summarized } from '../../../src/core/formats/markdown/markdown-summary.js';
import type { LivePage, OverlayContext } from '../overlay-context.js';
import { copyText } from '../clipboard.js';

function thisTab({ host, timeline }: LivePage): Summarized {
  const events = timeline.store.state.events.filter(({ tab }) => tab === host.tab);
  // The record has the address masked, and `location` does not.
  const url = asText(events.filter(({ source }) => source === 'navigation').pop()?.extra.url);
  return {
    events,
    url,
    timestamp: Date.now(),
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
