import { toCurl } from '../../../src/core/formats/snippets/curl.js';
import { toFetchCall } from '../../../src/core/formats/snippets/fetch-call.js';
import { isRepeatable } from '../../../src/core/http/repeatable-request.js';
import type { HttpDetails } from '../../../src/core/log/event.js';
import { whyIncomplete } from '../../widgets/body/body-notes.js';
import { copyText } from '../../state/clipboard.js';
import { hasMask } from '../../state/record/mask.js';
import { ruleFromRequest } from '../../state/rules/rule.js';
import { withConsent } from '../../state/consent.js';
import { notify, useOverlay } from '../../state/overlay-context.js';
import { IconButton } from '../../widgets/icon-button.js';
import { isFromTiming } from '../../state/record/request-facts.js';

interface RequestActionsProps {
  http: HttpDetails;
  onResend(): void;
  onRemove(): void;
}

export function RequestActions({ http, onResend, onRemove }: RequestActionsProps) {
  const { view, page, timeline } = useOverlay();
  const repeatable = isRepeatable(http);

  function copy(encode: (http: HttpDetails) => string) {
    const text = encode(http);
    const remarks = [
      'Copied.',
      hasMask(text) && 'Replace each [masked] before you run it.',
      whyIncomplete(http.requestBody),
    ];
    void copyText(view, text, remarks.filter(Boolean).join(' '));
  }

  function addRule() {
    // An imported request was made on another origin, whose paths this page shares.
    const rule = ruleFromRequest(
      http,
      timeline !== page!.timeline || http.url.startsWith(`${location.origin}/`),
    );
    page!.rules.add(rule);
    view.set({ panel: 'Rules', editedRule: rule.id });
    const gap = whyIncomplete(http.responseBody);
    if (gap) notify(view, gap, true);
  }

  return (
    <div class="actions">
      {repeatable && (
        <>
          <button type="button" aria-label="Copy as cURL" title="Copy as cURL" onClick={() => copy(toCurl)}>
            cURL
          </button>
          <button
            type="button"
            aria-label="Copy as fetch"
            title="Copy as fetch"
            onClick={() => copy(toFetchCall)}
          >
            fetch
          </button>
        </>
      )}
      {page && repeatable && (
        <>
          <button type="button" aria-label="Edit and resend" title="Edit and resend" onClick={onResend}>
            Resend
          </button>
          {http.api !== 'beacon' && http.api !== 'eventsource' && !isFromTiming(http) && (
            <button
              type="button"
              title="Give this request the same response from now on"
              onClick={() => withConsent(view, addRule)}
            >
              Make rule
            </button>
          )}
        </>
      )}
      {page && <IconButton icon="remove" label="Remove row" onClick={onRemove} />}
    </div>
  );
}
