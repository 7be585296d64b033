import { requestPolicy, type RequestPolicy } from '../instrument/http/request-policy.js';
import { startCaptures } from '../capture/start.js';
import { ignore } from '../../core/log/ignore.js';
import type { Logger } from '../../core/log/logger.js';
import { NOTICE } from '../../core/log/priorities.js';
import { cutText } from '../../core/log/text.js';
import { createDatabase, noDatabase } from '../platform/database.js';
import { createEffectScope, type EffectScope } from '../platform/effect-scope.js';
import { lastingTabId, newTabId } from '../platform/tab-id.js';
import { createStoreWriter } from '../store/store-writer.js';
import { createUploadWriter, type UploadWriter } from '../upload/upload-writer.js';
import { createLogger } from './browser-logger.js';
import { cannotReport, harOf, type Client } from './client.js';
import { optionsOf, type Config } from '../../core/config/config.js';
import { createDiagnostics } from './diagnostics.js';
import { addMasking } from './masking.js';
import { overlaySources } from './overlay-sources.js';
import { createOverlayWriter } from './overlay-writer.js';
import { reportSources, type Recorder } from './report-sources.js';

const MAX_NOTE_LENGTH = 4000;

function policyOf({
  capture,
  serverLogs,
  tracing,
}: Pick<Config, 'capture' | 'serverLogs' | 'tracing'>): RequestPolicy {
  return requestPolicy(
    { ...optionsOf(capture), decodesServerLogs: serverLogs !== false },
    { serverLogs: optionsOf(serverLogs).origins ?? [], tracing: tracing?.origins ?? [] },
  );
}

function reporter(logger: Logger, { masked, captures }: Recorder, upload: UploadWriter): Client['report'] {
  return async (text) => {
    const { note } = text ? masked({ note: cutText(String(text), MAX_NOTE_LENGTH) }) : {};
    await captures.settle();
    logger.record({ priority: NOTICE, message: note ? `Report: ${note}` : 'Report' });
    return upload.report(note);
  };
}

/** Starts the captures and the three writers. Parts hear of the page's exit in the order that they are made in. */
function connect(logger: Client['logger'], config: Config, newScope: () => EffectScope): Client {
  // First, since the writers must get the captures' last events.
  const captureScope = newScope();
  const scope = newScope();
  const tab = config.store === false ? newTabId() : lastingTabId(scope);
  const masked = addMasking(captureScope, logger, config.redact, tab);
  const captures = startCaptures(
    captureScope,
    logger,
    config.capture !== false && optionsOf(config.capture),
    policyOf(config),
  );

  const database = config.store === false ? noDatabase : createDatabase(scope);
  const storeOptions = optionsOf(config.store);
  const store = createStoreWriter(newScope(), database, storeOptions);
  logger.addWriter({ ...store, filters: storeOptions.filters });
  const [loadId = ''] = logger.nextId().split('-');
  const recorder = { scope, tab, loadId, captures, store, masked };

  const { url, ...uploadOptions } = optionsOf(config.upload);
  const upload = url
    ? createUploadWriter(newScope(), database, { url, ...uploadOptions }, reportSources(recorder, config))
    : undefined;
  if (upload) logger.addWriter({ ...upload, filters: uploadOptions.filters });
  const report = upload && reporter(logger, recorder, upload);

  const overlayOptions = optionsOf(config.overlay);
  const hasOverlay = config.overlay !== false && 'document' in globalThis;
  const overlay = hasOverlay
    ? createOverlayWriter(newScope(), overlayOptions, {
        ...overlaySources(logger, recorder, upload),
        clear,
        report,
      })
    : undefined;
  if (overlay) logger.addWriter({ ...overlay, filters: overlayOptions.filters });
  captures.requests.hooks.onChange = overlay?.changed;

  function forgetBefore(timestamp: number): void {
    upload?.forgetBefore(timestamp);
    overlay?.cleared();
  }
  store.onClear(forgetBefore);

  function clear(): Promise<void> {
    captures.drain('routine');
    forgetBefore(Infinity);
    return store.clear();
  }
  const events = () => captures.settle().then(() => store.events());

  return {
    logger,
    events,
    har: () => harOf(events()),
    flush: () => captures.settle().then(() => logger.flush()),
    report: report ?? (() => cannotReport('config.upload.url')),
    open: overlay?.open ?? (() => Promise.resolve()),
    close: overlay?.close ?? ignore,
    clear,
    stop() {
      captures.drain('final');
      captureScope.stop();
      return logger.shutdown().then(scope.stop);
    },
  };
}

/** If any part cannot start, the others are stopped again. `onStop` is called as soon as the client is told to stop. */
export function startClient(config: Config, onStop: () => void): Client {
  const { writers, processors, priorities, timestampFormat, plugins } = config;
  const diagnose = createDiagnostics((draft) => logger.record(draft), config.onError);
  const logger = createLogger({
    writers,
    processors,
    priorities,
    timestampFormat,
    plugins,
    onError: diagnose,
  });
  const scopes: EffectScope[] = [];

  function newScope(): EffectScope {
    const scope = createEffectScope(diagnose);
    scopes.push(scope);
    return scope;
  }

  try {
    const client = connect(logger, config, newScope);
    scopes[0]?.onStop(onStop);
    return client;
  } catch (error) {
    for (const scope of scopes) scope.stop();
    throw error;
  }
}
