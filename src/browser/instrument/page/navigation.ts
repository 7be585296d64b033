import { INFO } from '../../../core/log/priorities.js';
import { cutText } from '../../../core/log/text.js';
import { pageNavigation } from '../../platform/navigation-api.js';
import type { EffectScope } from '../../platform/effect-scope.js';
import type { Log } from '../../capture/capture.js';
import { watchCalls } from '../patch.js';

const MAX_URL_LENGTH = 2000;

export function captureNavigation(scope: EffectScope, log: Log): void {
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
  watchCalls(scope, history, 'pushState', () => moved('push'));
  watchCalls(scope, history, 'replaceState', () => moved('replace'));
  scope.listen('popstate', () => moved('traverse'));
  scope.listen('pageshow', (event: PageTransitionEvent) => (event.persisted ? moved('restore') : undefined));
  const navigation = pageNavigation();
  if (navigation) {
    const entryChanged = ({ navigationType }: Event & { navigationType: string | null }) =>
      moved(navigationType ?? 'replace');
    scope.onStop(scope.listen('currententrychange', entryChanged, navigation));
  }
}
