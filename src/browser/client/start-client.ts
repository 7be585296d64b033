import type { Config } from '../../core/config/config.js';
import { optionsOf } from '../../core/config/options-of.js';
import { ignore } from '../../core/log/ignore.js';
import type { Logger } from '../../core/log/logger.js';
import { NOTICE } from '../../core/log/priorities.js';
import { cutText } from '../../core/log/text.js';
import type { Instrumentation } from '../instrument/instrumentation.js';
import { createEffectScope, type EffectScope } from '../platform/effect-scope.js';
import { createUploadWriter, type UploadWriter } from '../upload/upload-writer.js';
import { createLogger } from './browser-logger.js';
import { cannotReport, harOf, type Client } from './client.js';
import { createDiagnostics } from './diagnostics.js';
import { overlaySources, visibleEvents } from './overlay-sources.js';
import { createOverlayWriter } from './overlay-writer.js';
import { reportSources, type Recorder } from './report-sources.js';
import { startScreen } from './screen.js';
import { startRecorder } from './start-recorder.js';

const MAX_NOTE_LENGTH = 4000;

export interface StartedClient {
  client: Client;
  /** Has the client take over the instrumentation's raw events. */
  subscribe(): void;
}

function reporter(logger: Logger, { masked, captures }: Recorder, upload: UploadWriter): Client['report'] {
  return async (text) => {
    const safe = text && masked({ note: String(text) }).note;
    const note = safe ? cutText(safe, MAX_NOTE_LENGTH) : undefined;
    await captures.settle();
    logger.record({ priority: NOTICE, message: note ? `Report: ${note}` : 'Report' });
    return upload.report(note);
  };
}

function connect(
  logger: Client['logger'],
  config: Config,
  instrumentation: Instrumentation,
  newScope: () => EffectScope,
): StartedClient {
  const recorder = startRecorder(
    { logger, instrumentation, newScope, onUserLeft: () => overlay?.userLeft() },
    config,
  );
  const { scope, captures, database, store, sessions, checkUser } = recorder;

  const screen = startScreen(recorder, config);
  const { url, ...uploadOptions } = optionsOf(config.upload);
  const upload = url
    ? createUploadWriter(
        newScope(),
        database,
        { url, ...uploadOptions },
        reportSources(recorder, config, screen),
      )
    : undefined;
  if (upload) logger.addWriter({ ...upload, filters: uploadOptions.filters });
  const report = upload && reporter(logger, recorder, upload);

  const overlayOptions = optionsOf(config.overlay);
  const hasOverlay = config.overlay !== false && 'document' in globalThis;
  const overlay = hasOverlay
    ? createOverlayWriter(newScope(), overlayOptions, {
        ...overlaySources(logger, recorder, upload),
        release: config.release,
        clear,
        report,
      })
    : undefined;
  if (overlay) logger.addWriter({ ...overlay, filters: overlayOptions.filters });
  captures.requests.onStart = overlay?.changed;

  function forgetBefore(timestamp: number): void {
    upload?.forgetBefore(timestamp);
    screen?.forgetBefore(timestamp);
    overlay?.cleared();
  }
  store.onClear(forgetBefore);

  async function clear(): Promise<void> {
    captures.drain('routine');
    forgetBefore(Infinity);
    await Promise.all([store.clear(), sessions.forget()]);
  }
  const events = () => captures.settle().then(() => visibleEvents(recorder));

  const client: Client = {
    logger,
    events,
    har: () => harOf(events()),
    flush: () => captures.settle().then(() => logger.flush()),
    report: report ?? (() => cannotReport('config.upload.url')),
    async feedback(wording) {
      if (!report) return cannotReport('config.upload.url', 'feedback');
      const { openFeedbackForm } = await import('../../../overlay/feedback/feedback-form.js');
      return openFeedbackForm({
        report,
        whyWaiting: upload.whyWaiting,
        checkUser,
        wording,
        hasScreen: !!screen,
      });
    },
    open: overlay?.open ?? (() => Promise.resolve()),
    close: overlay?.close ?? ignore,
    clear,
    stop() {
      recorder.stopCapturing();
      return logger.shutdown().then(scope.stop);
    },
  };
  return { client, subscribe: recorder.subscribe };
}

/** Starts the captures and the writers. If any part cannot start, all are stopped again, and so is the instrumentation. */
export function startClient(config: Config, instrumentation: Instrumentation): StartedClient {
  const { writers, processors, priorities, timestampFormat, plugins } = config;
  const scopes: EffectScope[] = [instrumentation.scope];
  try {
    const diagnose = createDiagnostics((draft) => logger.record(draft), config.onError);
    const logger = createLogger({
      writers,
      processors,
      priorities,
      timestampFormat,
      plugins,
      onError: diagnose,
    });
    return connect(logger, config, instrumentation, () => {
      const scope = createEffectScope(diagnose);
      scopes.push(scope);
      return scope;
    });
  } catch (error) {
    for (const scope of scopes) scope.stop();
    throw error;
  }
}
