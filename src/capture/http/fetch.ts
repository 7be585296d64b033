import { takesBody } from '../../formats/http/http-message.js';
import type { JsonObject } from '../../log/event.js';
import { absoluteUrl } from '../../page/addresses.js';
import { now } from '../../page/clock.js';
import { classOf, convertArguments } from '../arguments.js';
import { missing } from './bodies.js';
import type { Capture } from '../capture.js';
import { failureOutcome, isOpen, keepPayload, setBody, type Exchange } from './exchange.js';
import {
  bodyOfRequest,
  headerList,
  methodName,
  peekAt,
  SETTINGS,
  spyOn,
  type SeenInit,
} from './fetch-call.js';
import { isNative, patch } from '../patch.js';
import type { Requests } from './requests.js';
import { watchResponses } from './response-reads.js';

export function captureFetch({ page }: Capture, requests: Requests): void {
  const { policy } = requests;
  const browsersOwn = globalThis.fetch && isNative(fetch);
  const watchResponse = watchResponses(page, requests);

  patch<unknown, Promise<Response>>(page, globalThis, 'fetch', (call, self, args, native) => {
    try {
      convertArguments(args);
    } catch (error) {
      return Promise.reject(error);
    }
    const input = args[0];
    const init = args[1] as SeenInit | undefined;
    const request = (
      typeof input === 'object' && (input instanceof Request || classOf(input) === 'Request')
        ? input
        : undefined
    ) as (Request & SeenInit) | undefined;
    // An object with no way to become text, or an `init` that is no object, is the browser's to refuse.
    const isValid = args.length && Object(input).toString && (init == null || Object(init) === init);
    const url =
      isValid &&
      page.guard(() => {
        const absolute = absoluteUrl(request?.url ?? String(input));
        return !policy.ignores(absolute) && absolute;
      });
    if (!url) return call();

    const { interceptor } = requests;
    const spies = browsersOwn && !interceptor;
    const seen = (!spies && init && page.guard(() => peekAt(init))) || {};
    const member = (name: string) => seen[name] ?? request?.[name];
    let requestBody: ReturnType<typeof bodyOfRequest> | undefined;

    /** Runs before the browser takes a member: the last moment to copy a Request's body or to add a header. */
    function amend(name: string): unknown {
      if (name === 'body' || name === 'headers')
        page.guard(() => {
          if (name === 'body' && seen.body == null && request && policy.bodies && takesBody(request.method)) {
            requestBody = bodyOfRequest(request, policy.maxBodyBytes).catch(() => missing('unreadable'));
          }
          if (name === 'headers' && addsHeaders) {
            const own = headerList(member(name));
            seen.headers = [...own, ...policy.headersFor!(url as string, own)];
          }
        });
      // Any member in `init` would reset these two on a Request.
      return addsHeaders && !init && name.startsWith('referrer') ? member(name) : seen[name];
    }
    const addsHeaders = policy.headersFor?.(url).length;
    if (spies && (init || addsHeaders)) args[1] = spyOn(init ?? {}, seen, amend);
    else if (request || addsHeaders) {
      amend('body');
      if (addsHeaders) args[1] = { ...init, headers: amend('headers') };
    }

    let exchange: Exchange | undefined;
    const started = now();
    const describe = () =>
      page.guard(() => {
        const hasOptions = init || request || addsHeaders;
        const method = hasOptions ? methodName(member('method') ?? 'GET') : 'GET';
        exchange = requests.track(
          'fetch',
          method,
          url,
          hasOptions ? headerList(member('headers')) : [],
          started,
        );
        if (!exchange || !hasOptions) return;
        const settings: JsonObject = (exchange.http.settings = {});
        for (const name of SETTINGS) {
          const value = member(name);
          if (value && typeof value !== 'object') settings[name] = value as string;
        }
        if (requestBody) setBody(exchange, 'requestBody', requestBody);
        else keepPayload(exchange, seen.body);
      });
    const fail = (error: unknown) =>
      page.guard(() => requests.conclude(exchange!, failureOutcome(error, signal), error));

    let promise: Promise<Response>;
    if (!spies) describe();
    requests.fetching = exchange;
    try {
      promise =
        interceptor && exchange
          ? interceptor.fetch(
              exchange.http,
              args as never,
              (...sent) => Reflect.apply(native, self, sent) as never,
            )
          : call();
    } catch (error) {
      if (exchange) requests.conclude(exchange, 'failed', error);
      throw error;
    } finally {
      requests.fetching = undefined;
    }
    if (spies) describe();
    const signal = (seen.signal === undefined ? request?.signal : seen.signal) as AbortSignal | undefined;
    if (!exchange || !promise?.then) return promise;
    // This promise is rejected already, and one derived from it would reach the page a microtask late.
    if (signal?.aborted) return (fail(signal.reason), promise);

    // Derived, not a side branch: a rejection that the page ignores must stay unhandled, and be so only once.
    return promise.then(
      (response) => {
        page.guard(() => isOpen(exchange!) && watchResponse(exchange!, response, signal));
        return response;
      },
      (error: unknown) => {
        fail(error);
        throw error;
      },
    );
  });
}
