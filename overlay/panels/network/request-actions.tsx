import { toCurl } from '../../../src/formats/snippets/curl.js';
import { toFetchCall } from '../../../src/formats/snippets/fetch-call.js';
import { isRepeatable } from '../../../src/formats/snippets/repeatable-request.js';
import type { HttpDetails } from '../../../src/log/event.js';
import { whyIncomplete } from '../../widgets/body/body-notes.js';
import { copyText } from '../../platform/clipboard.js';
import { hasMask } from '../../record/mask.js';
import { ruleFromRequest } from '../rules/rule.js';
import { notify, useTools } from '../../dock/tools.js';
import { IconButton } from '../../widgets/icon-button.js';
import { isFromTiming } from './request-facts.js';

interface RequestActionsProps {
  http: HttpDetails;
  onResend(): void;
  onRemove(): void;
}

export function RequestActions({ http, onResend, onRemove }: RequestActionsProps) {
  const { view, page, timeline } = useTools();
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
            <button type="button" title="Give this request the same answer from now on" onClick={addRule}>
              Make rule
            </button>
          )}
        </>
      )}
      {page && <IconButton icon="remove" label="Remove row" onClick={onRemove} />}
    </div>
  );
}
