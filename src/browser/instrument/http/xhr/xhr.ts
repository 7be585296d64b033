import { takesBody } from '../../../../core/http/http-message.js';
import type { Header } from '../../../../core/log/event.js';
import { absoluteUrl } from '../../../platform/urls.js';
import { platformPrototype } from '../../../platform/class-of.js';
import { now } from '../../../platform/clock.js';
import { addListener } from '../../../platform/listeners.js';
import { isNative } from '../../../platform/natives.js';
import { convertArguments, isObject } from '../../arguments.js';
import type { EffectScope } from '../../../platform/effect-scope.js';
import { patchGetter, patchMethod, type PatchedCall } from '../../patch.js';
import { header, methodName } from '../headers.js';
import { failureOutcome } from '../outcomes.js';
import type { Requests } from '../requests.js';
import { XhrReceiver } from './xhr-receiver.js';
import { DONE, OPENED } from './xhr-response.js';

type XhrCall = PatchedCall<XMLHttpRequest, unknown>;

/** What has happened to an XHR since its last `open`. */
type State = Opened | { name: 'sent'; receiver: XhrReceiver };
type Opened = { name: 'opened'; at: number; args: unknown[]; headers: Header[] };

/** Not `loadend`, which comes after the page's own handlers and does not say how it ended. */
const ENDINGS = ['load', 'error', 'timeout', 'abort'];

/** The global may be a wrapper that makes the browser's XHRs, as pace-js has it. */
function xhrPrototype(): XMLHttpRequest | undefined {
  const { XMLHttpRequest: Xhr } = globalThis;
  if (!Xhr) return;
  return isNative(Xhr) ? Xhr.prototype : (platformPrototype(new Xhr()) as XMLHttpRequest);
}

/** Patches the prototype's methods only, and never touches `upload`, where a listener would cause a preflight. */
export function instrumentXhr(scope: EffectScope, requests: Requests): void {
  const prototype = xhrPrototype();
  if (!prototype) return;
  const { policy, hooks } = requests;
  const states = new WeakMap<XMLHttpRequest, State | undefined>();
  /** While a rule makes its own calls. */
  let isUnrecorded = false;

  function unrecorded(action: () => void): void {
    const before = isUnrecorded;
    isUnrecorded = true;
    try {
      action();
    } finally {
      isUnrecorded = before;
    }
  }

  function receiverOf(xhr: XMLHttpRequest): XhrReceiver | undefined {
    const state = states.get(xhr);
    return state?.name === 'sent' ? state.receiver : undefined;
  }

  // With one function for all, a reused XHR gets no second listener.
  function onEnding(event: Event): void {
    const { target, type, loaded } = event as ProgressEvent;
    const xhr = target as XMLHttpRequest;
    // After an `open` from the page's own handler, the event belongs to the request before.
    if (xhr.readyState === DONE)
      scope.guard(() => receiverOf(xhr)?.finish(type === 'abort' ? 'aborted' : 'failed', loaded));
  }

  function open({ self: xhr, args, proceed }: XhrCall): unknown {
    if (isUnrecorded || !isObject(xhr)) return proceed();
    convertArguments(args, 2);
    const previous = states.get(xhr);
    const receiver = receiverOf(xhr);
    if (receiver && xhr.readyState === DONE) scope.guard(() => receiver.finishNow());
    // Set first, as `open` fires an event whose handler may already send.
    states.set(xhr, { name: 'opened', at: now(), args, headers: [] });
    try {
      const result = proceed();
      receiver?.exchange.end({ outcome: 'aborted' });
      return result;
    } catch (error) {
      states.set(xhr, previous);
      throw error;
    }
  }

  function setRequestHeader({ self: xhr, args, proceed }: XhrCall): unknown {
    convertArguments(args, 2);
    const result = proceed();
    const state = states.get(xhr);
    if (!isUnrecorded && state?.name === 'opened')
      scope.guard(() => state.headers.push(header(args[0], args[1])));
    return result;
  }

  const track = (
    xhr: XMLHttpRequest,
    { at, args, headers }: Opened,
    payload: unknown,
    callSite?: Error,
  ): XhrReceiver | undefined => {
    const [givenMethod, givenUrl, ...options] = args;
    const method = methodName(givenMethod);
    const url = absoluteUrl(String(givenUrl));
    // The XHR sees more of a polyfilled fetch than the fetch does.
    const polyfilled = requests.fetching?.http.url === url ? requests.fetching : undefined;
    polyfilled?.discard();
    const exchange = requests.track({ api: polyfilled ? 'fetch' : 'xhr', method, url, headers, callSite });
    if (!exchange) return;
    for (const [name, value] of policy.headersFor(url, headers))
      prototype.setRequestHeader.call(xhr, name, value);
    const { responseType, timeout, withCredentials } = xhr;
    exchange.http.settings = {
      async: !options.length || !!options[0],
      responseType,
      timeout,
      withCredentials,
    };
    if (takesBody(method)) exchange.keepPayload(payload);

    const receiver = new XhrReceiver(exchange, xhr, prototype, at);
    exchange.receiver = receiver;
    states.set(xhr, { name: 'sent', receiver });
    for (const type of ENDINGS) addListener({ target: xhr, type, listener: onEnding, capture: true });
    return receiver;
  };

  function send({ self: xhr, args, proceed, callSite }: XhrCall): unknown {
    const state = states.get(xhr);
    if (isUnrecorded || state?.name !== 'opened' || xhr.readyState !== OPENED) return proceed();
    convertArguments(args);
    const [payload] = args as Parameters<XMLHttpRequest['send']>;
    const receiver = scope.guard(() => track(xhr, state, payload, callSite));
    if (!receiver) return proceed();
    const { exchange } = receiver;
    try {
      const { interceptor } = hooks;
      const result =
        interceptor && exchange.http.api === 'xhr'
          ? interceptor.xhr(exchange, xhr, payload, unrecorded)
          : proceed();
      if (!exchange.http.settings?.async) scope.guard(() => receiver.finish('failed'));
      return result;
    } catch (error) {
      exchange.end({ outcome: failureOutcome(error), failure: error });
      // Where the browser refused the payload, the page may send again.
      states.set(xhr, { ...state, headers: [...state.headers] });
      throw error;
    }
  }

  function abort({ self: xhr, proceed }: XhrCall): unknown {
    if (!isUnrecorded) scope.guard(() => receiverOf(xhr)?.finishNow());
    return proceed();
  }

  function gaveResponse(xhr: XMLHttpRequest, value: unknown): void {
    if (isObject(value) && !isUnrecorded) receiverOf(xhr)?.finishNow(value);
  }

  patchMethod(scope, prototype, 'open', open);
  patchMethod(scope, prototype, 'setRequestHeader', setRequestHeader);
  patchMethod(scope, prototype, 'send', send, { tracesCaller: true });
  patchMethod(scope, prototype, 'abort', abort);
  patchGetter(scope, prototype, 'response', gaveResponse);
  patchGetter(scope, prototype, 'responseXML', gaveResponse);
}
