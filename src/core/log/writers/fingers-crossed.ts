import type { LogEvent } from '../event.js';
import { priorityFilter } from '../filters/priority.js';
import { WARN, type Priority } from '../priorities.js';
import {
  createWriter,
  type Filter,
  type FilteredWriter,
  type Writer,
  type WriterOptions,
} from '../writer.js';

export interface FingersCrossedOptions extends WriterOptions {
  writer: Writer;
  /** What opens the buffer: this priority or worse, or an event that a filter accepts. Default: WARN. */
  priority?: Priority | Filter;
  /** The most events to hold, the trigger included. Default: 1,000. */
  bufferSize?: number;
}

export interface FingersCrossedWriter extends FilteredWriter {
  /** Goes back to holding events. */
  reset(): void;
}

/** Holds events until one is bad enough, then hands them and all later ones to another writer. */
export function fingersCrossedWriter(options: FingersCrossedOptions): FingersCrossedWriter {
  const { writer, priority = WARN, bufferSize = 1000 } = options;
  const triggers = typeof priority === 'function' ? priority : priorityFilter({ priority });
  const buffer: LogEvent[] = [];
  let open = false;
  /** What the writer throws becomes a rejection, so that one failing write does not cost the rest of the buffer. */
  const passOn = (event: LogEvent) => new Promise((resolve) => resolve(writer.write(event)));
  const filtered = createWriter(
    {
      write(event) {
        buffer.push(event);
        if (buffer.length > bufferSize) buffer.shift();
        open ||= triggers(event);
        return open ? Promise.all(buffer.splice(0).map(passOn)) : undefined;
      },
      flush: () => writer.flush?.(),
      shutdown: () => writer.shutdown?.(),
    },
    options,
  );
  return Object.assign(filtered, {
    reset() {
      open = false;
    },
  });
}
