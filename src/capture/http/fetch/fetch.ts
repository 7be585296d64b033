import { isNative } from '../../../page/natives.js';
import { convertArguments } from '../../arguments.js';
import type { Capture } from '../../capture.js';
import { follow } from '../../follow.js';
import { patchMethod, type Call } from '../../patch.js';
import type { Exchange } from '../exchange.js';
import { failureOutcome } from '../outcomes.js';
import type { Requests } from '../requests.js';
import { watchResponses } from '../response/responses.js';
import {
  learnBeforeSent,
  learnWhileSent,
  readCall,
  signalOf,
  trackCall,
  type FetchCall,
} from './fetch-call.js';

type PatchedFetch = Call<unknown, Promise<Response>>;

interface Sent {
  answer: Promise<Response>;
  exchange?: Exchange;
}

export function captureFetch({ page }: Capture, requests: Requests): void {
  const { policy, hooks } = requests;
  const isBrowsersOwn = isNative(globalThis.fetch);
  const watchResponse = watchResponses(page, policy);

  function sendToBrowser(call: FetchCall, { args, proceed, site }: PatchedFetch): Sent {
    page.guard(() => learnWhileSent(page, call, args, policy));
    const answer = proceed();
    return { answer, exchange: page.guard(() => trackCall(call, requests, site)) };
  }

  /** To a polyfill, another tool's wrapper or the overlay's rules, which may look closer than the browser does. */
  function sendToOther(call: FetchCall, { args, proceed, site, native, self }: PatchedFetch): Sent {
    const exchange = page.guard(() => {
      learnBeforeSent(call, args, policy);
      return trackCall(call, requests, site);
    });
    const send: typeof fetch = (...sent) => Reflect.apply(native, self, sent) as Promise<Response>;
    requests.fetching = exchange;
    try {
      const { interceptor } = hooks;
      const answer =
        interceptor && exchange
          ? interceptor.fetch(exchange.http, args as Parameters<typeof fetch>, send)
          : proceed();
      return { answer, exchange };
    } catch (error) {
      exchange?.end({ outcome: 'failed', failure: error });
      throw error;
    } finally {
      requests.fetching = undefined;
    }
  }

  function watchAnswer(
    answer: Promise<Response>,
    exchange: Exchange,
    signal?: AbortSignal,
  ): Promise<Response> {
    const rejected = (error: unknown) =>
      exchange.end({ outcome: failureOutcome(error, signal), failure: error });
    if (!signal?.aborted) {
      return follow(page, answer, {
        fulfilled: (response) => watchResponse(exchange, response, signal),
        rejected,
      });
    }
    // It is rejected already, and a promise derived from it would reach the page a microtask late.
    rejected(signal.reason);
    return answer;
  }

  function intercept(patched: PatchedFetch): Promise<Response> {
    try {
      convertArguments(patched.args);
    } catch (error) {
      // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- as the page's `toString` threw it
      return Promise.reject(error);
    }
    const call = page.guard(() => readCall(patched.args, policy));
    if (!call) return patched.proceed();
    const { answer, exchange } =
      isBrowsersOwn && !hooks.interceptor ? sendToBrowser(call, patched) : sendToOther(call, patched);
    return (exchange && page.guard(() => watchAnswer(answer, exchange, signalOf(call)))) ?? answer;
  }

  patchMethod(page, globalThis, 'fetch', intercept, { tracesCaller: true });
}
