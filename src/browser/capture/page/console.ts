import { consoleMessage, errorDetails, isSerializedError, summary } from '../../../core/log/error-details.js';
import type { Json } from '../../../core/log/event.js';
import { secretNames } from '../../../core/mask/secret-names.js';
import { serializePageValue } from '../../../core/log/platform-object.js';
import { DEBUG, ERR, INFO, WARN } from '../../../core/log/priorities.js';
import type { Capture } from '../capture.js';
import { watchCalls } from '../../instrument/patch.js';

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

const names = /* @__PURE__ */ secretNames();

/** Fills `%s` and its kin in the first argument from those that follow. */
function filled([first = '', ...rest]: Json[]): Json[] {
  if (typeof first !== 'string') return [first, ...rest];
  const text = first.replace(/%[sdifoOc]/g, (mark) => {
    const value = rest.shift();
    if (value === undefined) return mark;
    return mark === '%c' ? '' : summary(value);
  });
  return [text, ...rest];
}

/** Joins text and the primitives after it, so that masking sees a name next to its value. */
function joined(values: Json[]): Json[] {
  // As in `console.log('password', value)`. Masking knows a pair, but not a name with only a space after it.
  const [label] = values;
  if (values.length === 2 && typeof label === 'string' && /^[\w-]+$/.test(label) && names.has(label))
    return values;
  const parts: Json[] = [];
  for (const value of values) {
    const last = parts[parts.length - 1];
    const isPrimitive = value === null || typeof value !== 'object';
    if (typeof last === 'string' && isPrimitive) parts[parts.length - 1] = `${last} ${value}`;
    else parts.push(value);
  }
  return parts;
}

/** What a call prints: nothing, for an assertion that holds. */
function printed(method: string, given: unknown[]): unknown[] | undefined {
  if (method !== 'assert') return given;
  const [holds, ...rest] = given;
  return holds ? undefined : ['Assertion failed:', ...rest];
}

export function captureConsole({ scope, logger, queue }: Capture): void {
  let busy = false;
  for (const [method, priority] of Object.entries(PRIORITIES)) {
    watchCalls(scope, globalThis.console, method, (_, given) => {
      // Neither what a writer prints nor what a value prints while it is copied.
      if (logger.nesting || busy) return;
      const shown = printed(method, given);
      if (!shown) return;
      busy = true;
      const values = serializePageValue(shown, MAX_CHARACTERS) as Json[];
      busy = false;
      const draft = queue.stamp({ source: 'console', priority, message: '' });
      queue.add(() => {
        const args = joined(filled(values));
        const thrown = values.find(isSerializedError);
        const message = consoleMessage(args);
        logger.record({ ...draft, message, extra: { method, args }, error: thrown && errorDetails(thrown) });
      });
    });
  }
}
