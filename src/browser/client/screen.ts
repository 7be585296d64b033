import type { Config } from '../../core/config/config.js';
import { optionsOf } from '../../core/config/options-of.js';
import { sleep } from '../platform/clock.js';
import type { ScreenRecorder } from '../screen/screen-recorder.js';
import type { StartedRecorder } from './start-recorder.js';

/** A report waits this long for the screen recorder to arrive, and then goes without it. */
const MAX_WAIT_MS = 1500;

export interface Screen extends ScreenRecorder {
  ready: Promise<unknown>;
}

/** Fetches and starts the screen recorder, if the config asks for it and its recordings have a way to be sent. */
export function startScreen(recorder: StartedRecorder, { capture, upload }: Config): Screen | undefined {
  const { screen } = optionsOf(capture);
  const { url, format } = optionsOf(upload);
  if (!screen || !url || format === 'otlp' || !('document' in globalThis)) return undefined;
  let running: ScreenRecorder | undefined;
  const loading = Promise.all([import('../screen/screen-recorder.js'), recorder.sessions.ready])
    .then(([{ startScreenRecorder }]) => {
      running = startScreenRecorder(recorder, optionsOf(screen));
    })
    .catch(recorder.scope.reportError);
  return {
    ready: Promise.race([loading, sleep(MAX_WAIT_MS)]),
    take: (session) => running?.take(session),
    forgetBefore(timestamp) {
      if (running) running.forgetBefore(timestamp);
      else void loading.then(() => running?.forgetBefore(timestamp));
    },
  };
}
