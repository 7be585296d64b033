import type { IncomingMessage, ServerResponse } from 'node:http';
import type { JsonObject } from '../../core/log/event.js';
import { serialize } from '../../core/log/serialize.js';
import { toText } from '../../core/log/text.js';
import type { BodySample } from './body-sample.js';

// Each tap copies the start of a body into a sample. The application still controls reading, backpressure and cancelling.

function watch<Name extends string>(
  owner: Record<Name, unknown>,
  name: Name,
  see: (...args: unknown[]) => void,
): void {
  const original = owner[name] as (...args: unknown[]) => unknown;
  owner[name] = function (this: unknown, ...args: unknown[]) {
    see(...args);
    return original.apply(this, args);
  };
}

/** A `data` listener would start the flow before the application's own parser is there. */
export function tapIncoming(request: IncomingMessage & { body?: unknown }, sample: BodySample): void {
  if (request.readableEnded) {
    // A body parser ran first, so only what it made is left.
    const { body } = request;
    if (!request.readableDidRead || body === undefined) return;
    sample.add(typeof body === 'string' || Buffer.isBuffer(body) ? body : reserialize(request, body));
    sample.ended = true;
    sample.ownSize = true;
  } else if (request.readableLength) {
    // Some of it arrived during earlier middleware, and can be seen only as the application reads it.
    watch(request, 'emit', (name, chunk) => {
      if (name === 'data') sample.add(chunk, request.readableEncoding);
      sample.ended ||= name === 'end';
    });
  } else {
    watch(request, 'push', (chunk) => {
      if (chunk === null) sample.ended = true;
      else sample.add(chunk);
    });
  }
}

function reserialize({ headers }: IncomingMessage, body: unknown): string {
  const copy = serialize(body);
  if (!/urlencoded/i.test(headers['content-type'] ?? '')) return JSON.stringify(copy);
  const fields = Object.entries(Object(copy) as JsonObject).flatMap(([name, values]) =>
    [values].flat().map((value): [string, string] => [name, toText(value)]),
  );
  return String(new URLSearchParams(fields));
}

export function tapOutgoing(response: ServerResponse, sample: BodySample): void {
  let isInside = false;
  for (const name of ['write', 'end'] as const) {
    const original = response[name] as (...args: unknown[]) => unknown;
    const tapped = function (this: ServerResponse, ...args: unknown[]) {
      // HTTP/2's `end` hands its chunk to `write`.
      if (isInside) return original.apply(this, args);
      if (!response.writableEnded) sample.add(args[0], args[1]);
      isInside = true;
      try {
        return original.apply(this, args);
      } finally {
        isInside = false;
      }
    };
    Object.assign(response, { [name]: tapped });
  }
}

/** Reads a clone as far as the sample goes, so that the handler keeps its own Request. Returns the way to stop. */
export function tapRequest(request: Request, sample: BodySample): () => void {
  if (!request.body || request.bodyUsed || request.body.locked) return () => undefined;
  const reader = request.clone().body!.getReader();
  let stopped = false;
  const stop = () => {
    stopped = true;
    // Cancelling a clone settles only once the original is done with too.
    reader.cancel().catch(() => undefined);
  };
  const read = async () => {
    while (sample.size <= sample.maxBytes) {
      const { done, value } = await reader.read();
      // A read that was cancelled is done too.
      if (done) {
        sample.ended = !stopped;
        return;
      }
      sample.add(value);
    }
  };
  read().then(stop, stop);
  return stop;
}

/** The same stream, pulled only when its reader pulls. */
export function tapStream(
  source: ReadableStream<Uint8Array>,
  sample: BodySample,
  onEnd: (outcome: 'complete' | 'aborted' | 'failed') => void,
): ReadableStream<Uint8Array> {
  const reader = source.getReader();
  let cancelled = false;
  return new ReadableStream(
    {
      async pull(controller) {
        const { done, value } = await reader.read().catch((error: unknown) => {
          onEnd('failed');
          throw error;
        });
        if (cancelled) return;
        sample.add(value);
        if (!done) return controller.enqueue(value);
        controller.close();
        onEnd('complete');
      },
      cancel(reason) {
        cancelled = true;
        onEnd('aborted');
        return reader.cancel(reason);
      },
    },
    { highWaterMark: 0 },
  );
}
