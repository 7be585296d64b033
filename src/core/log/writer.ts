import type { LogEvent } from './event.js';
import { simpleFormatter } from './formatters/simple.js';
import type { TimestampOptions } from './formatters/timestamp.js';

export type Filter = (event: LogEvent) => boolean;
export type Formatter = (event: LogEvent) => string;

/** Any of these may return a promise; the logger catches its rejection. */
export interface Writer {
  write(event: LogEvent): unknown;
  flush?(): unknown;
  shutdown?(): unknown;
}

/** What is particular to one writer. It gets only the events that passed the filters. */
export interface Sink extends Omit<Writer, 'write'> {
  write(event: LogEvent, format: Formatter): unknown;
}

export interface WriterOptions extends TimestampOptions {
  /** All must accept an event. Default: none. */
  filters?: Filter[];
  /** Default: the simple formatter, with `timestampFormat`. */
  formatter?: Formatter;
}

export interface FilteredWriter extends Required<Writer> {
  /** Whether the filters let an event through. */
  accepts: Filter;
  addFilter(filter: Filter): this;
  setFormatter(formatter: Formatter): this;
}

/** Gives a sink its chain of filters and its one formatter. */
export function createWriter(sink: Sink, options: WriterOptions = {}): FilteredWriter {
  let { filters = [], formatter = simpleFormatter(options) } = options;
  const accepts: Filter = (event) => filters.every((filter) => filter(event));
  return {
    accepts,
    write: (event) => (accepts(event) ? sink.write(event, formatter) : undefined),
    flush: () => sink.flush?.(),
    shutdown: () => (sink.shutdown ? sink.shutdown() : sink.flush?.()),
    addFilter(filter) {
      filters = [...filters, filter];
      return this;
    },
    setFormatter(next) {
      formatter = next;
      return this;
    },
  };
}
