import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { createWriter, type FilteredWriter, type WriterOptions } from '../../core/log/writer.js';

export interface FileWriterOptions extends WriterOptions {
  /** Missing folders are made. */
  path: string;
  /** `w` empties the file first. Default: `a`, to append. */
  mode?: 'a' | 'w';
  /** For a file that has to be created. Default: `0o640`. */
  permissions?: number;
  /** Ends each line. Default: a line feed. */
  separator?: string;
}

/**
 * Appends at once, so that the last line before a crash is there, and by name each time, so that a file which was
 * rotated away is made again.
 */
export function fileWriter(options: FileWriterOptions): FilteredWriter {
  const { mode = 'a', permissions = 0o640, separator = '\n' } = options;
  const path = resolve(options.path);
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, '', { flag: mode, mode: permissions });
  } catch (cause) {
    throw new Error(`The file writer cannot open ${path}: ${(cause as Error).message}`, { cause });
  }
  return createWriter(
    { write: (event, format) => appendFileSync(path, format(event) + separator, { mode: permissions }) },
    options,
  );
}
