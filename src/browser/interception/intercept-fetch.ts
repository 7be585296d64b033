import { allowsBody, withoutFragment } from '../../core/http/http-message.js';
import type { HttpDetails } from '../../core/log/event.js';
import { ignore } from '../../core/log/ignore.js';
import { sleep } from '../../core/replay/response-sequencer.js';
import { pacedStream } from '../../core/replay/paced-stream.js';
import { nullPrototype } from '../platform/null-prototype.js';
import { changeHeaders, type RequestPlan, type Rewrite } from './rule-action.js';

/** Rejects as `fetch` does, if the signal aborts first. */
function unlessAborted(waiting: Promise<void>, signal?: AbortSignal | null): Promise<void> {
  return new Promise((resolve, reject) => {
    const abort = () =>
      reject(
        (signal!.reason as Error | undefined) ?? new DOMException('The request was aborted.', 'AbortError'),
      );
    if (signal?.aborted) return abort();
    signal?.addEventListener('abort', abort, { once: true });
    void waiting.then(() => {
      signal?.removeEventListener('abort', abort);
      resolve();
    });
  });
}

const forever = () => new Promise<void>(ignore);

/** A constructed Response has an empty `url`, which the page may rely on. */
function respond(
  url: string,
  method: string,
  body: BodyInit | null,
  init: ResponseInit & { status: number },
): Response {
  const response = new Response(allowsBody(init.status, method) ? body : null, init);
  return Object.defineProperty(response, 'url', nullPrototype({ value: withoutFragment(url) }));
}

async function rewriteFetch(
  rewrite: Rewrite,
  method: string,
  [input, init]: Parameters<typeof fetch>,
  send: typeof fetch,
): Promise<Response> {
  const given = new Headers(init?.headers ?? (input instanceof Request ? input.headers : undefined));
  const headers = changeHeaders(given, rewrite.requestHeaders);
  const response = await send(input, { ...init, headers, body: rewrite.requestBody ?? init?.body });
  const { status = response.status, responseHeaders, responseBody } = rewrite;
  const isChanged = status !== response.status || responseHeaders.length || responseBody !== undefined;
  // An opaque response, with its status of 0, cannot be rebuilt.
  if (!isChanged || !response.status) return response;
  const changed = new Headers(changeHeaders(response.headers, responseHeaders));
  if (responseBody !== undefined) {
    changed.delete('content-length');
    response.body?.cancel().catch(() => {});
  }
  const statusText = status === response.status ? response.statusText : '';
  return respond(response.url, method, responseBody ?? response.body, {
    status,
    statusText,
    headers: changed,
  });
}

/** Carries out a plan in place of a call to `fetch`. */
export async function runFetch(
  { delayMs, whenDue, reply, rewrite }: RequestPlan,
  { url, method }: HttpDetails,
  args: Parameters<typeof fetch>,
  send: typeof fetch,
): Promise<Response> {
  const [input, init] = args;
  const signal = init?.signal ?? (input instanceof Request ? input.signal : undefined);
  // Even an immediate response takes a task, as a real one does: a page that polls in a loop would hang without it.
  if (delayMs || reply) await unlessAborted(sleep(delayMs).then(whenDue), signal);
  if (reply === 'hang') await unlessAborted(forever(), signal);
  if (reply === 'failed') throw new TypeError('Failed to fetch');
  if (typeof reply === 'object') {
    const { body, stream } = reply;
    return respond(
      url,
      method,
      stream && typeof body === 'string' ? pacedStream(body, stream, signal) : body,
      reply,
    );
  }
  return rewrite ? rewriteFetch(rewrite, method, args, send) : send(...args);
}
