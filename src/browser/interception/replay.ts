import { createResponseSequencer } from '../../core/replay/response-sequencer.js';
import type { PageRequest } from '../../core/replay/parsed-request.js';
import { createMatcher } from '../../core/replay/matcher.js';
import { isSocket, type RecordedRequest } from '../../core/replay/recording.js';
import type { RequestPlan } from './rule-action.js';

/** One pass through a recording. */
export interface Replay {
  respond(request: PageRequest): Pick<RequestPlan, 'reply' | 'whenDue'> | undefined;
  connect(api: RecordedRequest['api'], url: string): RecordedRequest | undefined;
}

export function createReplay(stored: RecordedRequest[]): Replay {
  // The first release stored its rules without times.
  const recording = stored.map((recorded) => ({ ...recorded, at: recorded.at ?? 0 }));
  const requests = createMatcher(recording.filter((recorded) => !isSocket(recorded)));
  const connections = createMatcher(recording.filter(isSocket));
  const sequencer = createResponseSequencer(recording);
  return {
    respond(request) {
      const match = requests.match(request);
      return match && { reply: match.reply, whenDue: () => sequencer.whenDue(match) };
    },
    connect(api, url) {
      const recorded = connections.match({ method: 'GET', url, headers: [], body: '' })?.recorded;
      return recorded?.api === api ? recorded : undefined;
    },
  };
}
