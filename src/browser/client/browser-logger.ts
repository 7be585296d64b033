import type { LogEvent } from '../../core/log/event.js';
import { aString } from '../../core/log/checks.js';
import { inOrder } from '../../core/log/order.js';
import { errorDraft } from '../capture/page/errors.js';
import { createErrorHandlers } from '../instrument/page/error-handlers.js';
import type { RawError } from '../instrument/page/errors.js';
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
import { createEffectScope } from '../platform/effect-scope.js';
import type { StoreOptions } from '../../core/config/store-options.js';
import { createStoreWriter, type StoreWriter } from '../store/store-writer.js';
import type { UploadOptions } from '../../core/config/upload-options.js';
import { createUploadWriter } from '../upload/upload-writer.js';

/** Apart from the recorder's, since a logger has limits of its own and masks nothing unless it is told to. */
const LOGGER_DATABASE = 'glowbug.logger';

export interface StoredEvents {
  /** What the logger's `store` writers have kept, oldest first. */
  events(): Promise<LogEvent[]>;
}

/** Builds an independent logger from a config, which may be plain JSON. Throws if the config is bad. */
export function createLogger<Own extends Plugins = Record<never, never>>(
  config?: LoggerConfig<BrowserPlugins, Own>,
): ConfiguredLogger<BrowserPlugins & Own> & StoredEvents;
export function createLogger(
  config: LoggerConfig<BrowserPlugins, Plugins> = {},
): ConfiguredLogger<BrowserPlugins> & StoredEvents {
  const stores: StoreWriter[] = [];
  const newScope = () => createEffectScope((error) => logger.fail(error));

  function store({ database = LOGGER_DATABASE, ...options }: StoreOptions & { database?: string }): Writer {
    const scope = newScope();
    const writer = createStoreWriter(scope, createDatabase(scope, database), options);
    stores.push(writer);
    return writer;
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
    store: checked(store, { ...STORE_KEYS, database: aString }),
    upload: checked(upload, UPLOAD_KEYS, 'url'),
    overlay: checked(overlay, OVERLAY_KEYS),
  };
  const logger: ConfiguredLogger<BrowserPlugins> = new ConfiguredLogger(config, { writers });
  const events = async () => inOrder((await Promise.all(stores.map((writer) => writer.events()))).flat());
  return Object.assign(logger, { events });
}

export const logRawError = (logger: Logger, error: RawError): void => logger.record(errorDraft(error));

const errorHandlers = /* @__PURE__ */ createErrorHandlers(logRawError);

/** Logs uncaught errors and unhandled rejections to `logger`. Returns false if it already does. */
export const registerErrorHandler = (logger: Logger): boolean => errorHandlers.register(logger);

/** Returns false if it was not registered. */
export const unregisterErrorHandler = (logger: Logger): boolean => errorHandlers.unregister(logger);
