import type { LogEvent } from '../../core/log/event.js';
import { Digest, type DigestLimits } from './digest.js';

export interface DigestDestination {
  writerName: string;
  limits: DigestLimits;
  /** Milliseconds from a digest's first event until it is sent. */
  delay: number;
  /** Resolves to a message if the digest arrived only in part, which is reported and not sent again. */
  send(digest: Digest): Promise<string | undefined>;
  /** Whether this error of `send` means that the digest will never be accepted. It is then dropped. */
  isFinal(error: unknown): boolean;
}

/** The digest was rejected for good, and dropped so that it does not get later ones rejected too. */
export class DigestDropped extends Error {}

interface DigestSender {
  /** The event that starts a wait gets its promise, so that the logger hears of a digest that failed. */
  add(event: LogEvent, line: string): Promise<void> | undefined;
  /** Rejects if the digest was not delivered. */
  flush(): Promise<void>;
  /** Flushes, and tries nothing later. */
  close(): Promise<void>;
}

const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 5 * 60_000;

/** Sends what has gathered after a delay, on `flush`, or when the process runs out of work. What may yet be accepted is kept. */
export function createDigestSender(destination: DigestDestination): DigestSender {
  let digest = new Digest(destination.limits);
  let sending = Promise.resolve();
  let cancelWait: (() => void) | undefined;
  let retryTimer: NodeJS.Timeout | undefined;
  let failures = 0;
  let closed = false;

  async function sendDigest(): Promise<void> {
    clearTimeout(retryTimer);
    const due = digest;
    if (!due.total) return;
    digest = new Digest(destination.limits);
    const partialFailure = await destination.send(due).catch((cause: Error) => {
      if (destination.isFinal(cause))
        throw new DigestDropped(
          `The ${destination.writerName} writer could not send, and drops ${due.total} events: ${cause.message}`,
          { cause },
        );
      digest = due.append(digest);
      if (!closed) retryLater();
      const fate = closed ? `loses ${due.total} events` : 'keeps its events for the next digest';
      throw new Error(`The ${destination.writerName} writer could not send, and ${fate}: ${cause.message}`, {
        cause,
      });
    });
    failures = 0;
    if (partialFailure) throw new Error(`The ${destination.writerName} writer ${partialFailure}`);
  }

  function retryLater(): void {
    const wait = Math.min(FIRST_RETRY_MS * 2 ** failures, LONGEST_RETRY_MS);
    failures++;
    // The logger has heard of the first failure, and a retry has no caller to tell.
    retryTimer = setTimeout(() => void flush().catch(() => undefined), wait).unref();
  }

  function flush(): Promise<void> {
    cancelWait?.();
    sending = sending.then(sendDigest, sendDigest);
    return sending;
  }

  const sendAfterDelay = () =>
    new Promise<void>((resolve) => {
      const send = () => {
        stop();
        resolve(flush());
      };
      const timer = setTimeout(send, destination.delay).unref();
      const stop = () => {
        clearTimeout(timer);
        process.off('beforeExit', send);
        cancelWait = undefined;
      };
      process.on('beforeExit', send);
      cancelWait = () => resolve(stop());
    });

  return {
    add(event, line) {
      digest.add(event, line);
      return cancelWait ? undefined : sendAfterDelay();
    },
    flush,
    close() {
      closed = true;
      return flush();
    },
  };
}
