import { MAX_PAUSE_MS } from './limits.js';
import type { StreamPlan } from './mock-response.js';

/** Timers fire no more often than every few milliseconds, so a long stream goes several messages at a time. */
const MAX_PIECES = 500;

/** The record does not say where the network cut the stream. Servers flush whole events or lines, so those are the pieces. */
function piecesOf(text: string): string[] {
  const separator = ['\r\n\r\n', '\n\n'].find((blankLine) => text.includes(blankLine)) ?? '\n';
  const messages = text
    .split(separator)
    .map((part, index, all) => (index < all.length - 1 ? part + separator : part));
  const size = Math.ceil(messages.length / MAX_PIECES);
  const pieces: string[] = [];
  for (let start = 0; start < messages.length; start += size)
    pieces.push(messages.slice(start, start + size).join(''));
  return pieces.filter(Boolean);
}

/** A body that arrives over time, and ends as the recorded one did. */
export function pacedStream(
  text: string,
  { ms, end }: StreamPlan,
  signal?: AbortSignal | null,
): ReadableStream<Uint8Array> {
  const pieces = piecesOf(text);
  const pauseMs = Math.min(ms / (pieces.length + 1), MAX_PAUSE_MS);
  let timer: ReturnType<typeof setTimeout>;
  return new ReadableStream({
    start(controller) {
      function sendNext() {
        const piece = pieces.shift();
        if (piece !== undefined) {
          controller.enqueue(new TextEncoder().encode(piece));
          timer = setTimeout(sendNext, pauseMs);
        } else if (end === 'close') controller.close();
        else if (end === 'error') controller.error(new TypeError('network error'));
      }
      timer = setTimeout(sendNext, pauseMs);
      signal?.addEventListener('abort', () => {
        clearTimeout(timer);
        controller.error(signal.reason ?? new DOMException('The request was aborted.', 'AbortError'));
      });
    },
    cancel: () => clearTimeout(timer),
  });
}
