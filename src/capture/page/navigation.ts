import { INFO } from '../../log/priorities.js';
import { cutText } from '../../log/text.js';
import { pageNavigation } from '../../page/navigation-api.js';
import type { Page } from '../../page/page.js';
import type { Log } from '../capture.js';
import { watchCalls } from '../patch.js';

const MAX_URL_LENGTH = 2000;

export function captureNavigation(page: Page, log: Log): void {
  if (!globalThis.document) return;
  let lastUrl: string | undefined;

  /** More than one source may tell of a move, so only the first to see a new address logs it. */
  function moved(type: string): void {
    const url = cutText(location.href, MAX_URL_LENGTH);
    if (url === lastUrl && type !== 'restore') return;
    lastUrl = url;
    log({ source: 'navigation', priority: INFO, message: `${type} ${url}`, extra: { type, url } });
  }

  moved('load');
  watchCalls(page, history, 'pushState', () => moved('push'));
  watchCalls(page, history, 'replaceState', () => moved('replace'));
  page.listen('popstate', () => moved('traverse'));
  page.listen('pageshow', (event: PageTransitionEvent) => (event.persisted ? moved('restore') : undefined));
  const navigation = pageNavigation();
  if (navigation) {
    const entryChanged = ({ navigationType }: Event & { navigationType: string | null }) =>
      moved(navigationType ?? 'replace');
    page.onStop(page.listen('currententrychange', entryChanged, navigation));
  }
}
