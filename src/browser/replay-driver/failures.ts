import { errorDetails, errorProcessor, isSerializedError, summary } from '../../core/log/error-details.js';
import type { Json, LogEvent } from '../../core/log/event.js';
import { ignore } from '../../core/log/ignore.js';
import { Logger } from '../../core/log/logger.js';
import { placeholderProcessor } from '../../core/log/processors/placeholder.js';
import { serialize } from '../../core/log/serialize.js';
import { pageErrorOf, type PageError } from '../../core/replay/page-error.js';

const MAX_CHARACTERS = 32 * 1024;

const copy = (value: unknown) => serialize(value, true, MAX_CHARACTERS);

function consoleMessage([first = '', ...rest]: Json[]): string {
  const fill = (mark: string) =>
    rest.length ? summary(rest.shift()!).slice(mark === '%c' ? Infinity : 0) : mark;
  const head = typeof first === 'string' ? first.replace(/%[sdifoOc]/g, fill) : summary(first);
  return [head, ...rest.map(summary)].join(' ');
}

/** Provides `glowbug.logger` for a page that logs to it. If the page loads the recorder, that replaces it. */
function provideLogger(report: (error: PageError) => void): void {
  const logger = new Logger().addProcessor(placeholderProcessor()).addProcessor(errorProcessor);
  logger.addWriter({
    write(event: LogEvent) {
      const error = pageErrorOf(event);
      if (error) report(error);
    },
  });
  const idle = () => Promise.resolve();
  const calls = {
    report: idle,
    flush: idle,
    clear: idle,
    setUser: ignore,
    open: ignore,
    close: ignore,
    stop: ignore,
  };
  Reflect.set(globalThis, 'glowbug', { logger, ...calls });
}

/** Reports each of the page's errors, whether or not the page has a recorder. */
export function watchFailures(report: (error: PageError) => void): void {
  function uncaught(thrown: unknown): void {
    const { name, message } = errorDetails(copy(thrown));
    report({ source: 'error', message: `${name}: ${message}`, error: { name, message } });
  }

  addEventListener(
    'error',
    (event) => {
      if (event.message !== undefined)
        return uncaught(event.error ?? { name: 'Error', message: event.message });
      const { localName, src, href } = event.target as HTMLScriptElement & HTMLLinkElement;
      if (localName === 'script' || localName === 'link')
        report({ source: 'resource', message: `Failed to load ${localName} ${src || href}` });
    },
    true,
  );
  addEventListener('unhandledrejection', (event) => uncaught(event.reason), true);

  function logged(args: unknown[]): void {
    const values = copy(args) as Json[];
    const thrown = values.find(isSerializedError);
    const error = thrown && errorDetails(thrown);
    report({
      source: 'console',
      message: consoleMessage(values),
      error: error && { name: error.name, message: error.message },
    });
  }
  const { error, assert } = console;
  console.error = (...args: unknown[]) => {
    logged(args);
    error(...args);
  };
  console.assert = (condition?: boolean, ...args: unknown[]) => {
    if (!condition) logged(['Assertion failed:', ...args]);
    assert(condition, ...args);
  };
  provideLogger(report);
}
