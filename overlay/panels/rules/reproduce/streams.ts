import { STREAM_HEADER } from '../../../../src/replay/page-contract.js';
import { pacedStream } from '../../../../src/replay/paced-stream.js';
import type { StreamPlan } from '../../../../src/replay/reply.js';
import { bare } from '../../../../src/page/bare.js';

/** Playwright can only answer with a whole body, so one that was a stream is made one again here. */
export function paceStreams(): void {
  const realFetch = fetch;
  globalThis.fetch = async (input, init) => {
    const response = await realFetch(input, init);
    const plan = response.headers.get(STREAM_HEADER);
    if (!plan || !response.body) return response;
    const signal = init?.signal ?? (input instanceof Request ? input.signal : undefined);
    const body = pacedStream(await response.text(), JSON.parse(plan) as StreamPlan, signal);
    return Object.defineProperty(new Response(body, response), 'url', bare({ value: response.url }));
  };
}
