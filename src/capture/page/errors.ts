import { errorDetails } from '../../log/error-details.js';
import type { EventDraft, JsonObject } from '../../log/event.js';
import { serializePageValue } from '../../log/platform-object.js';
import { ERR, WARN } from '../../log/priorities.js';
import type { Page } from '../../page/page.js';

const MAX_CHARACTERS = 128 * 1024;
/** A notice, not a failure: the browser delivers the rest in the next frame. */
const NOISE = /^ResizeObserver loop/;
const OPAQUE_HINT = 'To see this error, load its script with crossorigin and CORS';

function errorDraft(read: () => unknown, extra: JsonObject): EventDraft {
  let thrown: unknown;
  try {
    thrown = read();
  } catch {
    // Firefox refuses a look at what an extension threw.
    thrown = '[unreadable]';
  }
  const error = errorDetails(serializePageValue(thrown, MAX_CHARACTERS));
  const { name, message } = error;
  return {
    source: 'error',
    priority: NOISE.test(message) ? WARN : ERR,
    message: `${name}: ${message}`,
    extra,
    error,
  };
}

/** Listens beside the page's own handlers, and leaves the browser's report of the error as it is. */
export function captureErrors(page: Page, log: (draft: EventDraft) => void): void {
  page.listen('error', (event: ErrorEvent) => {
    const { message, filename: file, lineno: line, colno: column } = event;
    if (message === undefined) return;
    const isOpaque = !line && /^Script error/.test(message);
    const thrown = (): unknown => event.error ?? { name: 'Error', message };
    log(errorDraft(thrown, isOpaque ? { hint: OPAQUE_HINT } : { file, line, column }));
  });
  page.listen('unhandledrejection', (event: PromiseRejectionEvent) =>
    log(errorDraft((): unknown => event.reason, { unhandledRejection: true })),
  );
}
