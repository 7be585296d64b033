import { createEffectScope, type EffectScope, type OnError } from '../../platform/effect-scope.js';
import { instrumentErrors, type RawError } from './errors.js';

export interface ErrorHandlers<Logger> {
  /** Logs uncaught errors and unhandled rejections to `logger`. Returns false if it already does. */
  register(logger: Logger): boolean;
  /** Returns false if it was not registered. */
  unregister(logger: Logger): boolean;
}

export function createErrorHandlers<Logger extends { fail?: OnError }>(
  log: (logger: Logger, error: RawError) => void,
): ErrorHandlers<Logger> {
  const scopes = new WeakMap<Logger, EffectScope>();
  return {
    register(logger) {
      if (scopes.has(logger)) return false;
      const scope = createEffectScope((error) => logger.fail?.(error));
      scopes.set(logger, scope);
      instrumentErrors(scope, (error) => log(logger, error));
      return true;
    },
    unregister(logger) {
      scopes.get(logger)?.stop();
      return scopes.delete(logger);
    },
  };
}
