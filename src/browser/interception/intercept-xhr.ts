import { allowsBody, withoutFragment } from '../../core/http/http-message.js';
import type { Header } from '../../core/log/event.js';
import type { Interceptor } from '../platform/overlay-host.js';
import type { MockResponse } from '../../core/replay/mock-response.js';
import { parseHeaderLines } from '../../core/http/header-lines.js';
import { changeHeaders, type RequestPlan, type Rewrite } from './rule-action.js';
import { mockXhr } from './mock-xhr.js';

function rewrittenResponse(
  real: XMLHttpRequest,
  { status = real.status, responseHeaders, responseBody }: Rewrite,
): MockResponse {
  const changes =
    responseBody === undefined ? responseHeaders : [['content-length', ''] as Header, ...responseHeaders];
  return {
    status,
    statusText: status === real.status ? real.statusText : '',
    headers: changeHeaders(parseHeaderLines(real.getAllResponseHeaders()), changes),
    body:
      responseBody ?? (real.responseType ? new Uint8Array(real.response as ArrayBuffer) : real.responseText),
  };
}

/** Carries out a plan in place of a call to `send`. */
export function runXhr(
  { delayMs, whenDue, reply, rewrite }: RequestPlan,
  ...[request, xhr, body, unrecorded]: Parameters<Interceptor['xhr']>
): void {
  const isAsync = request.settings?.async !== false;
  const timers: ReturnType<typeof setTimeout>[] = [];
  let real: XMLHttpRequest | undefined;
  const mock = mockXhr(xhr, isAsync, () => {
    timers.forEach(clearTimeout);
    unrecorded(() => real?.abort());
  });

  function respond(given: MockResponse, url: string) {
    mock.respond(allowsBody(given.status, request.method) ? given : { ...given, body: '' }, url);
  }

  /** A header cannot be taken off an XHR, nor its response changed, so a second one does the real work. */
  function sendRewritten(changes: Rewrite) {
    const sender = new XMLHttpRequest();
    real = sender;
    const content = changes.requestBody ?? body;
    const finish = () => respond(rewrittenResponse(sender, changes), sender.responseURL);
    unrecorded(() => {
      sender.open(request.method, request.url, isAsync);
      sender.withCredentials = xhr.withCredentials;
      for (const [name, value] of request.requestHeaders) {
        // The browser must name the boundary that it picks.
        if (name !== 'content-type' || !(content instanceof FormData)) sender.setRequestHeader(name, value);
      }
      if (isAsync)
        Object.assign(sender, {
          responseType: 'arraybuffer',
          onload: finish,
          onerror: () => mock.fail('error'),
        });
      sender.send(content);
    });
    if (!isAsync) finish();
  }

  function proceed() {
    const end = typeof reply === 'object' ? reply.stream?.end : reply;
    // A synchronous request that hung would block the thread for ever.
    if (end === 'hang') return isAsync ? undefined : mock.fail('timeout');
    if (end === 'failed' || end === 'error') return mock.fail('error');
    if (typeof reply === 'object') return respond(reply, withoutFragment(request.url));
    if (rewrite) return sendRewritten(rewrite);
    mock.release();
    // The browser's clock for the time-out starts only now.
    const { timeout } = xhr;
    if (timeout) {
      xhr.timeout = Math.max(timeout - delayMs, 1);
      xhr.addEventListener('loadend', () => (xhr.timeout = timeout), { once: true });
    }
    unrecorded(() => xhr.send(body));
  }

  if (!isAsync) {
    // A synchronous request holds the thread for as long as it takes, and so does its delay.
    for (const end = performance.now() + delayMs; performance.now() < end;);
    return proceed();
  }
  if (xhr.timeout) timers.push(setTimeout(() => mock.fail('timeout'), xhr.timeout));
  timers.push(setTimeout(whenDue ? () => void whenDue().then(proceed) : proceed, delayMs));
  // When it is only delayed, the browser fires this itself.
  if (reply || rewrite) mock.start();
}
