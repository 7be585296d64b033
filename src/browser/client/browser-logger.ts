import { captureErrors } from '../capture/page/errors.js';
import {
  OVERLAY_KEYS,
  STORE_KEYS,
  UPLOAD_KEYS,
  type BrowserPlugins,
  type OverlayOptions,
} from '../../core/config/config.js';
import { checked } from '../../core/log/built-in-plugins.js';
import { ConfiguredLogger } from '../../core/log/factory.js';
import { ignore } from '../../core/log/ignore.js';
import type { Logger } from '../../core/log/logger.js';
import type { LoggerConfig, Plugins } from '../../core/log/plugin-types.js';
import type { Writer } from '../../core/log/writer.js';
import { createOverlayWriter } from './overlay-writer.js';
import { createDatabase, noDatabase } from '../platform/database.js';
import { createEffectScope, type EffectScope } from '../platform/effect-scope.js';
import type { StoreOptions } from '../../core/config/store-options.js';
import { createStoreWriter } from '../store/store-writer.js';
import type { UploadOptions } from '../../core/config/upload-options.js';
import { createUploadWriter } from '../upload/upload-writer.js';

/** Builds an independent logger from a config, which may be plain JSON. Throws if the config is bad. */
export function createLogger<Own extends Plugins = Record<never, never>>(
  config?: LoggerConfig<BrowserPlugins, Own>,
): ConfiguredLogger<BrowserPlugins & Own>;
export function createLogger(
  config: LoggerConfig<BrowserPlugins, Plugins> = {},
): ConfiguredLogger<BrowserPlugins> {
  const newScope = () => createEffectScope((error) => logger.fail(error));

  function store(options: StoreOptions): Writer {
    const scope = newScope();
    return createStoreWriter(scope, createDatabase(scope), options);
  }

  function upload(options: UploadOptions): Writer {
    const scope = newScope();
    return createUploadWriter(scope, createDatabase(scope), options);
  }

  /** Apart from a client, an overlay shows only what its own logger wrote. */
  function overlay(options: OverlayOptions): Writer {
    const record = createStoreWriter(newScope(), noDatabase, {});
    const writer = createOverlayWriter(newScope(), options, {
      tab: '',
      events: record.events,
      clear: record.clear,
      pending: () => [],
      intercept: ignore,
      setReplaying: ignore,
      startLiveUpdates: () => ignore,
      process: (draft) => logger.process(draft),
    });
    return {
      write(event) {
        record.write(event);
        writer.write(event);
      },
      shutdown: () => Promise.all([record.shutdown(), writer.shutdown()]),
    };
  }

  const writers = {
    store: checked(store, STORE_KEYS),
    upload: checked(upload, UPLOAD_KEYS, 'url'),
    overlay: checked(overlay, OVERLAY_KEYS),
  };
  const logger: ConfiguredLogger<BrowserPlugins> = new ConfiguredLogger(config, { writers });
  return logger;
}

const errorHandlers = /* @__PURE__ */ new WeakMap<Logger, EffectScope>();

/** Logs uncaught errors and unhandled rejections to `logger`. Returns false if it already does. */
export function registerErrorHandler(logger: Logger): boolean {
  if (errorHandlers.has(logger)) return false;
  const scope = createEffectScope((error) => logger.fail(error));
  errorHandlers.set(logger, scope);
  captureErrors(scope, (draft) => logger.record(draft));
  return true;
}

/** Returns false if it was not registered. */
export function unregisterErrorHandler(logger: Logger): boolean {
  errorHandlers.get(logger)?.stop();
  return errorHandlers.delete(logger);
}
