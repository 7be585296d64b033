import { STREAM_HEADER } from '../../core/replay/driver-protocol.js';
import { pacedStream } from '../../core/replay/paced-stream.js';
import type { StreamPlan } from '../../core/replay/mock-response.js';
import { nullPrototype } from '../platform/null-prototype.js';

/** Playwright can only respond with a whole body, so one that was a stream is made one again here. */
export function paceStreams(): void {
  const realFetch = fetch;
  globalThis.fetch = async (input, init) => {
    const response = await realFetch(input, init);
    const plan = response.headers.get(STREAM_HEADER);
    if (!plan || !response.body) return response;
    const signal = init?.signal ?? (input instanceof Request ? input.signal : undefined);
    const body = pacedStream(await response.text(), JSON.parse(plan) as StreamPlan, signal);
    return Object.defineProperty(new Response(body, response), 'url', nullPrototype({ value: response.url }));
  };
}
