import { createWriter, type FilteredWriter, type WriterOptions } from '../writer.js';

/** Discards everything. */
export function nullWriter(options?: WriterOptions): FilteredWriter {
  return createWriter({ write() {} }, options);
}
