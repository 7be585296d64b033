import { allowsBody } from '../../formats/http/http-message.js';
import type { Page } from '../../page/page.js';
import { missing, reserialized } from './bodies.js';
import { isNative, patch, watchCalls, type Keys } from '../patch.js';
import { isOpen, keepAnswer, type Exchange } from './exchange.js';
import { ROUTINE } from '../queue.js';
import { hasOwnCharset } from './request-event.js';
import type { Requests } from './requests.js';
import { BodyWatch, type Branch } from './response-body.js';

/**
 * Watches the page's own reads of the responses given to the returned function. The page keeps the browser's
 * Response and stream, and nothing is read that it did not ask for.
 */
export function watchResponses(
  page: Page,
  requests: Requests,
): (exchange: Exchange, response: Response, signal?: AbortSignal) => void {
  /** By response, stream, reader and iterator. */
  const branches = new WeakMap<object, Branch>();

  const response = globalThis.Response?.prototype;
  const stream = globalThis.ReadableStream?.prototype;
  const { text, arrayBuffer } = response ?? {};
  let ours = false;

  function branchOf(holder: unknown): Branch | undefined {
    const branch = branches.get(holder as object);
    return branch && !ours && isOpen(branch.watch.exchange) ? branch : undefined;
  }

  function onCall<Result>(
    target: object,
    key: Keys,
    observe: (branch: Branch, result: Result, args: unknown[]) => unknown,
    kind?: 'getter',
  ): void {
    watchCalls<unknown, Result>(
      page,
      target,
      key,
      (self, args, result) => {
        const branch = branchOf(self);
        if (branch && result) observe(branch, result, args);
      },
      kind,
    );
  }

  /** Follows one read. The page gets the derived promise, so that a rejection it ignores stays unhandled. */
  function follow<Value>(
    watch: BodyWatch,
    read: Promise<Value>,
    observe: (value: Value) => unknown,
    fail?: (error: unknown) => unknown,
  ): Promise<Value> {
    watch.reads++;
    return read.then(
      (value) => {
        watch.reads--;
        page.guard(() => observe(value));
        return value;
      },
      (error: unknown) => {
        watch.reads--;
        page.guard(() => (fail ? fail(error) : watch.fail(error)));
        throw error;
      },
    );
  }

  for (const name of ['text', 'json', 'arrayBuffer', 'bytes', 'blob', 'formData'] as const) {
    const isText = /text|json/.test(name) && response && [response[name], text, arrayBuffer].every(isNative);
    patch<Response, Promise<unknown>>(page, response, name, (call, self, _, native) => {
      const branch = branchOf(self);
      if (!branch || self.bodyUsed || branch.watch.signal?.aborted || branch.stream?.locked) return call();
      const { watch } = branch;
      const { exchange } = watch;
      const keep = (value: unknown) => {
        if (!isOpen(exchange)) return;
        if (name === 'json' && !isText)
          exchange.http.responseBody = reserialized(JSON.stringify(value), exchange.maxBodyBytes);
        else keepAnswer(exchange, value);
        watch.kept();
      };
      // When a parser refuses the body, the request itself has not failed.
      if (!isText)
        return follow(
          watch,
          call(),
          keep,
          /json|formData/.test(name) ? (error) => watch.end('complete', error) : undefined,
        );

      // The record needs the bytes of text in a charset of its own, and the text of JSON, for its long integers.
      if (name === 'text') {
        return hasOwnCharset(self.headers.get('content-type'))
          ? follow(watch, arrayBuffer.call(self), keep).then((bytes) => new TextDecoder().decode(bytes))
          : follow(watch, call(), keep);
      }
      return follow(watch, text.call(self), keep).then((source) => {
        try {
          return JSON.parse(source) as unknown;
        } catch {
          exchange.http.failure = 'The page could not parse the body as JSON';
          // Only the browser can word its own error. It strips one byte order mark, as it has already done once.
          return Reflect.apply(native, new Response(`\ufeff${source}`), []) as unknown;
        }
      });
    });
  }

  const inherit = (branch: Branch, holder: object) => branches.set(holder, branch);
  const fork = ({ watch, through }: Branch, holder: object) => {
    watch.branches++;
    branches.set(holder, { watch, through });
  };
  const cancel = ({ watch }: Branch) => --watch.branches || watch.end('aborted');

  function watchReader(prototype: object | undefined, read: string, stop: string): void {
    patch<unknown, Promise<ReadableStreamReadResult<unknown>>>(page, prototype, read, (call, self) => {
      const branch = branchOf(self);
      if (!branch) return call();
      const { watch } = branch;
      // Releasing a reader rejects its read, though nothing has happened to the request.
      return follow(
        watch,
        call(),
        (result) => watch.take(branch, result),
        (error) => /releas|lock/i.test(`${error}`) || watch.fail(error),
      );
    });
    onCall(prototype!, stop, cancel);
  }

  let watchesStreams = false;
  /** Few pages read streams, so these patches wait for the first that might. */
  function watchStreams(): void {
    if (watchesStreams) return;
    watchesStreams = true;
    onCall(stream, 'getReader', inherit);
    watchReader(ReadableStreamDefaultReader.prototype, 'read', 'cancel');
    watchReader(globalThis.ReadableStreamBYOBReader?.prototype, 'read', 'cancel');
    if ('values' in stream) {
      watchReader(Object.getPrototypeOf(new ReadableStream().values()) as object, 'next', 'return');
      onCall(stream, ['values', Symbol.asyncIterator], inherit);
    }
    watchCalls<ReadableStream, unknown>(page, stream, 'cancel', (self) => {
      const branch = branchOf(self);
      if (branch && !self.locked) cancel(branch);
    });
    onCall<ReadableStream[]>(stream, 'tee', (branch, [left, right]) => {
      inherit(branch, left!);
      fork(branch, right!);
    });
    onCall<ReadableStream>(stream, 'pipeThrough', ({ watch, through }, output, [transform]) =>
      inherit(
        { watch, through: !through && transform instanceof TextDecoderStream ? 'text' : 'other' },
        output,
      ),
    );
    patch<unknown, Promise<void>>(page, stream, 'pipeTo', (call, self) => {
      const watch = branchOf(self)?.watch;
      if (!watch) return call();
      // A pipe also fails when its destination does, which is no failure of the request.
      const piped = () => watch.take({ watch, through: 'other' }, { done: true, value: undefined });
      return follow(watch, call(), piped, (error) => watch.end('aborted', error));
    });
  }

  onCall(response, 'clone', fork);
  onCall<ReadableStream>(
    response,
    'body',
    (branch, body) => {
      watchStreams();
      inherit(branch, (branch.stream = body));
      branch.watch.touch(body);
    },
    'getter',
  );

  function readCopy(answer: Response): ReadableStreamDefaultReader | undefined {
    ours = true;
    try {
      return answer.clone().body?.getReader();
    } finally {
      ours = false;
    }
  }

  return (exchange, answer, signal) => {
    const { http } = exchange;
    http.status = answer.status;
    exchange.deferred.push(() => {
      http.statusText = answer.statusText;
      if (answer.redirected) http.redirectedTo = answer.url;
      // In Chromium, `forEach` takes six times as long.
      http.responseHeaders = [...answer.headers];
    });
    if (http.status && allowsBody(http.status, http.method)) {
      const watch = new BodyWatch(requests, readCopy, exchange, answer, signal);
      branches.set(answer, { watch });
      exchange.lookIn = (urgency) => watch.lookIn(urgency);
      // The page may abort its signal right after `if (!response.ok) throw`.
      if (http.status >= 400) page.later(() => exchange.lookIn?.(ROUTINE), 0);
    } else {
      if (!http.status) http.responseBody = missing('opaque');
      requests.conclude(exchange, answer.type === 'error' ? 'failed' : 'complete');
    }
  };
}
