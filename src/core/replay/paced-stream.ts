import { MAX_PAUSE_MS } from './limits.js';
import type { StreamPlan } from './mock-response.js';

/** Timers fire at most every few milliseconds, so a long stream is sent several messages at a time. */
const MAX_CHUNKS = 500;

/** Chunk boundaries are not recorded. Servers flush whole events or lines, so the text is split there. */
function chunksOf(text: string): string[] {
  const separator = ['\r\n\r\n', '\n\n'].find((blankLine) => text.includes(blankLine)) ?? '\n';
  const messages = text
    .split(separator)
    .map((part, index, all) => (index < all.length - 1 ? part + separator : part));
  const size = Math.ceil(messages.length / MAX_CHUNKS);
  const chunks: string[] = [];
  for (let start = 0; start < messages.length; start += size)
    chunks.push(messages.slice(start, start + size).join(''));
  return chunks.filter(Boolean);
}

/** A body that arrives over time, and ends as the recorded one did. */
export function pacedStream(
  text: string,
  { ms, end }: StreamPlan,
  signal?: AbortSignal | null,
): ReadableStream<Uint8Array> {
  const chunks = chunksOf(text);
  const pauseMs = Math.min(ms / (chunks.length + 1), MAX_PAUSE_MS);
  let timer: ReturnType<typeof setTimeout>;
  return new ReadableStream({
    start(controller) {
      function sendNext() {
        const chunk = chunks.shift();
        if (chunk !== undefined) {
          controller.enqueue(new TextEncoder().encode(chunk));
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
