import type { LogEvent } from '../../core/log/event.js';
import type { Logger } from '../../core/log/logger.js';
import { withRequestBody } from '../capture/http/request-details.js';
import { isDevelopment } from '../platform/development.js';
import type { UploadWriter } from '../upload/upload-writer.js';
import type { OverlaySources } from './overlay-writer.js';
import type { Recorder } from './report-sources.js';

/** A developer who tries several accounts sees them all. Anywhere else, a person sees only their own events. */
const isVisible = ({ sessions }: Recorder, event: LogEvent): boolean =>
  isDevelopment() || sessions.isVisible(event);

export async function visibleEvents(recorder: Recorder): Promise<LogEvent[]> {
  const [events] = await Promise.all([recorder.store.events(), recorder.sessions.ready]);
  recorder.checkUser();
  return events.filter((event) => isVisible(recorder, event));
}

/** What the overlay of a running client reads and controls. */
export function overlaySources(
  logger: Logger,
  recorder: Recorder,
  upload?: UploadWriter,
): Omit<OverlaySources, 'clear' | 'report'> {
  const { tab, loadId, instrumentation, captures, store } = recorder;
  const { requests } = captures;

  function startLiveUpdates(onElsewhere: (event: LogEvent) => void): () => void {
    const stopFollowing = store.follow((event) => {
      if (!event.id.startsWith(loadId)) onElsewhere(event);
    });
    requests.keepsCallers = true;
    return () => {
      requests.keepsCallers = false;
      stopFollowing();
    };
  }

  return {
    tab,
    pending: requests.pending,
    startLiveUpdates,
    isVisible: (event) => isVisible(recorder, event),
    checkUser: recorder.checkUser,
    events() {
      captures.drain('routine');
      return visibleEvents(recorder);
    },
    intercept(interceptor) {
      instrumentation.requests.hooks.interceptor = interceptor && {
        fetch: (exchange, ...rest) => interceptor.fetch(withRequestBody(exchange), ...rest),
        xhr: (exchange, ...rest) => interceptor.xhr(withRequestBody(exchange), ...rest),
      };
    },
    rulesLoaded: instrumentation.releaseRequests,
    process: (draft) => logger.process(draft),
    userOf: (event) => (event ? recorder.sessions.of(event) : recorder.sessions.current())?.user,
    setReplaying(isReplaying) {
      // What has already happened is judged by the old setting.
      captures.drain('routine');
      upload?.setMuted(isReplaying);
    },
    whyWaiting: upload?.whyWaiting,
  };
}
