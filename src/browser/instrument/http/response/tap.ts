import { ignore } from '../../../../core/log/ignore.js';
import { platformPrototype } from '../../../platform/class-of.js';

type Result = ReadableStreamReadResult<Uint8Array>;
type Reader = ReadableStreamDefaultReader<Uint8Array>;

export interface TapObservers {
  read(result: Result): void;
  failed(error: unknown): void;
  cancelled(): void;
}

export interface Tap {
  stream: ReadableStream<Uint8Array>;
  /** Locks the source and marks it as used, as the pipe would have. Call it once the pipe has taken `stream`. */
  connect(): void;
}

/**
 * A pipe reads inside the browser, out of our sight, so it is given this stream in the place of its source. The stream
 * has no queue: it reads when the pipe does, and passes on the end, an error and a cancel as they come.
 */
export function createTap(
  source: ReadableStream<Uint8Array>,
  getReader: (source: ReadableStream) => Reader,
  observers: TapObservers,
): Tap {
  let controller: ReadableStreamDefaultController<Uint8Array>;
  let reader: Reader | undefined;
  /** A read that the pipe has not had the result of. */
  let reading: Promise<Result> | undefined;
  let hasSourceClosed = false;
  let isOver = false;

  function end(tell: () => void): void {
    if (isOver) return;
    isOver = true;
    tell();
    reader?.releaseLock();
  }

  function close(): void {
    end(() => {
      observers.read({ done: true, value: undefined });
      controller.close();
    });
  }

  function fail(error: unknown): void {
    end(() => {
      observers.failed(error);
      controller.error(error);
    });
  }

  /** The last chunk may still be on its way to the pipe, and then the end follows it. */
  function sourceClosed(): void {
    hasSourceClosed = true;
    if (!reading) close();
  }

  function connect(): Reader {
    if (reader) return reader;
    reader = getReader(source);
    reading = reader.read();
    // `closed` is rejected too, and passes the error on.
    reading.catch(ignore);
    // A pipe hears of these even while its destination keeps it from reading.
    reader.closed.then(sourceClosed, fail);
    return reader;
  }

  async function pull(): Promise<void> {
    const connected = connect();
    reading ??= connected.read();
    const { done, value } = await reading;
    reading = undefined;
    if (done || isOver) return close();
    observers.read({ done, value });
    controller.enqueue(value);
    if (hasSourceClosed) close();
  }

  function cancel(reason: unknown): Promise<void> {
    const cancelling = connect().cancel(reason);
    end(observers.cancelled);
    return cancelling;
  }

  function start(given: ReadableStreamDefaultController<Uint8Array>): void {
    controller = given;
  }

  const Stream = platformPrototype(source).constructor as typeof ReadableStream;
  const stream = new Stream<Uint8Array>(
    { start, pull: () => pull().catch(fail), cancel },
    { highWaterMark: 0 },
  );
  return { stream, connect };
}
