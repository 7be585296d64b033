import { errorDetails } from '../../core/log/error-details.js';
import type { Logger } from '../../core/log/logger.js';
import { ERR, WARN } from '../../core/log/priorities.js';
import { serialize } from '../../core/log/serialize.js';

const registered = new WeakMap<Logger, () => void>();

/**
 * Logs uncaught exceptions, unhandled rejections and process warnings, without changing whether the process
 * exits. Returns false if the logger was registered already.
 */
export function registerErrorHandler(logger: Logger): boolean {
  if (registered.has(logger)) return false;
  const log = (priority: number, thrown: unknown, kind: string) => {
    const error = errorDetails(serialize(thrown));
    const message = `${error.name}: ${error.message}`;
    const { file, line } = error.frames?.[0] ?? {};
    const extra = file && line ? { kind, file, line } : { kind };
    logger.record({ source: 'error', priority, message, error, extra: extra as { kind: string } });
  };
  const onUncaught = (thrown: unknown, origin: string) => log(ERR, thrown, origin);
  const onWarning = (warning: Error) => log(WARN, warning, 'warning');
  process.on('uncaughtExceptionMonitor', onUncaught).on('warning', onWarning);
  const stopWatching = watchHandledRejections((reason) => log(ERR, reason, 'unhandledRejection'));
  registered.set(logger, () => {
    process.off('uncaughtExceptionMonitor', onUncaught).off('warning', onWarning);
    stopWatching();
  });
  return true;
}

/** Returns false if the logger was not registered. */
export function unregisterErrorHandler(logger: Logger): boolean {
  registered.get(logger)?.();
  return registered.delete(logger);
}

/**
 * A rejection reaches the monitor only when the application has no `unhandledRejection` listener. A listener of
 * ours would stop Node from exiting, so the other case is seen as the event is emitted.
 */
function watchHandledRejections(listener: (reason: unknown) => void): () => void {
  const emitter: NodeJS.EventEmitter = process;
  const original = emitter.emit;
  let active = true;
  function emit(this: NodeJS.EventEmitter, name: string | symbol, ...args: unknown[]): boolean {
    if (active && name === 'unhandledRejection' && emitter.listenerCount(name)) listener(args[0]);
    return original.call(this, name, ...args);
  }
  emitter.emit = emit;
  return () => {
    active = false;
    if (emitter.emit === emit) emitter.emit = original;
  };
}
