import { headerValue } from '../../core/http/http-message.js';
import type { MockResponse } from '../../core/replay/mock-response.js';
import { nullPrototype } from '../platform/null-prototype.js';
import { attempt } from '../platform/attempt.js';

type XhrFailure = 'error' | 'timeout' | 'abort';

/** Simulates the states and events of an XHR that was opened and will not be sent. */
interface MockXhr {
  /** Fires `loadstart`, once. */
  start(): void;
  respond(response: MockResponse, url: string): void;
  fail(type: XhrFailure): void;
  /** Gives the XHR back to the browser. */
  release(): void;
}

const SYNC_ERRORS = { error: 'NetworkError', timeout: 'TimeoutError', abort: 'AbortError' };

const orNull = <Value>(read: () => Value) => attempt(read, () => null);

/** `response`, `responseText` and `responseXML`, as far as the XHR's `responseType` has them. */
function bodyProperties({ responseType }: XMLHttpRequest, { body, headers }: MockResponse): object {
  const type = headerValue(headers, 'content-type') ?? '';
  const bytes = typeof body === 'string' ? new TextEncoder().encode(body) : body;
  const charset = /charset="?([\w-]+)/i.exec(type)?.[1];
  const text =
    typeof body === 'string'
      ? body
      : (orNull(() => new TextDecoder(charset)) ?? new TextDecoder()).decode(body);
  // Under Trusted Types the parser refuses, and the page gets null as for a broken document.
  const parse = (as: DOMParserSupportedType) => orNull(() => new DOMParser().parseFromString(text, as));
  const xml = () => (/[/+]xml/.test(type) ? parse('text/xml') : null);
  if (responseType === 'json') return { response: orNull((): unknown => JSON.parse(text)) };
  if (responseType === 'arraybuffer') return { response: bytes.buffer };
  if (responseType === 'blob') return { response: new Blob([bytes], { type }) };
  if (responseType !== 'document')
    return { response: text, responseText: text, ...(!responseType && { responseXML: xml() }) };
  const document = type.startsWith('text/html') ? parse('text/html') : xml();
  return { response: document, responseXML: document };
}

/** Shadows the XHR's state with properties of its own until it is opened again. `onEnd` is called once it is over. */
export function mockXhr(xhr: XMLHttpRequest, isAsync: boolean, onEnd: () => void): MockXhr {
  const shadowed = new Set<string>();
  let inFlight = true;
  let started = false;

  function shadow(properties: object) {
    for (const [name, value] of Object.entries(properties as Record<string, unknown>)) {
      shadowed.add(name);
      Object.defineProperty(xhr, name, nullPrototype({ value, configurable: true, writable: true }));
    }
  }

  function end() {
    inFlight = false;
    onEnd();
  }

  function release() {
    end();
    for (const name of shadowed) Reflect.deleteProperty(xhr, name);
  }

  function enter(readyState: number) {
    shadow({ readyState });
    xhr.dispatchEvent(new Event('readystatechange'));
  }

  const fire = (type: string, total = 0) =>
    xhr.dispatchEvent(new ProgressEvent(type, { lengthComputable: total > 0, loaded: total, total }));

  function start() {
    if (started || !isAsync) return;
    started = true;
    fire('loadstart');
  }

  function fail(type: XhrFailure) {
    start();
    if (!inFlight) return;
    end();
    shadow({ status: 0, statusText: '' });
    if (!isAsync) {
      shadow({ readyState: xhr.DONE });
      throw new DOMException('A Glowbug rule ended the request.', SYNC_ERRORS[type]);
    }
    enter(xhr.DONE);
    fire(type);
    fire('loadend');
  }

  function respond(reply: MockResponse, responseURL: string) {
    if (!inFlight) return;
    const headers = new Headers(reply.headers);
    const { size } = new Blob([reply.body]);
    shadow({
      status: reply.status,
      statusText: reply.statusText,
      responseURL,
      getResponseHeader: (name: string) => orNull(() => headers.get(name)),
      getAllResponseHeaders: () => Array.from(headers, ([name, value]) => `${name}: ${value}\r\n`).join(''),
    });
    // Any of the page's handlers may abort or reopen it.
    const steps = [
      () => isAsync && enter(xhr.HEADERS_RECEIVED),
      () => shadow(bodyProperties(xhr, reply)),
      () => isAsync && size && enter(xhr.LOADING),
      () => isAsync && fire('progress', size),
    ];
    for (const step of steps) if (inFlight) step();
    if (!inFlight) return;
    end();
    enter(xhr.DONE);
    fire('load', size);
    fire('loadend', size);
  }

  shadow({
    open(...args: Parameters<XMLHttpRequest['open']>) {
      const { readyState } = xhr;
      // Before the release, so that the recorder can still read the response.
      (Object.getPrototypeOf(xhr) as XMLHttpRequest).open.apply(xhr, args);
      release();
      if (readyState !== xhr.OPENED) xhr.dispatchEvent(new Event('readystatechange'));
    },
    abort() {
      fail('abort');
      // Unless a handler has opened it again.
      if (xhr.readyState === xhr.DONE) shadow({ readyState: xhr.UNSENT, status: 0, statusText: '' });
    },
    send() {
      throw new DOMException('The request was already sent.', 'InvalidStateError');
    },
  });
  return { start, respond, fail, release };
}
