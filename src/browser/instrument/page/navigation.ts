import type { EffectScope } from '../../platform/effect-scope.js';
import { pageNavigation } from '../../platform/navigation-api.js';
import { watchCalls } from '../patch.js';
import type { Emit } from '../raw-event.js';

export function instrumentNavigation(scope: EffectScope, emit: Emit): void {
  if (!globalThis.document) return;
  let lastUrl: string | undefined;

  /** Several sources may announce one navigation, so only the first to see a new URL emits it. */
  function navigated(kind: string, isLate?: boolean): void {
    const url = location.href;
    if (url !== lastUrl || kind === 'restore') emit({ type: 'navigation', kind, url, isLate });
    lastUrl = url;
  }

  // As after consent: the user may have done things that are not in the record.
  // eslint-disable-next-line compat/compat -- where it is missing, a late start goes unmarked
  navigated('load', document.readyState === 'complete' && navigator.userActivation?.hasBeenActive);
  watchCalls(scope, history, 'pushState', () => navigated('push'));
  watchCalls(scope, history, 'replaceState', () => navigated('replace'));
  scope.listen('popstate', () => navigated('traverse'));
  scope.listen('pageshow', (event: PageTransitionEvent) => event.persisted && navigated('restore'));
  const navigation = pageNavigation();
  if (navigation) {
    const entryChanged = ({ navigationType }: Event & { navigationType: string | null }) =>
      navigated(navigationType ?? 'replace');
    scope.onStop(scope.listen('currententrychange', entryChanged, navigation));
  }
}
