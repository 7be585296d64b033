import type { LogEvent } from '../event.js';
import { createWriter, type FilteredWriter, type WriterOptions } from '../writer.js';

export interface MemoryWriterOptions extends WriterOptions {
  /** The array to fill, so that a writer made by name can be read. Default: a new one. */
  events?: LogEvent[];
  /** Beyond this, the oldest go. Default: 10,000. */
  maxEvents?: number;
}

export interface MemoryWriter extends FilteredWriter {
  events: LogEvent[];
  /** The events as the formatter wrote them. */
  lines: string[];
  isShutDown: boolean;
}

/** Keeps what it is given, for tests to look at. */
export function memoryWriter(options: MemoryWriterOptions = {}): MemoryWriter {
  const { events = [], maxEvents = 10_000 } = options;
  const lines: string[] = [];
  const writer: MemoryWriter = {
    ...createWriter(
      {
        write(event, format) {
          lines.push(format(event));
          events.push(event);
          if (lines.length > maxEvents) lines.shift();
          if (events.length > maxEvents) events.shift();
        },
        shutdown() {
          writer.isShutDown = true;
        },
      },
      options,
    ),
    events,
    lines,
    isShutDown: false,
  } as MemoryWriter;
  return writer;
}
