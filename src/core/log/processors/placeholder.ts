import type { Processor } from '../logger.js';
import { ownMember } from '../own-member.js';
import { toText } from '../text.js';

/** Fills PSR-3 placeholders such as `{user}` from `extra`, in one pass, in what the application logged. */
export function placeholderProcessor(): Processor {
  return (event) => {
    if (event.source !== 'app') return event;
    const message = event.message.replace(/\{([\w.]+)\}/g, (placeholder, key: string) => {
      const value = ownMember(event.extra, key);
      return value === undefined ? placeholder : toText(value ?? '');
    });
    return { ...event, message };
  };
}
