import { ignore } from '../../../../core/log/ignore.js';
import type { EffectScope } from '../../../platform/effect-scope.js';
import { isObject } from '../../arguments.js';
import { follow } from '../../follow.js';
import { oncePerPrototype } from '../../once-per-prototype.js';
import { patchGetter, patchMethod, watchCalls, type PatchedCall } from '../../patch.js';
import { noteRead, type Branch, type Branches } from './branches.js';
import { createTap } from './tap.js';

type Result = ReadableStreamReadResult<ArrayBufferView>;

/** Returns the function to call with each body stream that the page gets. The patches wait for it, as few pages do. */
export function watchStreamReads(scope: EffectScope, branches: Branches): (stream: ReadableStream) => void {
  function onCall<Self extends object, Value>(
    prototype: object,
    key: string,
    observe: (branch: Branch, self: Self, value: Value) => unknown,
    alias?: symbol,
  ): void {
    function ifWatched(self: Self, _: unknown[], value: Value): void {
      const branch = branches.of(self);
      if (branch) observe(branch, self, value);
    }
    watchCalls(scope, prototype, key, ifWatched, { alias });
  }

  function followRead({ self, proceed }: PatchedCall<object, Promise<Result>>): Promise<Result> {
    const branch = branches.of(self);
    if (!branch) return proceed();
    return follow(scope, proceed(), {
      fulfilled: (result) => noteRead(branch, result),
      rejected: (error) => readFailed(self, error),
    });
  }

  /** Releasing a reader rejects its promises too, though nothing has happened to the request. */
  function readFailed(reader: object, error: unknown): void {
    branches.of(reader)?.body.failed(error);
  }

  const lateClosings = new WeakMap<Promise<void>, Promise<void>>();

  /** A read settles a microtask late, so `closed` does too. In WebKit it would otherwise overtake the last read. */
  function lateClosed(reader: object, closed: Promise<void>): Promise<void> | undefined {
    if (branches.of(reader) && !lateClosings.has(closed)) {
      const late = closed.then(ignore);
      // The browser never reports a rejection of `closed` as unhandled.
      late.catch(ignore);
      lateClosings.set(closed, late);
    }
    return lateClosings.get(closed);
  }

  const watchReader = oncePerPrototype((prototype) => {
    patchMethod(scope, prototype, 'read', followRead);
    patchGetter(scope, prototype, 'closed', lateClosed);
    onCall(prototype, 'cancel', ({ body }) => body.cancelled());
    onCall(prototype, 'releaseLock', (_, reader) => branches.remove(reader));
  });

  const watchIterator = oncePerPrototype((prototype) => {
    patchMethod(scope, prototype, 'next', followRead);
    onCall(prototype, 'return', ({ body }) => body.cancelled());
  });

  function gotReader(branch: Branch, _: ReadableStream, reader: ReadableStreamDefaultReader): void {
    watchReader(reader);
    // This tells of a cut also while the page is not reading.
    reader.closed.catch((error: unknown) => scope.guard(() => readFailed(reader, error)));
    branches.add(reader, branch);
    branch.body.streaming();
  }

  function gotIterator(branch: Branch, _: ReadableStream, iterator: object): void {
    watchIterator(iterator);
    branches.add(iterator, branch);
    branch.body.streaming();
  }

  function teed(branch: Branch, _: ReadableStream, [left, right]: [ReadableStream, ReadableStream]): void {
    branches.add(left, branch);
    branches.fork(right, branch);
  }

  function pipeThroughTap(getReader: ReadableStream['getReader']) {
    return ({ self, args, native, proceed }: PatchedCall<ReadableStream<Uint8Array>, unknown>): unknown => {
      const branch = branches.of(self);
      const [, options] = args;
      // With `preventCancel` a pipe can let go of its source, which a tap would not hear of.
      const mayLetGo = isObject(options) && 'preventCancel' in options;
      // A tap's reads resolve promises with objects, and so would call a `then` that the page gave to all objects.
      if (!branch || self.locked || mayLetGo || 'then' in {}) return proceed();
      const { body } = branch;
      const tap = scope.guard(() =>
        createTap(self, (source) => getReader.call(source) as ReadableStreamDefaultReader<Uint8Array>, {
          read: (result) => scope.guard(() => noteRead(branch, result)),
          failed: (error) => scope.guard(() => body.failed(error)),
          cancelled: () => scope.guard(() => body.cancelled()),
        }),
      );
      if (!tap) return proceed();
      const result: unknown = Reflect.apply(native, tap.stream, args);
      // Otherwise the browser has rejected the arguments.
      if (tap.stream.locked) {
        tap.connect();
        body.streaming();
      }
      return result;
    };
  }

  return oncePerPrototype((prototype) => {
    const pipe = pipeThroughTap((prototype as ReadableStream).getReader);
    patchMethod(scope, prototype, 'pipeTo', pipe);
    patchMethod(scope, prototype, 'pipeThrough', pipe);
    onCall(prototype, 'getReader', gotReader);
    onCall(prototype, 'values', gotIterator, Symbol.asyncIterator);
    onCall(prototype, 'tee', teed);
    onCall(prototype, 'cancel', ({ body }, stream: ReadableStream) =>
      stream.locked ? undefined : body.cancelled(),
    );
  });
}
