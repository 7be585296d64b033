import { isNative } from '../../../platform/natives.js';
import { convertArguments } from '../../arguments.js';
import type { EffectScope } from '../../../platform/effect-scope.js';
import { follow } from '../../follow.js';
import { patchMethod, type PatchedCall } from '../../patch.js';
import type { Exchange } from '../exchange.js';
import { failureOutcome } from '../outcomes.js';
import type { Requests } from '../requests.js';
import { watchResponses } from '../response/responses.js';
import {
  readBeforeSent,
  readWhileSent,
  readCall,
  signalOf,
  trackCall,
  type FetchCall,
} from './fetch-call.js';

type PatchedFetch = PatchedCall<unknown, Promise<Response>>;

interface Sent {
  response: Promise<Response>;
  exchange?: Exchange;
}

export function instrumentFetch(scope: EffectScope, requests: Requests): void {
  const { policy, hooks } = requests;
  const isNativeFetch = isNative(globalThis.fetch);
  const watchResponse = watchResponses(scope, policy);

  function sendToBrowser(call: FetchCall, { args, proceed, callSite }: PatchedFetch): Sent {
    scope.guard(() => readWhileSent(scope, call, args, policy));
    const response = proceed();
    return { response, exchange: scope.guard(() => trackCall(call, requests, callSite)) };
  }

  /** To a polyfill, another tool's wrapper or the overlay's rules, which may look closer than the browser does. */
  function sendToOther(call: FetchCall, { args, proceed, callSite, native, self }: PatchedFetch): Sent {
    const exchange = scope.guard(() => {
      readBeforeSent(call, args, policy);
      return trackCall(call, requests, callSite);
    });
    const send: typeof fetch = (...sent) => Reflect.apply(native, self, sent) as Promise<Response>;
    requests.fetching = exchange;
    try {
      const { interceptor } = hooks;
      const response =
        interceptor && exchange
          ? interceptor.fetch(exchange, args as Parameters<typeof fetch>, send)
          : proceed();
      return { response, exchange };
    } catch (error) {
      exchange?.end({ outcome: 'failed', failure: error });
      throw error;
    } finally {
      requests.fetching = undefined;
    }
  }

  function watchResult(
    response: Promise<Response>,
    exchange: Exchange,
    signal?: AbortSignal,
  ): Promise<Response> {
    const rejected = (error: unknown) =>
      exchange.end({ outcome: failureOutcome(error, signal), failure: error });
    if (!signal?.aborted) {
      return follow(scope, response, {
        fulfilled: (response) => watchResponse(exchange, response, signal),
        rejected,
      });
    }
    // It is rejected already, and a promise derived from it would reach the page a microtask late.
    rejected(signal.reason);
    return response;
  }

  function intercept(patched: PatchedFetch): Promise<Response> {
    try {
      convertArguments(patched.args);
    } catch (error) {
      // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- as the page's `toString` threw it
      return Promise.reject(error);
    }
    const call = scope.guard(() => readCall(patched.args, policy));
    if (!call) return patched.proceed();
    const { response, exchange } =
      isNativeFetch && !hooks.interceptor ? sendToBrowser(call, patched) : sendToOther(call, patched);
    return (exchange && scope.guard(() => watchResult(response, exchange, signalOf(call)))) ?? response;
  }

  patchMethod(scope, globalThis, 'fetch', intercept, { tracesCaller: true });
}
