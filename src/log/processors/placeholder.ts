import type { Processor } from '../logger.js';
import { toText } from '../text.js';

/** Fills PSR-3 placeholders such as `{user}` from `extra`, in one pass, in what the application logged. */
export function placeholderProcessor(): Processor {
  return (event) => {
    if (event.source !== 'app') return event;
    const message = event.message.replace(/\{([\w.]+)\}/g, (placeholder, key: string) =>
      Object.hasOwn(event.extra, key) ? toText(event.extra[key] ?? '') : placeholder,
    );
    return { ...event, message };
  };
}
