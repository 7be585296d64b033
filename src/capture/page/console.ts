import { errorDetails, isSerializedError, summary } from '../../log/error-details.js';
import type { Json } from '../../log/event.js';
import { DEBUG, ERR, INFO, WARN } from '../../log/priorities.js';
import { serialize } from '../../log/serialize.js';
import { cutText } from '../../log/text.js';
import type { Capture } from '../capture.js';
import { watchCalls } from '../patch.js';

const PRIORITIES = {
  error: ERR,
  assert: ERR,
  warn: WARN,
  log: INFO,
  info: INFO,
  table: INFO,
  dir: INFO,
  debug: DEBUG,
  trace: DEBUG,
};
/** The arguments are copied during the page's call, so their allowance is small. */
const MAX_CHARACTERS = 32 * 1024;
const MAX_MESSAGE_LENGTH = 2000;

/** Fills `%s` and its kin, and joins neighbouring primitives, so that masking sees a name next to its value. */
function formatted([first = '', ...rest]: Json[]): Json[] {
  const parts = [
    typeof first === 'string'
      ? first.replace(/%[sdifoOc]/g, (mark) =>
          rest.length ? summary(rest.shift()!).slice(mark === '%c' ? Infinity : 0) : mark,
        )
      : first,
  ];
  for (const value of rest) {
    const isText = typeof parts.at(-1) === 'string' && !(value instanceof Object);
    parts.push(isText ? `${parts.pop()} ${value}` : value);
  }
  return parts;
}

export function captureConsole({ page, logger, queue }: Capture): void {
  let busy = false;
  for (const [method, priority] of Object.entries(PRIORITIES)) {
    watchCalls(page, globalThis.console, method, (_, given) => {
      // Neither what a writer prints nor what a value prints while it is copied.
      if (logger.nesting || busy || (method === 'assert' && given.splice(0, 1, 'Assertion failed:')[0]))
        return;
      busy = true;
      const values = serialize(given, true, MAX_CHARACTERS) as Json[];
      busy = false;
      const draft = queue.stamp({ source: 'console', priority, message: '' });
      queue.add(() => {
        const args = formatted(values);
        const thrown = values.find(isSerializedError);
        const message = cutText(args.map(summary).join(' '), MAX_MESSAGE_LENGTH);
        logger.record({ ...draft, message, extra: { method, args }, error: thrown && errorDetails(thrown) });
      });
    });
  }
}
