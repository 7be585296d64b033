import { takesBody } from '../../../../core/http/http-message.js';
import type { JsonObject } from '../../../../core/log/event.js';
import { absoluteUrl } from '../../../platform/urls.js';
import { nullPrototype } from '../../../platform/null-prototype.js';
import { classOf } from '../../../platform/class-of.js';
import { now } from '../../../platform/clock.js';
import type { EffectScope } from '../../../platform/effect-scope.js';
import { isObject, textOf } from '../../arguments.js';
import type { BodySnapshot } from '../body-snapshot.js';
import type { Exchange } from '../exchange.js';
import { headerList, methodName } from '../headers.js';
import type { RequestPolicy } from '../request-policy.js';
import type { Requests } from '../requests.js';
import { peekAt, SETTINGS, spyOn, type Init } from './fetch-init.js';
import { bodyOfRequest } from './request-body.js';

/** What is known of one call of `fetch`. */
export interface FetchCall {
  url: string;
  startedAt: number;
  request?: Request;
  init?: Init;
  addsHeaders: boolean;
  /** The members of `init`, as far as they have been seen. */
  seen: Init;
  /** A copy of the Request's body. */
  requestBody?: Promise<BodySnapshot | undefined>;
}

/** A polyfill's Request has no class of its own to tell it by. */
const isRequest = (input: unknown): input is Request =>
  isObject(input) &&
  (classOf(input) === 'Request' || (typeof Request === 'function' && input instanceof Request));

/** Returns nothing for a call that is not to be recorded, or that the browser will reject. */
export function readCall(args: unknown[], policy: RequestPolicy): FetchCall | undefined {
  const [input, init] = args;
  const canBeText = isObject(input) ? 'toString' in input : typeof input !== 'symbol';
  if (!args.length || !canBeText || (init != null && !isObject(init))) return;
  const request = isRequest(input) ? input : undefined;
  const url = absoluteUrl(request?.url ?? textOf(input));
  if (policy.ignores(url)) return;
  return {
    url,
    startedAt: now(),
    request,
    init: (init ?? undefined) as Init | undefined,
    addsHeaders: policy.addsHeadersTo(url),
    seen: nullPrototype({}),
  };
}

/** As the browser will take it: from `init`, or else from the Request. */
const member = ({ seen, request }: FetchCall, name: string): unknown =>
  seen[name] ?? request?.[name as keyof Request];

export function signalOf({ seen, request }: FetchCall): AbortSignal | undefined {
  return ((seen.signal === undefined ? request?.signal : seen.signal) ?? undefined) as
    AbortSignal | undefined;
}

/** This has to be done before the browser takes the Request's body. */
function copyRequestBody(call: FetchCall, { keepsBodies, maxBodyBytes }: RequestPolicy): void {
  const { request, seen } = call;
  if (request && seen.body == null && keepsBodies(call.url, true) && takesBody(request.method))
    call.requestBody = bodyOfRequest(request, maxBodyBytes);
}

function addHeaders(call: FetchCall, policy: RequestPolicy): void {
  const own = headerList(member(call, 'headers'));
  call.seen.headers = [...own, ...policy.headersFor(call.url, own)];
}

/** Puts a spy in the place of `init`, which learns the call as the browser reads it. */
export function readWhileSent(
  scope: EffectScope,
  call: FetchCall,
  args: unknown[],
  policy: RequestPolicy,
): void {
  const { init, addsHeaders, seen } = call;
  if (!init && !addsHeaders) return copyRequestBody(call, policy);
  args[1] = spyOn(init ?? nullPrototype({}), seen, (name) => {
    if (name === 'body') scope.guard(() => copyRequestBody(call, policy));
    if (name === 'headers' && addsHeaders) scope.guard(() => addHeaders(call, policy));
    // Any member in `init` would reset a Request's referrer and its policy.
    return !init && name.startsWith('referrer') ? member(call, name) : seen[name];
  });
}

/** Learns what it can of the call now, and leaves its arguments as they are unless a header is to be added. */
export function readBeforeSent(call: FetchCall, args: unknown[], policy: RequestPolicy): void {
  if (call.init) peekAt(call.init, call.seen);
  copyRequestBody(call, policy);
  if (!call.addsHeaders) return;
  addHeaders(call, policy);
  args[1] = { ...call.init, headers: call.seen.headers };
}

function settingsOf(call: FetchCall): JsonObject {
  const settings: JsonObject = {};
  for (const name of SETTINGS) {
    const value = member(call, name);
    if (value && (typeof value === 'string' || typeof value === 'boolean')) settings[name] = value;
  }
  return settings;
}

export function trackCall(call: FetchCall, requests: Requests, callSite?: Error): Exchange | undefined {
  const { url, startedAt, init, request, addsHeaders, requestBody } = call;
  if (!init && !request && !addsHeaders)
    return requests.track({ api: 'fetch', method: 'GET', url, startedAt, callSite });
  const method = methodName(member(call, 'method') ?? 'GET');
  const headers = headerList(member(call, 'headers'));
  const exchange = requests.track({ api: 'fetch', method, url, headers, startedAt, callSite });
  if (!exchange) return;
  exchange.http.settings = settingsOf(call);
  if (requestBody) exchange.setBody('requestBody', requestBody);
  else exchange.keepPayload(call.seen.body);
  return exchange;
}
