import type { Page } from '../page/page.js';
import { missing, reserialized } from './bodies.js';
import { isNative, patch, watchCalls, type Keys } from './patch.js';
import type { Exchange, Requests } from './requests.js';
import { newBranch, watchBody, type Branch } from './response-body.js';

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
  const { maxBodyBytes } = requests.policy;
  const response = globalThis.Response?.prototype;
  const stream = globalThis.ReadableStream?.prototype;
  const arrayBuffer = response?.arrayBuffer;
  let ours = false;

  function branchOf(holder: unknown): Branch | undefined {
    const branch = branches.get(holder as object);
    return branch && !ours && requests.isOpen(branch.watch.exchange) ? branch : undefined;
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
    { watch }: Branch,
    read: Promise<Value>,
    observe: (value: Value) => unknown,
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
        // Releasing a reader rejects its read, and a body can be of the wrong form: the request failed in neither case.
        page.guard(() =>
          /releas|lock|form ?data|content-type|JSON/i.test((error as Error)?.message) ? 0 : watch.fail(error),
        );
        throw error;
      },
    );
  }

  for (const name of ['text', 'json', 'arrayBuffer', 'bytes', 'blob', 'formData'] as const) {
    // The bytes are needed for the declared charset and for long integers, so these two are read as bytes.
    const decodes = /text|json/.test(name) && response && isNative(response[name]) && isNative(arrayBuffer);
    patch<Response, Promise<unknown>>(page, response, name, (call, self, _, native) => {
      const branch = branchOf(self);
      if (!branch || self.bodyUsed || branch.watch.signal?.aborted || branch.stream?.locked) return call();
      const { watch } = branch;
      const keep = (value: unknown) => {
        if (!requests.isOpen(watch.exchange)) return;
        if (name === 'json' && !decodes)
          watch.exchange.http.responseBody = reserialized(JSON.stringify(value), maxBodyBytes);
        else requests.setBody(watch.exchange, 'responseBody', value);
        watch.end('complete', 0, true);
      };
      if (!decodes) return follow(branch, call(), keep);
      return follow(branch, arrayBuffer.call(self), keep).then((bytes) => {
        const text = new TextDecoder().decode(bytes);
        try {
          return name === 'text' ? text : (JSON.parse(text) as unknown);
        } catch {
          // Only the browser can word its own error.
          return Reflect.apply(native, new Response(bytes), []) as unknown;
        }
      });
    });
  }

  const inherit = (branch: Branch, holder: object) => branches.set(holder, branch);
  const fork = ({ watch, through }: Branch, holder: object) => {
    watch.branches++;
    branches.set(holder, newBranch(watch, through));
  };
  const cancel = ({ watch }: Branch) => --watch.branches || watch.end('aborted');

  function watchReader(prototype: object | undefined, read: string, stop: string): void {
    patch<unknown, Promise<ReadableStreamReadResult<unknown>>>(page, prototype, read, (call, self) => {
      const branch = branchOf(self);
      return branch ? follow(branch, call(), (result) => branch.watch.take(branch, result)) : call();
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
        newBranch(watch, !through && transform instanceof TextDecoderStream ? 'text' : 'other'),
        output,
      ),
    );
    patch<unknown, Promise<void>>(page, stream, 'pipeTo', (call, self) => {
      const watch = branchOf(self)?.watch;
      if (!watch) return call();
      // A pipe also fails when its destination does, which is no failure of the request.
      const piped = newBranch({ ...watch, fail: (error) => watch.end('aborted', error) }, 'other');
      watch.reads++;
      return follow(piped, call(), () => watch.take(piped, { done: true, value: undefined }));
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

  function unwatched<Result>(action: () => Result): Result {
    ours = true;
    try {
      return action();
    } finally {
      ours = false;
    }
  }

  return (exchange, answer, signal) => {
    const { http } = exchange;
    if (http.status && http.method !== 'HEAD' && !/204|205|304/.test(`${http.status}`)) {
      branches.set(answer, newBranch(watchBody(page, requests, exchange, answer, unwatched, signal)));
    } else {
      if (!http.status) http.responseBody = missing('opaque');
      requests.finish(exchange, answer.type === 'error' ? 'failed' : 'complete');
    }
  };
}
