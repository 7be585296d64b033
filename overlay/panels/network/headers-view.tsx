import type { HttpDetails, LogEvent } from '../../../src/core/log/event.js';
import { toText } from '../../../src/core/log/text.js';
import { hasMask, MASK_NOTE } from '../../state/record/mask.js';
import { formatDate } from '../../platform/units.js';
import { Pairs, type Pair } from '../../widgets/pairs.js';
import { explainOutcome } from '../../state/record/request-facts.js';
import { CallerView } from './caller-view.js';

const API_NAMES = {
  fetch: 'fetch',
  xhr: 'XMLHttpRequest',
  beacon: 'sendBeacon',
  websocket: 'WebSocket',
  eventsource: 'EventSource',
  other: undefined,
};

const asPairs = (values: object = {}) =>
  Object.entries(values).map(([name, value]): Pair => [name, toText(value)]);

export function HeadersView({ event, http }: { event: LogEvent; http: HttpDetails }) {
  const general: Pair[] = [
    ['URL', http.url],
    ['Redirected to', http.redirectedTo],
    ['Method', http.method],
    ['Status', http.status ? `${http.status} ${http.statusText ?? ''}` : undefined],
    ['Outcome', explainOutcome(http)],
    ['Operation', http.operation],
    ['Made with', API_NAMES[http.api]],
    ['Started', formatDate(event.timestamp)],
    ...asPairs(event.extra),
  ];
  const masked = hasMask([http.url, http.requestHeaders, http.responseHeaders].join());
  return (
    <div class="scroll data" tabIndex={0}>
      <Pairs title="General" pairs={general} />
      <CallerView http={http} />
      <Pairs title="Response headers" pairs={http.responseHeaders} />
      <Pairs title="Request headers" pairs={http.requestHeaders} />
      <Pairs title={`${API_NAMES[http.api] ?? 'Request'} settings`} pairs={asPairs(http.settings)} />
      {masked && <p class="hint">{MASK_NOTE}</p>}
      {http.api !== 'other' && (
        <p class="hint">
          A page never sees Set-Cookie, the request headers that the browser adds (such as Cookie and Origin),
          or another origin’s response headers unless Access-Control-Expose-Headers lists them.
        </p>
      )}
    </div>
  );
}
