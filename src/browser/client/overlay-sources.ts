import type { LogEvent } from '../../core/log/event.js';
import type { Logger } from '../../core/log/logger.js';
import type { UploadWriter } from '../upload/upload-writer.js';
import type { OverlaySources } from './overlay-writer.js';
import type { Recorder } from './report-sources.js';

/** What the overlay of a running client reads and steers. */
export function overlaySources(
  logger: Logger,
  recorder: Recorder,
  upload?: UploadWriter,
): Omit<OverlaySources, 'clear' | 'report'> {
  const { tab, loadId, captures, store } = recorder;
  const { hooks, pending } = captures.requests;

  function startLiveUpdates(onElsewhere: (event: LogEvent) => void): () => void {
    const stopFollowing = store.follow((event) => {
      if (!event.id.startsWith(loadId)) onElsewhere(event);
    });
    hooks.keepsCallers = true;
    return () => {
      hooks.keepsCallers = false;
      stopFollowing();
    };
  }

  return {
    tab,
    pending,
    startLiveUpdates,
    events() {
      captures.drain('routine');
      return store.events();
    },
    intercept(interceptor) {
      hooks.interceptor = interceptor;
    },
    process: (draft) => logger.process(draft),
    setReplaying: (isReplaying) => upload?.setMuted(isReplaying),
    whyWaiting: upload?.whyWaiting,
  };
}
