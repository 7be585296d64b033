import { ERR, INFO, WARN } from '../priorities.js';
import { createWriter, type FilteredWriter, type WriterOptions } from '../writer.js';

function methodFor(priority: number): 'error' | 'warn' | 'info' | 'debug' {
  if (priority <= ERR) return 'error';
  if (priority === WARN) return 'warn';
  return priority <= INFO ? 'info' : 'debug';
}

export function consoleWriter(options?: WriterOptions): FilteredWriter {
  return createWriter(
    {
      write(event, format) {
        // As the only argument, the line is not searched for `%c` and the like.
        console[methodFor(event.priority)](format(event));
      },
    },
    options,
  );
}
