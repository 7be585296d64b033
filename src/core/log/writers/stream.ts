import { createWriter, type FilteredWriter, type WriterOptions } from '../writer.js';

export interface StreamWriterOptions extends WriterOptions {
  /** It belongs to the caller, and is left open at shutdown. */
  stream: { write(line: string): unknown } | WritableStream<string>;
  /** Ends each line. Default: a line feed. */
  separator?: string;
}

export function streamWriter(options: StreamWriterOptions): FilteredWriter {
  const { stream, separator = '\n' } = options;
  const locked = (stream as Partial<WritableStream<string>>).getWriter?.();
  const target = (locked ?? stream) as { write(line: string): unknown };
  let lastWrite: unknown;
  // The logger has already heard of a write that failed.
  const flush = () => Promise.allSettled([lastWrite]);
  return createWriter(
    {
      write(event, format) {
        lastWrite = target.write(format(event) + separator);
        return lastWrite;
      },
      flush,
      shutdown: () => flush().then(() => locked?.releaseLock()),
    },
    options,
  );
}
