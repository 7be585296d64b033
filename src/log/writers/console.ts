import { createWriter, type FilteredWriter, type WriterOptions } from '../writer.js';

export function consoleWriter(options?: WriterOptions): FilteredWriter {
  return createWriter(
    {
      write(event, format) {
        const method = event.priority < 4 ? 'error' : (['warn', 'info', 'info'] as const)[event.priority - 4];
        // As the only argument, the line is not searched for `%c` and the like.
        console[method ?? 'debug'](format(event));
      },
    },
    options,
  );
}
