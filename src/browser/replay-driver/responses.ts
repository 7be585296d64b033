import { REDIRECT_HEADER, STREAM_HEADER } from '../../core/replay/driver-protocol.js';
import { pacedStream } from '../../core/replay/paced-stream.js';
import type { StreamPlan } from '../../core/replay/mock-response.js';
import { nullPrototype } from '../platform/null-prototype.js';

const define = (response: Response, name: string, value: unknown) =>
  Object.defineProperty(response, name, nullPrototype({ value }));

/** Restores what Playwright cannot give a response: a body that arrives in chunks, and the signs of a redirect. */
export function restoreResponses(): void {
  const realFetch = fetch;
  globalThis.fetch = async (input, init) => {
    let response = await realFetch(input, init);
    const { headers, url } = response;
    const [plan, redirectedTo] = [headers.get(STREAM_HEADER), headers.get(REDIRECT_HEADER)];
    if (plan && response.body) {
      const signal = init?.signal ?? (input instanceof Request ? input.signal : undefined);
      response = new Response(
        pacedStream(await response.text(), JSON.parse(plan) as StreamPlan, signal),
        response,
      );
    } else if (!redirectedTo) return response;
    return define(define(response, 'redirected', !!redirectedTo), 'url', redirectedTo ?? url);
  };
}
