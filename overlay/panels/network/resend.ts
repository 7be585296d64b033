import type { RequestPlan } from '../../../src/browser/interception/rule-action.js';
import { attempt } from '../../../src/browser/platform/attempt.js';
import type { Header } from '../../../src/core/log/event.js';
import { finalId } from '../../../src/core/log/order.js';
import { notify, type LivePage } from '../../state/overlay-context.js';
import type { Store } from '../../state/store.js';
import type { ViewState } from '../../state/view-state.js';
import { refusedHeaders } from './resend-draft.js';

function describeResponse({ status }: Response, plan?: RequestPlan): string {
  if (plan?.reply) return `Not sent. A rule responded with ${status}: ${plan.description}.`;
  const remark = plan
    ? ` A rule applied: ${plan.description}.`
    : attempt(() => navigator.serviceWorker.controller)
      ? ' The page’s service worker may have responded in the server’s place.'
      : '';
  return `Sent. The response was ${status}.${remark}`;
}

/** Sends the request, shows its details and says what became of it. Throws at once if the request is invalid. */
export function resend(
  view: Store<ViewState>,
  { host, rules, timeline }: LivePage,
  url: string,
  init: RequestInit & { headers: Header[] },
): void {
  const refused = refusedHeaders(init.headers);
  // Left in, they would be recorded as if they had been sent.
  init.headers = init.headers.filter(([name]) => !refused.includes(name));
  const warning = refused.length ? ` The browser does not let a page set ${refused.join(', ')}.` : '';
  // This throws now for what `fetch` would only reject, such as a GET with a body.
  new Request(url, init);
  const earlierPlan = rules.lastPlan();
  const earlierKeys = host.pending().map(finalId);
  const sending = fetch(url, init);
  const selected = host
    .pending()
    .map(finalId)
    .find((key) => !earlierKeys.includes(key));
  // Neither an imported file nor a paused list gets a row for it.
  if (selected && !view.state.imported && !timeline.store.state.paused) {
    timeline.refresh();
    view.set({ selected });
  }
  const plan = rules.lastPlan() === earlierPlan ? undefined : rules.lastPlan();
  sending
    .then((response) => {
      notify(view, describeResponse(response, plan) + warning, !!warning || !!plan?.reply);
      // A large body is recorded only if it is read.
      return response.arrayBuffer();
    })
    .catch((error) => {
      const cause = plan?.reply
        ? `Not sent. A rule blocked it: ${plan.description}.`
        : `The request failed: ${String(error)}.`;
      notify(view, cause + warning, true);
    });
}
